import { detached } from "../../../../api/call-scope.js";

interface Batch<Item> {
  items: Item[];
  /** Starts the write without waiting any longer. */
  start(): void;
  written: Promise<void>;
}

/** Holds each site's items for a moment, so that they are written together. */
export class WriteBuffer<Item> {
  /** Maps each site to its batch that still accepts items. */
  private readonly open = new Map<number, Batch<Item>>();
  private readonly unwritten = new Map<Batch<Item>, number>();

  constructor(
    private readonly waitMs: number,
    /** This callback must not throw. */
    private readonly write: (siteId: number, items: Item[]) => Promise<void>,
  ) {}

  /** Resolves once the item's batch has been written. */
  add(siteId: number, item: Item): Promise<void> {
    const batch = this.open.get(siteId) ?? this.begin(siteId);
    batch.items.push(item);
    return batch.written;
  }

  /** Returns the items that are waiting or being written, of one site or of all. */
  itemsOf(siteId?: number): Item[] {
    return this.batchesOf(siteId).flatMap(({ items }) => items);
  }

  /** Writes the items of one site, or of all, now. */
  async flush(siteId?: number): Promise<void> {
    const batches = this.batchesOf(siteId);
    for (const { start } of batches) start();
    await Promise.all(batches.map(({ written }) => written));
  }

  private batchesOf(siteId: number | undefined): Batch<Item>[] {
    return [...this.unwritten].flatMap(([batch, site]) => (site === (siteId ?? site) ? batch : []));
  }

  private begin(siteId: number): Batch<Item> {
    const items: Item[] = [];
    let start = () => {};
    const started = new Promise<void>((resolve) => {
      start = resolve;
    });
    const timer = setTimeout(start, this.waitMs);
    const written = started.then(async () => {
      clearTimeout(timer);
      this.open.delete(siteId);
      await detached(() => this.write(siteId, items));
      this.unwritten.delete(batch);
    });
    const batch: Batch<Item> = { items, start, written };
    this.open.set(siteId, batch);
    this.unwritten.set(batch, siteId);
    return batch;
  }
}
