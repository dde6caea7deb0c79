import { isRecord } from "../../../lib/json/is-record.js";
import { Row, type Source } from "./source.js";

/** This reads the user table as CSV, and the output of `dumpdata`. django-allauth's tables can be joined. */
export const DJANGO: Source = {
  title: "Django",
  recognizes: (row) =>
    (row.has("model") && isRecord(row.get("fields"))) ||
    (row.has("is_superuser") && row.has("date_joined")) ||
    row.hasHash(/^((pbkdf2_sha\d+|argon2|bcrypt(_sha256)?|scrypt)\$|![A-Za-z\d]{40}$)/),
  ownerOf: (row) => flatten(row).get("user_id", "user"),
  read(row, joined) {
    if (row.has("model") && isRecord(row.get("fields"))) {
      const { password } = row.get("fields") as { password?: unknown };
      if (password === undefined) return undefined;
      row.add({ id: row.take("pk"), ...(row.take("fields", "model") as object) });
    }
    const hash = row.take("password_hash", "password");
    const email = row.take("email");
    const related = joined.map(flatten);
    const isOwn = (one: Row) => String(one.get("email")).toLowerCase() === String(email).toLowerCase();
    return {
      email,
      // Django marks an unusable password with a leading "!".
      hash: String(hash).startsWith("!") ? undefined : hash,
      disabled: row.takeFlag("is_active") === false,
      emailVerified: related.some((one) => isOwn(one) && one.takeFlag("verified")),
      links: related
        .filter((one) => one.has("uid"))
        .map((one) => ({ provider: one.get("provider"), subject: one.get("uid") })),
    };
  },
};

const flatten = (row: Row) => new Row(Object(row.get("fields") ?? row.rest));
