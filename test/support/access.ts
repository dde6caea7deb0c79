import { Metadata } from "nice-grpc-common";
import { PASSWORD, password } from "./identity.ts";
import { newSite } from "./plinth.ts";
import { where } from "./store.ts";

/** Returns an ObjectStore client whose calls act for a session. */
export const acting = (store, token) =>
  Object.fromEntries(
    Object.keys(store).map((name) => [
      name,
      (request, options) => store[name](request, { ...options, metadata: Metadata({ "plinth-session": token }) }),
    ]),
  );

/** Writes `{ read: "true" }` as AccessRules. */
export const rules = (texts) =>
  Object.fromEntries(Object.entries(texts).map(([action, text]) => [action, where(text)]));

/** Makes a site with the user types "user" and "staff". `logIn` creates a user, and returns the token of its session. */
export async function siteWithUsers(settings = {}) {
  const site = await newSite();
  const { identity, objectStore: store } = site;
  const cheap = { password: { bcryptCost: 4 } };
  await identity.putUserType({ userType: { ...cheap, ...settings }, replace: true });
  await identity.putUserType({ userType: { ...cheap, name: "staff", collection: "/Staff" } });
  async function logIn(id, fields = {}, userType = "user") {
    const email = `${id}@example.com`;
    await identity.createUser({ userType, id, fields: { email, ...fields }, credential: password(PASSWORD) });
    return (await identity.login({ userType, name: email, password: PASSWORD })).token;
  }
  return {
    site,
    store,
    logIn,
    anonymous: acting(store, ""),
    user: async (...given) => acting(store, await logIn(...given)),
  };
}
