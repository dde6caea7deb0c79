// Stores the dump's objects in batches. Each write names the etag that its comparison saw, so none overwrites a change.
import { PlinthError, paginate, type StoredObject, Write } from "#sdk";
import { type Definition, Path } from "../../services/object-store/offline.js";
import { fetchObjects } from "../objects/existing.js";
import { StoreRules } from "../objects/rules.js";
import { batches } from "../records/batch-import.js";
import type { ClashFinder } from "./clashes.js";
import type { Values } from "./dump.js";
import { type Change, digestOf, type Job, markWritten, reconcile, reportRefusal, shouldWrite } from "./job.js";
import type { Lists } from "./lists.js";
import { isInDump } from "./survey.js";
import type { Login } from "./user-types.js";

const KIND = "object";
const BATCH_BYTES = 2 ** 20;

interface Item {
  path: Path;
  fields: Values;
  bytes: number;
}

type PendingWrite = Item & { change: Change; stored: StoredObject | undefined };

/** Tells whether the site has the object, or will have it after a real run, as the import's own. */
export const isImported = (job: Job, path: string): boolean =>
  isInDump(job, path) && !job.marks.get(`absent ${path}`) && job.journal.get(KIND, path) !== undefined;

export class ObjectImport {
  private readonly rules: StoreRules;

  constructor(
    private readonly job: Job,
    private readonly lists: Lists,
    definitions: Definition[],
    private readonly logins: Login[],
    private readonly clashes: ClashFinder | undefined,
  ) {
    this.rules = new StoreRules(job.limits, true, definitions);
  }

  async run(): Promise<void> {
    const { job } = this;
    await this.removeMissing();
    const progress = job.cli.progress("Objects");
    const maxBatch = { items: job.limits.batch_objects, bytes: BATCH_BYTES };
    for await (const batch of batches(this.items(), { maxBatch, sizeOf: ({ bytes }) => bytes })) {
      job.interruption.check();
      await this.store(await this.compare(batch));
      job.journal.save();
      progress.advance(batch.length);
    }
  }

  private async *items(): AsyncIterable<Item> {
    const { dump, limits, report } = this.job;
    const sizeOf = (value: unknown) => Buffer.byteLength(JSON.stringify(value));
    for await (const object of dump.objects()) {
      const list = this.lists.holding(object.path);
      if (!list || !isInDump(this.job, object.path)) continue;
      const fields = list.fieldsOf(object);
      // One large value must not cost the object, and all beneath it.
      while (sizeOf(fields) > limits.object_bytes) {
        const [largest = ""] = Object.keys(fields).sort((a, b) => sizeOf(fields[b]) - sizeOf(fields[a]));
        delete fields[largest];
        const message = `These values do not fit into an object of ${limits.object_bytes} bytes. Raise PLINTH_MAX_OBJECT_BYTES, and import again.`;
        report.add("skipped", message, `${object.path}/${largest}`);
      }
      yield { path: Path.trusted(object.path), fields, bytes: sizeOf(fields) + object.path.length };
    }
  }

  /** A field that has its default counts as missing, as a new definition adds its defaults to the stored objects. */
  private digestOf(path: Path, fields: Values | undefined): string | undefined {
    if (!fields || (path.isRoot && !Object.keys(fields).length)) return undefined;
    const defaults = this.rules.asStored(path, {});
    return digestOf(Object.fromEntries(Object.entries(fields).filter(([name, value]) => value !== defaults[name])));
  }

  private async compare(batch: Item[]): Promise<PendingWrite[]> {
    const { job } = this;
    const found = await fetchObjects(
      job.cli,
      batch.map(({ path }) => path.text),
    );
    const pending: PendingWrite[] = [];
    for (const item of batch) {
      const { path, fields } = item;
      const stored = found.get(path.text);
      const [source, target] = [fields, stored?.fields].map((one) => this.digestOf(path, one));
      const change = { kind: KIND, name: path.text, source, target };
      if (shouldWrite(job, change) && this.isAllowed(item)) pending.push({ ...item, change, stored });
      else if (!stored) this.markAbsent(path);
    }
    const allowed = new Set((await this.clashes?.filter(pending)) ?? pending);
    return pending.filter((write) => {
      const isWritten = allowed.has(write) && this.hasParent(write.path);
      if (!isWritten && !write.stored) this.markAbsent(write.path);
      return isWritten;
    });
  }

