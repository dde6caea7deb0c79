import { isRecord } from "../../../lib/json/is-record.js";
import { FileError } from "../../records/index.js";
import type { Row, Source } from "./source.js";

/** This reads Auth0's export of password hashes, or its export of profiles, to which the hashes can be joined. */
export const AUTH0: Source = {
  title: "Auth0",
  recognizes: (row) =>
    row.has("password_set_date", "_tmp_is_unique") ||
    (row.has("_id") && row.has("tenant") && row.has("connection")) ||
    /^(auth0|google-oauth2|github|apple|windowslive|facebook|email|sms)\|/.test(String(row.get("user_id", "id"))),
  dropped: /^(passwordsetdate|passwordhistory|lastpasswordreset|tmpisunique|tenant|connection|version)$/,
  ownerOf: idOf,
  read(row, joined, { count }) {
    const id = idOf(row);
    row.take("alt_id", "user_id", "id");
    if (row.has("custom_password_hash"))
      throw new FileError(
        "custom_password_hash is not read. Give the hash as password_hash, or pass --drop custom_password_hash",
      );
    if (row.take("multifactor", "mfa_factors")?.toString())
      count("The second factor is not imported for %, who must set one up again.");
    // Some exports have the address only among the identifiers.
    const address = row.takeRows("identifiers").find((one) => one.get("type") === "email");
    const links = row
      .takeRows("identities")
      .map((one) => ({ provider: one.get("provider"), subject: one.get("user_id") }));
    const [provider, ...subject] = String(id).split("|");
    if (!links.length && subject.length) links.push({ provider, subject: subject.join("|") });
    return {
      id,
      email: row.take("email") ?? address?.get("value"),
      hash: row.take("password_hash") ?? joined.find((one) => one.has("password_hash"))?.get("password_hash"),
      disabled: row.takeFlag("blocked"),
      emailVerified: row.takeFlag("email_verified") ?? address?.takeFlag("verified"),
      links,
    };
  },
};

/** The export of hashes leaves out the prefix that a profile's id has. */
function idOf(row: Row): unknown {
  const id = row.get("alt_id", "user_id", "id");
  return isRecord(id) ? id.$oid : typeof id === "string" ? id.replace(/^auth0\|/, "") : id;
}
