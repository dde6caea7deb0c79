import { FileError } from "../../records/index.js";
import type { Source } from "./source.js";

/** This reads the table user, with the table account joined in the file or by --join. */
export const BETTER_AUTH: Source = {
  title: "better-auth",
  recognizes: (row) => row.hasHash(/^[\da-f]{32}:[\da-f]{128}$/) || (row.has("providerId") && row.has("accountId")),
  dropped: /^((access|refresh|id)token(expiresat)?|scope|userid)$/,
  read(row, joined, { count }) {
    const accounts = [...row.takeRows("accounts"), ...joined, row];
    const hashes = accounts.map((one) => one.take("password_hash", "password"));
    const links = accounts
      .filter((one) => one.has("providerId"))
      .map((one) => ({ provider: one.take("providerId"), subject: one.take("accountId") }));
    if (row.takeFlag("twoFactorEnabled")) count("The second factor is not imported for %, who must set one up again.");
    if (row.has("userId") && row.has("id") && String(row.get("userId")) !== String(row.get("id")))
      throw new FileError(
        "its id is an account's and not a user's. Import the table user, and pass the table account as --join",
      );
    // SQLite holds a time as a number of seconds or milliseconds.
    const end = row.get("banExpires") ?? Infinity;
    const endTime = Number(end) ? Number(end) * (Number(end) < 1e11 ? 1000 : 1) : Date.parse(String(end));
    return {
      email: row.take("email"),
      hash: hashes.find(Boolean),
      disabled: row.takeFlag("banned") && !(endTime < Date.now()),
      emailVerified: row.takeFlag("emailVerified"),
      links,
    };
  },
};
