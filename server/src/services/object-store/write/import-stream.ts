// Stores an Import's requests, each in a transaction of its own while that leaves no reference dangling.
//
// An export is in the order of paths, so an object can refer to one that comes many requests later, and a cycle can be
// larger than any request. From the first request that needs a later one, the rest of the stream is therefore held in a
// file, and stored in one transaction when the stream ends. No lock waits for the client.
import type { ImportRequest, ImportResponse } from "#gen/object_store.js";
import type { Context } from "../../../api/caller.js";
import { checkLimit } from "../../../api/limits.js";
import { liftTimeLimit } from "../../../platform/db/database.js";
import type { DiskBuffer } from "../../../platform/files/disk-buffers.js";
import { linksReachedByExpiry } from "../references/links.js";
import { type Claim, refuseDangling } from "../references/pending.js";
import type { Store } from "../store.js";
import { type CheckedWrite, stageWrites } from "./commit.js";
import { itemLocator } from "./error-locator.js";
import { checkImport } from "./import.js";
import type { WriteSession } from "./session.js";

/** Rolls back a request that must be stored with those that follow it. */
class NeedsLaterRequests extends Error {}

export async function* importObjects(
  store: Store,
  context: Context,
  stream: AsyncIterable<ImportRequest>,
): AsyncIterable<ImportResponse> {
  const totals = { importedCount: 0, skippedCount: 0, heldCount: 0 };
  const add = (stored: Stored) => {
    totals.importedCount += stored.imported;
    totals.skippedCount += stored.skipped;
  };
  let held: HeldRequests | undefined;
  try {
    for await (const request of stream) {
      if (!held) {
        const stored = await storeAlone(store, context, checkImport(request, store.limits));
        if (stored) add(stored);
        else held = new HeldRequests(store, context);
      }
      await held?.add(request);
      yield { ...totals, heldCount: held?.objectCount ?? 0 };
    }
    if (!held) return;
    add(await held.storeAll());
    yield totals;
  } finally {
    await held?.close();
  }
}

interface Stored {
  imported: number;
  skipped: number;
}

const writerOf = ({ caller, signal }: Context) => ({ siteId: caller.site.id, signal, caller });

/** Stages a request. It returns the references whose targets may still come, and refuses any other that dangles. */
async function stage(session: WriteSession, writes: CheckedWrite[]): Promise<Stored & { waiting: Claim[] }> {
  const results = await stageWrites(session, writes);
  const waiting = await session.references.takeDangling();
  refuseDangling(waiting.filter(({ link, target }) => !link.reference || !target));
  const imported = results.filter(({ path }) => path).length;
  return { imported, skipped: results.length - imported, waiting };
}

async function storeAlone(store: Store, context: Context, writes: CheckedWrite[]): Promise<Stored | undefined> {
  try {
    return await store.write(writerOf(context), async (session) => {
      const { waiting, ...stored } = await stage(session, writes);
      // Housekeeping could delete a target that has expired since the export, before its referrers have come.
      const mayLoseTarget = session.hasStagedExpired && linksReachedByExpiry(session.catalog).length > 0;
      if (waiting.length || mayLoseTarget) throw new NeedsLaterRequests();
      return stored;
    });
  } catch (error) {
    if (error instanceof NeedsLaterRequests) return undefined;
    throw error;
  }
}

class HeldRequests {
  objectCount = 0;
  private bytes = 0;
  private buffer: DiskBuffer<ImportRequest> | undefined;

  constructor(
    private readonly store: Store,
    private readonly context: Context,
  ) {}

  async add(request: ImportRequest): Promise<void> {
    const { limits, diskBuffers } = this.store;
    this.check(request, this.objectCount);
    this.bytes += Buffer.byteLength(JSON.stringify(request.objects.map(({ path, fields }) => [path, fields])));
    checkLimit(limits, "held_import_bytes", this.bytes, "the size of the objects that must be stored together");
    this.buffer ??= await diskBuffers.open(this.context.caller.site.id);
    await this.buffer.add(request);
    this.objectCount += request.objects.length;
  }

  storeAll(): Promise<Stored> {
    return this.store.write(writerOf(this.context), async (session) => {
      await liftTimeLimit(session.tx);
      const total = { imported: 0, skipped: 0 };
      const waitingFor = new Map<string | undefined, Claim>();
      for await (const request of this.buffer?.read() ?? []) {
        this.context.signal.throwIfAborted();
        const writes = this.check(request, total.imported + total.skipped);
        const { imported, skipped, waiting } = await stage(session, writes);
        total.imported += imported;
        total.skipped += skipped;
        for (const claim of waiting) if (!waitingFor.has(claim.target)) waitingFor.set(claim.target, claim);
        await session.flush();
        session.clearCache();
      }
      refuseDangling(await session.references.danglingAmong([...waitingFor.values()]));
      return total;
    });
  }

  async close(): Promise<void> {
    await this.buffer?.close();
  }

  /** An error gives an object's index among all those that are held. */
  private check(request: ImportRequest, offset: number): CheckedWrite[] {
    return checkImport(request, this.store.limits, (index) => itemLocator("objects", offset + index));
  }
}
