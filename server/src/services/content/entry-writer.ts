// The part of a content write that concerns typed items. The write changes `content_versions` as it does for plain
// items, and notes which items it has touched. `settle` then projects them, checks the result, and throws if that breaks
// a rule, which rolls the write back. So one check serves drafts, releases, cancellations, purges, imports and new types.
import type { Caller } from "../../api/caller.js";
import { type FieldViolation, invalidFields } from "../../api/errors.js";
import { withParents } from "../../api/locales.js";
import {
  hasLinks,
  isDraft,
  type Path,
  TimelineCheck,
  type VersionKey,
  violationsOfVersion,
  type WriteSession,
} from "../object-store/index.js";
import { readSiteFallback } from "./locales.js";
import type { ItemName } from "./names.js";
import { BATCH_ITEMS, type Inspector, itemsUnder, project } from "./projection.js";

interface SettleOptions {
  /** The write changes what is live from this time on. Default: now. */
  from?: Date;
  /** The write may also have changed versions that have ended. */
  changesHistory?: boolean;
}

export class EntryWriter {
  private touched = new Map<string, ItemName>();
  private readonly now: number;

  constructor(
    readonly store: WriteSession,
    now: Date,
    private readonly caller: Caller,
  ) {
    this.now = now.getTime();
  }

  isTyped(name: string): boolean {
    return this.store.catalog.versionedFor(name) !== undefined;
  }

  touch(items: ItemName[]): void {
    for (const { name, locale } of items)
      if (this.isTyped(name)) this.touched.set(`${name}\0${locale}`, { name, locale });
  }

  /** Projects and checks the items that have been touched since the last call. */
  async settle({ from, changesHistory }: SettleOptions = {}): Promise<void> {
    const check = this.newCheck(from?.getTime() ?? this.now);
    const changed: VersionKey[][] = [];
    for (const items of this.takeTouched()) {
      const rows = await project(this.store, items, changesHistory ? -Infinity : this.now, inspectorFor(check));
      check.noteChange(rows);
      const published = [...rows.removed, ...rows.added].filter((row) => !isDraft(row) && row.validTo > check.from);
      changed.push([...new Map(published.map((row) => [`${row.key}\0${row.locale}`, row])).values()]);
    }
    // All rows are in place by now, so entries can swap unique values, and refer to each other.
    for (const objects of changed.filter(({ length }) => length)) {
      await check.checkObjects(objects);
      await check.checkReferrers(objects);
    }
    refuse(check.violations);
  }

  /** Settles a write of one draft. The request names the item, so the violations name only their fields. */
  async settleDraft(): Promise<void> {
    const violations: FieldViolation[] = [];
    for (const items of this.takeTouched()) {
      await project(this.store, items, this.now, (version, read, definition) => {
        if (isDraft(version)) violations.push(...violationsOfVersion(read, definition, true));
      });
    }
    refuse(violations);
  }

  /** Projects and checks the whole history of a type's items. It lists them twice, and so holds only a batch. */
  async settleAll(list: () => AsyncIterable<ItemName[]>): Promise<void> {
    const check = this.newCheck(this.now);
    for await (const items of list()) {
      await project(this.store, items, -Infinity, inspectorFor(check));
      if (check.isFull) refuse(check.violations);
    }
    for await (const items of list()) await check.checkObjects(this.objectsOf(items));
    refuse(check.violations);
  }

  /** Refuses a live or scheduled reference to an entry of a type that has just been deleted. */
  async refuseReferrers(collection: Path): Promise<void> {
    const check = this.newCheck(this.now);
    for await (const items of itemsUnder(this.store, collection.label))
      await check.checkReferrers(
        items.map(({ name, locale }) => ({ key: collection.child(name.slice(collection.label.length)).text, locale })),
      );
    refuse(check.violations);
  }

  /** Refuses a live or scheduled reference that needed a fallback locale which the site has just lost. */
  async refuseStranded(): Promise<void> {
    const check = this.newCheck(this.now);
    for (const { collection } of this.store.catalog.versioned.filter(hasLinks))
      for await (const items of itemsUnder(this.store, collection.label))
        await check.checkObjects(this.objectsOf(items));
    refuse(check.violations);
  }

  private objectsOf(items: ItemName[]) {
    return items.map(({ name, locale }) => ({ key: this.store.catalog.versionedPath(name)?.text ?? "", locale }));
  }

  private newCheck(from: number): TimelineCheck {
    let chain: Promise<string[]> | undefined;
    const fallback = () => (chain ??= readSiteFallback(this.store.tx, this.store.siteId).then(withParents));
    return new TimelineCheck(this.store, this.caller, this.now, from, fallback);
  }

  private *takeTouched(): Iterable<ItemName[]> {
    const { touched } = this;
    this.touched = new Map();
    const items = [...touched.keys()].sort().map((key) => touched.get(key) as ItemName);
    for (let at = 0; at < items.length; at += BATCH_ITEMS) yield items.slice(at, at + BATCH_ITEMS);
  }
}

/** A version that has ended may break any rule. */
const inspectorFor =
  (check: TimelineCheck): Inspector =>
  (version, read, definition) => {
    if (version.validTo <= check.from) return;
    for (const violation of violationsOfVersion(read, definition, isDraft(version))) check.report(version, violation);
  };

function refuse(violations: FieldViolation[]): void {
  if (violations.length) throw invalidFields(violations);
}
