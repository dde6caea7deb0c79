import { hasReason, type Plinth, paginate, UserType } from "#sdk";
import { invalidField } from "../../api/errors.js";
import { isRecord } from "../../lib/json/is-record.js";
import {
  BUILT_IN,
  checkAmongTypes,
  checkFilters,
  checkMailPolicy,
  checkUserType,
  withDefaults,
} from "../../services/identity/checks.js";
import { CliError } from "../shell/failures.js";
import { isSame } from "./changes.js";
import type { Json } from "./json.js";
import type { Resource } from "./list-section.js";
import { MessageForm } from "./messages.js";

const form = new MessageForm("UserType", UserType);

async function get({ identity }: Plinth, name: string) {
  try {
    const { userType, etag } = await identity.getUserType({ name });
    return { message: userType, etag };
  } catch (error) {
    if (hasReason(error, "NOT_FOUND") && error.metadata.kind !== "site") return undefined;
    throw error;
  }
}

/** Leaves out each setting that the server would fill in as it is. */
function brief(message: UserType): Json {
  const complete = (json: Json) => form.format(withDefaults(form.parse(json, [])));
  const json = complete(form.format(message));
  const whole = structuredClone(json);
  // The server lets visitors set a field such as "role" only if the type spells out its protected fields.
  const spelledOut = ["name", "collection", ...(message.selfServiceFields.length ? ["protectedFields"] : [])];
  const strip = (object: Json, kept: string[] = []) => {
    for (const [key, value] of Object.entries(object)) {
      if (kept.includes(key)) continue;
      object[key] = null;
      if (isSame(complete(json), whole)) delete object[key];
      else {
        object[key] = value;
        if (isRecord(value) && key !== "userFilter") strip(value);
      }
    }
  };
  strip(json, spelledOut);
  return json;
}

export const USER_TYPES: Resource<UserType> = {
  key: "userTypes",
  noun: "user type",
  scope: "identity:admin",
  form,
  builtIn: BUILT_IN,
  brief,
  nameOf: ({ name }) => name || BUILT_IN.name,
  async list(plinth) {
    const stored = [];
    // The list has no etags.
    for await (const { name } of paginate(plinth.identity.listUserTypes, {}, "userTypes"))
      stored.push(await get(plinth, name));
    return stored.filter((one) => one !== undefined);
  },
  get,
  // A request without peppers keeps the stored ones.
  put: async ({ identity }, userType, etag) => (await identity.putUserType({ userType, etag })).etag,
  delete: ({ identity }, name, etag) => identity.deleteUserType({ name, etag }),
  check(message, limits) {
    if (message.password?.legacyPeppers.length)
      throw invalidField("password.legacy_peppers", 'are secret. Set them with "plinth user-types put", and they stay');
    const withSecret = message.providers.findIndex(({ clientSecret }) => clientSecret);
    if (withSecret >= 0)
      throw invalidField(
        `providers[${withSecret}].client_secret`,
        'is secret. Set it with "plinth user-types set-secret", and it stays',
      );
    const { settings } = checkUserType(message, limits);
    checkMailPolicy(settings);
    return settings;
  },
  rehearse({ userTypes = new Map(), catalog, limits }, name, message) {
    if (!message) return void userTypes.delete(name);
    const userType = checkUserType(message, limits);
    checkFilters(userType, { catalog, limits });
    checkAmongTypes(userType, message, userTypes, { catalog, limits });
    userTypes.set(name, userType);
  },
  /** The server has the last word, as this looks only at the first users. */
  async preflight({ identity }, { name, collection }, message) {
    if (message && withDefaults(message).collection === collection) return;
    const { accounts } = await identity.listUsers({ userType: name });
    if (!accounts.some(({ hasPassword, lastLoginTime }) => hasPassword || lastLoginTime)) return;
    throw new CliError(
      `The user type ${name} has users, who would lose their passwords if it were ${message ? "moved" : "deleted"}. Only "plinth user-types delete ${name} --delete-credentials" does that.`,
    );
  },
};
