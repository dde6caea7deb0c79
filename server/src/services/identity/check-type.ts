import type { UserType } from "#gen/identity.js";
import { milliseconds } from "../../api/duration.js";
import { checkIdentifier, checkRange, invalidField, quote } from "../../api/errors.js";
import { checkLimit, type Limits } from "../../api/limits.js";
import { parsePath, projection, readFilter, type SiteRules } from "../object-store/index.js";
import { checkPasskeyPolicy } from "./passkeys/policy.js";
import { MAX_PASSWORD_BYTES } from "./passwords/policy.js";
import { checkRedirects } from "./providers/redirects.js";
import { checkProviders } from "./providers/settings.js";
import { ResolvedUserType, withDefaults } from "./user-type.js";

const MAX_LISTED = 10;
const MAX_DURATION_MS = 100 * 365 * 86_400_000;

export function checkUserType(input: UserType, limits: Limits): ResolvedUserType {
  const settings = withDefaults(input);
  const { password, lockout, session } = settings;
  const invalid = (field: string, problem: string) => invalidField(`user_type.${field}`, problem);
  checkIdentifier(settings.name, "user_type.name");
  parsePath(settings.collection, "user_type.collection", limits, { kind: "collection" });
  const lists = {
    login_fields: settings.loginFields,
    "password.legacy_schemes": password.legacySchemes,
    "password.legacy_peppers": password.legacyPeppers,
  };
  for (const [field, { length }] of Object.entries(lists))
    if (length > MAX_LISTED) throw invalid(field, `must be at most ${MAX_LISTED}, not ${length}`);
  if (password.legacySchemes.includes("PASSWORD_SCHEME_UNSPECIFIED"))
    throw invalid("password.legacy_schemes", "must each name a scheme");
  checkLimit(limits, "object_bytes", Buffer.byteLength(JSON.stringify(settings)), "the size of the user type");
  checkRange(password.minLength, "user_type.password.min_length", 1, MAX_PASSWORD_BYTES);
  checkLimit(limits, "bcrypt_cost", password.bcryptCost, "user_type.password.bcrypt_cost");
  checkRange(password.bcryptCost, "user_type.password.bcrypt_cost", 4, limits.bcrypt_cost);
  checkRange(lockout.maxFailures, "user_type.lockout.max_failures", 0, 1e9);
  checkRange(lockout.maxClientFailures, "user_type.lockout.max_client_failures", 0, 1e9);
  const durations = {
    "lockout.duration": lockout.duration,
    "session.verified_for": session.verifiedFor,
    "session.extended_for": session.extendedFor,
    "session.identified_for": session.identifiedFor,
    "session.verified_at_most": session.verifiedAtMost,
    "session.recent_for": session.recentFor,
    "session.anonymous_for": session.anonymousFor,
    recovery_token_for: settings.recoveryTokenFor,
    email_token_for: settings.emailTokenFor,
  };
  for (const [field, duration] of Object.entries(durations)) {
    if (milliseconds(duration) <= 0 || milliseconds(duration) > MAX_DURATION_MS)
      throw invalid(field, "must be from a millisecond to 100 years");
  }
  if (!/^[\w.-]{1,100}$/.test(session.cookieName))
    throw invalid("session.cookie_name", `must be up to 100 letters, digits and _.-, not ${quote(session.cookieName)}`);
  if (!/^[a-z\d.-]{0,253}$/i.test(session.cookieDomain))
    throw invalid("session.cookie_domain", `must be a domain name, not ${quote(session.cookieDomain)}`);
  if (session.cookieDomain && session.cookieName.startsWith("__Host-"))
    throw invalid("session.cookie_domain", "must be empty for a __Host- cookie");
  checkLimit(limits, "named_fields", settings.protectedFields.length, "the number of user_type.protected_fields");
  if (settings.emailField === "__proto__") throw invalid("email_field", "is reserved");
  projection(session.identifiedFields, "user_type.session.identified_fields", limits);

  if (settings.passkeys) checkPasskeyPolicy(settings.passkeys);

  const userType = new ResolvedUserType(settings, password.legacyPeppers);
  for (const [at, { field, source }] of userType.nameFields.entries()) {
    const isUsable = !source.parts.includes("..") && (field.builtIn ?? "#id") === "#id";
    if (!isUsable) throw invalid(`login_fields[${at}].field`, 'must be a field of the user or of a child, or "#id"');
  }
  for (const [at, { field, source }] of userType.protectedFields.entries()) {
    const isUsable = !source.parts.includes("..") && !field.builtIn;
    if (!isUsable) throw invalid(`protected_fields[${at}]`, "must be a field of the user or of a child");
  }
  checkProviders(userType, input.providers);
  checkRedirects(settings);
  return userType;
}

export function checkFilters({ settings, collection }: ResolvedUserType, { catalog, limits }: SiteRules): void {
  readFilter(settings.userFilter, collection, catalog, limits, "user_type.user_filter");
  for (const [at, { condition }] of settings.loginFields.entries()) {
    readFilter(condition, collection, catalog, limits, `user_type.login_fields[${at}].condition`);
  }
}
