import { FileError } from "../../records/index.js";
import { blocksLogin } from "../access-columns.js";
import { withoutSignerKey } from "./firebase.js";
import type { Source } from "./source.js";

/** Supabase keeps a hash that it has imported from Firebase in this form, with the signer key. */
const FIREBASE_HASH = /^\$fbscrypt\$v=1,n=(\d+),r=(\d+),p=1(?:,ss=([^,]+))?,sk=([^$]+)\$([^$]+)\$(.+)$/;

/** This reads the table auth.users, to which auth.identities can be joined. */
export const SUPABASE: Source = {
  title: "Supabase",
  // Devise has an encrypted_password too, and other columns for a user's state.
  recognizes: (row) =>
    row.has("raw_app_meta_data", "is_sso_user") ||
    (row.has("encrypted_password") &&
      row.has("instance_id", "aud", "banned_until", "email_confirmed_at", "recovery_token")),
  dropped:
    /^(instanceid|aud|confirmedat|(confirmation|recovery|reauthentication)(token|sentat)|(email|phone)change\w*)$/,
  read(row, joined, { count }) {
    // This is the role of every user in PostgreSQL, and not one in the application.
    if (row.get("role") === "authenticated") row.take("role");
    const appData = row.takeJson("raw_app_meta_data") as { providers?: string[] } | undefined;
    const links = [...row.takeRows("identities"), ...joined].map((one) => {
      const data = Object(one.takeJson("identity_data"));
      return { provider: one.get("provider"), subject: one.get("provider_id") ?? data.sub, email: data.email };
    });
    if (!links.length && [appData?.providers ?? []].flat().some((name) => name !== "email" && name !== "phone"))
      count("The links to providers are missing for %. Supabase keeps them in auth.identities, which --join reads.");
    const confirmed = row.take("email_confirmed_at");
    if (confirmed !== undefined && !/[1-9]\d/.test(String(confirmed)))
      throw new FileError(
        "email_confirmed_at must be a time, or be empty. Name a text that stands for no value with --empty",
      );
    const hash = row.take("encrypted_password", "password_hash");
    const [, n, r, separator = "", key = "", salt = "", encrypted] = FIREBASE_HASH.exec(String(hash)) ?? [];
    const [signerKey, saltSeparator] = [Buffer.from(key, "base64"), Buffer.from(separator, "base64")];
    const config = { signerKey, saltSeparator, memoryCost: Number(n), rounds: Number(r) };
    return {
      email: row.take("email"),
      hash: encrypted ? withoutSignerKey(encrypted, salt, config) : hash,
      disabled: ["banned_until", "deleted_at"].some((name) => blocksLogin(name, row.get(name))),
      emailVerified: confirmed !== undefined,
      links,
      fields: { raw_app_meta_data: appData, raw_user_meta_data: row.takeJson("raw_user_meta_data") },
    };
  },
};
