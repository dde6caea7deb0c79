// Defines each list. A definition that a newer dump changes is put in two steps, as the stored objects may break its new
// rules and the dump's its old ones: first without the rules that differ, and in full once the objects are written.
import { CollectionDefinition, type FieldDefinition, paginate } from "#sdk";
import { invalidField } from "../../api/errors.js";
import { checkDefinition, Definition, Path } from "../../services/object-store/offline.js";
import { StoreRules } from "../objects/rules.js";
import { digestOf, type Job, markWritten, reportRefusal, shouldWrite } from "./job.js";
import type { Lists } from "./lists.js";

const KIND = "definition";

const rulesOf = (definition?: CollectionDefinition) => digestOf(definition && { ...definition, etag: "" });

export class DefinitionImport {
  /** These definitions hold in the site, or would after a real run. */
  private readonly current = new Map<string, CollectionDefinition>();
  private readonly unfinished: CollectionDefinition[] = [];

  constructor(private readonly job: Job) {}

  get inForce(): Definition[] {
    return [...this.current.values()].map((definition) => new Definition(definition));
  }

  async beforeObjects(lists: Lists): Promise<void> {
    const { job } = this;
    for await (const stored of paginate(job.cli.plinth.objectStore.listDefinitions, {}, "definitions"))
      this.current.set(stored.collection, stored);
    for (const list of lists.values()) {
      if (list.role !== "objects") continue;
      const wanted = list.definition();
      if (list.path.isRoot) continue;
      const stored = this.current.get(wanted.collection);
      const change = { kind: KIND, name: wanted.collection, source: rulesOf(wanted), target: rulesOf(stored) };
      if (!shouldWrite(job, change) || !(await this.put(stored ? commonRules(wanted, stored) : wanted))) continue;
      if (stored) this.unfinished.push(wanted);
      else markWritten(job, change);
    }
  }

  async afterObjects(): Promise<void> {
    for (const wanted of this.unfinished) if (await this.put(wanted)) this.job.report.count(KIND, "updated");
  }

  private async put(wanted: CollectionDefinition): Promise<boolean> {
    const { job } = this;
    const name = wanted.collection;
    job.interruption.check();
    try {
      const checked = checkDefinition(wanted, job.limits);
      const request = { ...wanted, etag: this.current.get(name)?.etag };
      if (job.flags.dryRun) await this.checkStoredObjects(checked);
      const response = job.flags.dryRun ? undefined : await job.cli.plinth.objectStore.defineCollection(request);
      this.current.set(name, response?.definition ?? wanted);
    } catch (error) {
      reportRefusal(job, KIND, name, error);
      return false;
    }
    job.journal.set(KIND, name, rulesOf(wanted));
    job.journal.save();
    return true;
  }

  /** Throws if the server would refuse the definition for an object that the import leaves as it is. */
  private async checkStoredObjects(definition: Definition): Promise<void> {
    const { cli, limits, marks } = this.job;
    const rules = new StoreRules(limits, true, [definition]);
    const request = { collection: definition.collection.text, ignoreDefaults: true, pageSize: limits.page_size };
    for await (const { path, fields = {} } of paginate(cli.plinth.objectStore.search, request, "objects")) {
      if (marks.get(`rewritten ${path}`)) continue;
      const owner = digestOf(path) as string;
      for (const { value, label } of rules.check(Path.trusted(path), fields))
        if ((marks.set(`stored ${value.toString("hex")}`, owner) ?? owner) !== owner)
          throw invalidField(label, `of ${path} is not unique`);
    }
  }
}

/** Returns the wanted definition without each rule that the stored one does not share. */
function commonRules(wanted: CollectionDefinition, stored: CollectionDefinition): CollectionDefinition {
  const fields = wanted.fields.map((field): Partial<FieldDefinition> => {
    const old = stored.fields.find(({ name }) => name === field.name);
    const { name, defaultValue } = field;
    return digestOf(old) === digestOf(field) ? field : { name, defaultValue };
  });
  return CollectionDefinition.fromPartial({ collection: wanted.collection, fields });
}
