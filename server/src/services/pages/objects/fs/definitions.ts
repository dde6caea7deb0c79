import { type CollectionDefinition, ObjectStoreDefinition } from "#gen/object_store.js";
import { paginate } from "#sdk/paginate.js";
import type { Render } from "../../run/render.js";

/** Reads the site's definitions once for a render. The key needs objects:read. */
export function definitionsOf(render: Render): Promise<CollectionDefinition[]> {
  return render.once(definitionsOf, async () => {
    const { listDefinitions } = render.service(ObjectStoreDefinition);
    const all: CollectionDefinition[] = [];
    for await (const one of paginate(listDefinitions, { pageSize: render.limits.page_size }, "definitions"))
      all.push(one);
    return all;
  });
}