  private isAllowed({ path, fields }: Item): boolean {
    try {
      this.rules.check(path, fields);
      return true;
    } catch (error) {
      reportRefusal(this.job, KIND, path.text, error);
      return false;
    }
  }

  private hasParent(path: Path): boolean {
    if (path.parts.length < 4 || !this.job.marks.get(`absent ${path.up.up.text}`)) return true;
    this.job.report.skip(KIND, path.text, "The parents of these objects were deleted in Plinth, or are not imported:");
    return false;
  }

  private markAbsent(path: Path): void {
    this.job.marks.set(`absent ${path.text}`, "absent");
  }

  /** A batch is one transaction. If the server refuses one write, the others are sent again without it. */
  private async store(pending: PendingWrite[]): Promise<void> {
    const { job } = this;
    const newUsers = pending.flatMap((write) =>
      this.logins
        .filter(({ list }) => !write.stored && list.path.covers(write.path.up))
        .map((login) => ({ write, login })),
    );
    // A user who is created again has lost the password that the journal remembers.
    for (const { write, login } of newUsers) job.journal.set("password", login.labelOf(write.path.text));
    job.journal.save();
    while (pending.length && !job.flags.dryRun) {
      const writes = pending.map(({ path, fields, stored }) => {
        const mode = stored ? "WRITE_MODE_REPLACE" : "WRITE_MODE_CREATE";
        return Write.fromPartial({
          kind: { $case: "put", value: { path: path.text, fields, mode, etag: stored?.etag } },
        });
      });
      try {
        await job.cli.plinth.objectStore.commit({ writes }, { signal: job.interruption.signal });
        break;
      } catch (error) {
        const index = error instanceof PlinthError ? Number(error.metadata.write) : Number.NaN;
        const refused = pending[index];
        if (!refused) throw error;
        reportRefusal(job, KIND, refused.path.text, error);
        if (!refused.stored) this.markAbsent(refused.path);
        pending.splice(index, 1);
      }
    }
    for (const { change } of pending) markWritten(job, change);
    for (const { write } of newUsers) job.marks.set(`created ${write.path.text}`, "created");
  }

  /** Handles what an earlier dump had and this one lacks. Children go first, and none that Plinth has added is deleted. */
  private async removeMissing(): Promise<void> {
    const { job } = this;
    const { objectStore } = job.cli.plinth;
    // The first pass only finds the depths.
    const depths = new Set<number>();
    for await (const path of this.missing()) depths.add(path.parts.length);
    for (const depth of [...depths].sort((a, b) => b - a)) {
      for await (const path of this.missing()) {
        if (path.parts.length !== depth) continue;
        const stored = (await fetchObjects(job.cli, [path.text])).get(path.text);
        const change = { kind: KIND, name: path.text, source: undefined, target: this.digestOf(path, stored?.fields) };
        if (job.flags.delete && stored && (await this.hasChildren(path))) {
          job.report.add(
            "removed",
            "These objects stay, as Plinth has added or changed something beneath them.",
            path.text,
          );
          continue;
        }
        if (await reconcile(job, change, () => objectStore.deleteObject({ path: path.text, etag: stored?.etag })))
          job.marks.set(`rewritten ${path.text}`, "deleted");
        job.journal.save();
      }
    }
  }

  /** Children that the import has deleted, or would have, do not count. */
  private async hasChildren(parent: Path): Promise<boolean> {
    const { objectStore } = this.job.cli.plinth;
    for await (const name of paginate(objectStore.listCollections, { path: parent.text }, "names")) {
      const request = { collection: parent.child(name).text, ignoreDefaults: true };
      for await (const { path } of paginate(objectStore.search, request, "objects"))
        if (this.job.marks.get(`rewritten ${path}`) !== "deleted") return true;
    }
    return false;
  }

  private async *missing(): AsyncIterable<Path> {
    for await (const name of this.job.journal.names(KIND))
      if (name !== "/" && !isInDump(this.job, name)) yield Path.trusted(name);
  }
}
