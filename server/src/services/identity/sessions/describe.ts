import { Session } from "#gen/identity.js";
import { type Fields, projection, toStoredObject } from "../../object-store/index.js";
import type { IdentityCall } from "../call.js";
import { isEmailVerified } from "../users/email.js";
import type { LiveSession } from "./live.js";
import type { SessionRow } from "./lookup.js";

export const ANONYMOUS = Session.fromPartial({ level: "IDENTITY_LEVEL_ANONYMOUS", data: {} });

export const dataEtag = ({ id, data_version }: Pick<SessionRow, "id" | "data_version">): string =>
  `${id}.${data_version}`;

export function toSession(call: IdentityCall, session: LiveSession): Session {
  const { id, name, data, user, verifiedUntil, impersonated } = session;
  if (!user) return { ...ANONYMOUS, id, data, dataEtag: dataEtag(session) };
  return {
    loginMethod: impersonated ? "LOGIN_METHOD_UNSPECIFIED" : session.login_method,
    needsSecondFactor: !!session.needsSecondFactor,
    level: verifiedUntil ? "IDENTITY_LEVEL_VERIFIED" : "IDENTITY_LEVEL_IDENTIFIED",
    user: toStoredObject({
      path: user.path,
      fields: verifiedUntil ? user.fields : identifiedFields(call, user.fields),
      etag: user.etag,
      create_time: new Date(user.created),
      update_time: new Date(user.updated),
    }),
    name,
    verifiedUntil: verifiedUntil ? new Date(verifiedUntil) : undefined,
    loginTime: impersonated ? undefined : new Date(session.created),
    id,
    data,
    dataEtag: dataEtag(session),
    emailVerified: isEmailVerified(call.userType, user.fields, user.verified_email),
    impersonated,
  };
}

function identifiedFields({ userType, limits }: IdentityCall, fields: Fields): Fields {
  const names = userType.settings.session.identifiedFields;
  return names.length ? projection(names, "identified_fields", limits)(fields) : {};
}
