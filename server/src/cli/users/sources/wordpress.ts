import { hexSchemeOf, hexToBase64 } from "../../../services/identity/offline.js";
import type { Source } from "./source.js";

/** This reads the table wp_users, to which wp_usermeta can be joined for the roles. */
export const WORDPRESS: Source = {
  title: "WordPress",
  recognizes: (row) => (row.has("user_pass") && row.has("user_email")) || row.hasHash(/^\$(P|wp)\$/),
  dropped: /^(useractivationkey|userstatus|sessiontokens)$/,
  read(row, joined, { count }) {
    const hash = row.take("user_pass", "password_hash", "password");
    const capabilities = joined.filter((meta) => /^\w+_capabilities$/.test(String(meta.get("meta_key"))));
    // In a network, the keys of the other sites have a number, and their roles do not hold for the main site.
    const main = capabilities.find((meta) => !/_\d+_capabilities$/.test(String(meta.get("meta_key"))));
    if (capabilities.length > (main ? 1 : 0)) count("The roles in a network's other sites are left out for %.");
    const granted = String(main?.get("meta_value") ?? "").matchAll(/s:\d+:"([^"]+)";(?:b:1|i:1|s:1:"1");/g);
    const listed = row.take("roles");
    const roles =
      typeof listed === "string" ? listed.split(/\s*,\s*/) : (listed ?? (main && [...granted].map(([, role]) => role)));
    if (!roles) count("No roles are given for %. WordPress keeps them in wp_usermeta, which --join reads.");
    return {
      email: row.take("user_email", "email"),
      // Early versions stored a bare MD5, which WordPress still accepts.
      hash: hexSchemeOf(String(hash)) === "md5" ? `$md5$$${hexToBase64(String(hash))}` : hash,
      disabled: [row.takeFlag("spam"), row.takeFlag("deleted")].includes(true),
      fields: { username: row.take("user_login", "username"), roles },
    };
  },
};
