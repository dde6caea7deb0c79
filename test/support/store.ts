import { newSite } from "./plinth.ts";

export const newStore = async (address = undefined) => (await newSite(address)).objectStore;

export const where = (text, params = undefined) => ({ kind: { $case: "expression", value: { text, params } } });
export const condition = (field, operator, ...values) => ({
  kind: { $case: "condition", value: { field, operator: `OPERATOR_${operator}`, values } },
});
export const put = (path, fields = {}, more = {}) => ({ kind: { $case: "put", value: { path, fields, ...more } } });
export const remove = (path, more = {}) => ({ kind: { $case: "delete", value: { path, ...more } } });

/** Stores `{ path: fields }`, in order. */
export async function fill(store, objects) {
  const writes = Object.entries(objects).map(([path, fields]) => put(path, fields));
  for (let at = 0; at < writes.length; at += 1000) await store.commit({ writes: writes.slice(at, at + 1000) });
}

export const fieldsAt = async (store, path) => (await store.getObject({ path })).object.fields;

/** Returns the objects of all result pages of a search. `between` runs after each page but the last. */
export async function searchAll(store, request, between = undefined) {
  const objects = [];
  for (let pageToken = ""; ; await between?.()) {
    const page = await store.search({ ...request, pageToken });
    objects.push(...page.objects);
    pageToken = page.nextPageToken;
    if (!pageToken) return objects;
  }
}

export const ids = async (store, request) => (await searchAll(store, request)).map(({ id }) => id);

/** Reads a stream to its end, or ends it after `count` messages. */
export async function take(stream, count = Number.POSITIVE_INFINITY) {
  const messages = [];
  for await (const message of stream) if (messages.push(message) === count) break;
  return messages;
}

export async function* streamOf(...requests) {
  yield* requests;
}

/** Makes `count` calls at once, and returns their error reasons, sorted, with "OK" for a success. */
export async function outcomes(count, call) {
  const settled = await Promise.allSettled(Array.from({ length: count }, (_, index) => call(index)));
  return settled
    .map(({ reason }) => (reason ? (reason.reason?.slice("ERROR_REASON_".length) ?? reason.message) : "OK"))
    .sort();
}
