import type { UserType } from "#sdk";
import { FileError } from "../../records/index.js";
import { includesName } from "../../records/secrets.js";
import type { Link, SourceContext } from "./source.js";

/** The sources list these ways to log in among their providers. */
const NOT_PROVIDERS = ["password", "credential", "auth0", "email", "phone", "sms", "anonymous"];
/** These providers give a user the same id in every application, or in every one of a team. */
const PRESETS = ["google", "github", "apple", "gitlab"];
/** Microsoft gives each application its own id for a user, and the exports hold other ids and no tenant. */
const MICROSOFT = /^(microsoft|azure|windowslive|waad)$/;

/** Returns the links under the type's names for their providers. */
export function identitiesOf(links: Link[], type: UserType, drop: string[] | undefined, { count }: SourceContext) {
  return links.flatMap((link) => {
    const given = String(link.provider);
    const name = given.toLowerCase().replace(/^oidc\.|\.com$|-oauth2$/g, "");
    if (NOT_PROVIDERS.includes(name) || includesName(drop, given) || includesName(drop, name)) return [];
    if (MICROSOFT.test(name)) {
      count("The link to Microsoft cannot be imported for %, who must log in another way and link again.");
      return [];
    }
    const known =
      type.providers.find((one) => one.name === name) ??
      type.providers.find((one) => one.preset === `PROVIDER_PRESET_${name.toUpperCase()}`);
    if (!known && !PRESETS.includes(name))
      throw new FileError(
        `the user is linked to "${given}". Give the user type a provider named "${name}", or leave such links out with --drop ${given}`,
      );
    if (!known) count(`The link to ${name} works for % once the user type has that provider.`);
    if (typeof link.subject !== "string" && !Number.isSafeInteger(link.subject))
      throw new FileError(`the link to "${given}" lacks the user's id there`);
    return { provider: known?.name ?? name, subject: String(link.subject), email: String(link.email ?? "") };
  });
}
