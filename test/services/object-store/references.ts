import { take } from "../../support/store.ts";

export const ref = (name, references, action = "UNSPECIFIED", more = {}) => ({
  name,
  references,
  onDelete: `ON_DELETE_${action}`,
  ...more,
});

export const define = (store, collection, ...fields) => store.defineCollection({ collection, fields, replace: true });

/** Returns `{ path: fields }` for all of a site's objects. */
export async function everything(store) {
  const objects = (await take(store.export({ path: "/" }))).flatMap((response) => response.objects);
  return Object.fromEntries(objects.map(({ path, fields }) => [path, fields]));
}
