import { type CollectionDefinition, paginate } from "#sdk";
import { checkDefinition, Definition } from "../../services/object-store/offline.js";
import { digestOf, type Job, reconcile, reportRefusal } from "./job.js";
import type { Lists } from "./lists.js";

const rulesOf = (definition?: CollectionDefinition) => digestOf(definition && { ...definition, etag: "" });

/** Defines each list, and returns the definitions that then hold in the site. */
export async function importDefinitions(job: Job, lists: Lists): Promise<Definition[]> {
  const { objectStore } = job.cli.plinth;
  const inForce = new Map<string, CollectionDefinition>();
  for await (const stored of paginate(objectStore.listDefinitions, {}, "definitions"))
    inForce.set(stored.collection, stored);
  for (const list of lists.values()) {
    if (list.role !== "objects") continue;
    const wanted = list.definition();
    if (list.path.isRoot) continue;
    const name = wanted.collection;
    const stored = inForce.get(name);
    try {
      checkDefinition(wanted, job.limits);
    } catch (error) {
      reportRefusal(job, "definition", name, error);
      continue;
    }
    const change = { kind: "definition", name, source: rulesOf(wanted), target: rulesOf(stored) };
    if (await reconcile(job, change, () => objectStore.defineCollection({ ...wanted, etag: stored?.etag })))
      inForce.set(name, wanted);
  }
  return [...inForce.values()].map((definition) => new Definition(definition));
}
