import { take } from "../../support/store.ts";

export const summary = ({ change }) => `${change.kind.slice("CHANGE_KIND_".length)} ${change.object.path}`;
export const present = async (store, path) => (await take(store.watch({ path }), 1))[0].resumeToken;
export const changesSince = async (store, path, resumeToken, count) =>
  (await take(store.watch({ path, resumeToken }), count + 1)).slice(1);
