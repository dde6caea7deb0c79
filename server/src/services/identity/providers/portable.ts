import { type LinkedIdentity, LoginProvider } from "#gen/login_methods.js";
import { checkCharacters, invalidField, quote } from "../../../api/errors.js";
import { authorityOf, issuerAt, withProviderDefaults } from "./presets.js";
import { isSubject } from "./profile.js";

/** A user can have this many linked identities. */
export const MAX_IDENTITIES = 50;

/** An import may name these before the type has them. */
const KNOWN = (["GOOGLE", "GITHUB", "APPLE", "GITLAB"] as const).map((name) =>
  withProviderDefaults(LoginProvider.fromPartial({ name: name.toLowerCase(), preset: `PROVIDER_PRESET_${name}` })),
);

/** Checks an imported user's identities, and returns each with its issuer. */
export function checkIdentities(providers: LoginProvider[], identities: LinkedIdentity[]): LinkedIdentity[] {
  if (identities.length > MAX_IDENTITIES)
    throw invalidField("identities", `must be at most ${MAX_IDENTITIES}, not ${identities.length}`);
  return identities.map((identity, at) => {
    const where = `identities[${at}]`;
    const provider = [...providers, ...KNOWN].find(({ name }) => name === identity.provider);
    const issuer = identity.issuer.replace(/\/$/, "") || (provider && issuerAt(provider, authorityOf(provider)));
    if (!issuer)
      throw invalidField(
        `${where}.issuer`,
        `is required, as the provider ${quote(identity.provider)} does not tell it`,
      );
    if (!/^https?:\/\/[!-~]{1,600}$/.test(issuer))
      throw invalidField(`${where}.issuer`, `must be a URL, not ${quote(issuer)}`);
    if (!isSubject(identity.subject))
      throw invalidField(`${where}.subject`, "must be 1 to 255 characters, without control characters");
    checkCharacters(identity.email, `${where}.email`, 320);
    return { ...identity, issuer };
  });
}
