// Reads the objects of one level of an expansion that the caller may read.
//
// In a snapshot, all levels see the same instant. An optimistic read (see query/assumptions.ts) has no transaction, so
// it checks in the change log that none of a level's objects has been written since the call's first statement. If one
// has, the call starts again in a snapshot.
import { sql } from "kysely";
import { getOrInsert } from "../../../lib/get-or-insert.js";
import { runPrepared } from "../../../platform/db/sql/prepared-fragment.js";
import { type HopTester, passes, passesHop } from "../access/evaluate.js";
import { hopsIn } from "../access/predicates.js";
import type { ObjectRow } from "../objects.js";
import type { Path } from "../paths.js";
import { type Assumptions, WrongAssumption } from "../query/assumptions.js";
import { EVERYTHING, type Predicate } from "../query/filter.js";
import { filterSql } from "../query/filter-sql.js";
import type { QuerySnapshot } from "../query/snapshots.js";
import { OBJECTS, type Source } from "../query/source.js";
import {
  readSelected,
  type Selected,
  type SelectedRow,
  type Selection,
  type SizedRow,
  selectObjects,
} from "./select.js";
import { MAX_SHARED_KEYS, type SharedReads } from "./shared-reads.js";

export interface Wanted {
  path: Path;
  /** The object is returned only if it passes this. Objects that share a predicate share its SQL. */
  readable: Predicate;
}

export class LevelLoader {
  /** `position` is the number of the site's last change at the call's first statement, if that has run. A `source` of versions needs a snapshot, as the change log does not hold them. */
  constructor(
    private readonly snapshot: QuerySnapshot,
    private readonly shared: SharedReads,
    private position?: number,
    private readonly source = OBJECTS,
  ) {}

  /** Returns the live, readable objects by path. Those that take the total size past `maxBytes` may lack their fields. */
  async load(wanted: Wanted[], maxBytes: number): Promise<Map<string, SizedRow>> {
    const bySource = new Map<Source, Wanted[]>();
    for (const one of wanted) getOrInsert(bySource, this.source.of(one.path), () => []).push(one);
    const rows = [];
    for (const [source, some] of bySource) rows.push(await this.loadFrom(source, some, maxBytes));
    return rows.length === 1 ? (rows[0] as Map<string, SizedRow>) : new Map(rows.flatMap((some) => [...some]));
  }

  private async loadFrom(source: Source, wanted: Wanted[], maxBytes: number): Promise<Map<string, SizedRow>> {
    const { assumptions } = this.snapshot;
    const selection = { keys: wanted.map(({ path }) => path.key), maxBytes, since: assumptions && this.position };
    const predicates = [...new Set(wanted.map(({ readable }) => readable))];
    const hasHops = predicates.some((predicate) => hopsIn(predicate).length);
    const canShare = assumptions && !hasHops && wanted.length <= MAX_SHARED_KEYS;
    const selected =
      (canShare && (await this.loadShared(wanted, selection, assumptions))) ||
      (await this.loadAlone(source, wanted, selection, predicates, hasHops));
    if (assumptions && !this.isOfFirstInstant(wanted, selected, assumptions)) throw new WrongAssumption();
    this.position ??= selected.state?.position;
    return selected.rows;
  }

  /** Tests the rules in memory. Returns undefined if the shared statement had no room for some object's fields. */
  private async loadShared(wanted: Wanted[], selection: Selection, { settings }: Assumptions) {
    const { siteId, tx } = this.snapshot;
    const { state, rows: all } = await this.shared.read(siteId, selection, settings.generic);
    const testHop: HopTester = (hop, version) => passesHop(tx, siteId, hop, version);
    const rows = new Map<string, SizedRow>();
    for (const { path, readable } of wanted) {
      const row = all.get(path.text);
      if (row?.fields === null) return undefined;
      if (row && (readable === EVERYTHING || (await passes(readable, row as ObjectRow, testHop))))
        rows.set(row.path, row);
    }
    return { state, rows };
  }

  private async loadAlone(
    source: Source,
    wanted: Wanted[],
    selection: Selection,
    predicates: Predicate[],
    hasHops: boolean,
  ) {
    const { siteId, tx, assumptions } = this.snapshot;
    const choices = wanted.map(({ readable }) => predicates.indexOf(readable));
    const tests = predicates.map((predicate, at) => sql`when ${sql.lit(at)} then ${filterSql(predicate, "o")}`);
    const test = sql`case (${choices}::int[])[ordinal] ${sql.join(tests, sql` `)} end`;
    const statement = selectObjects(siteId, selection, test, source);
    if (!assumptions) return readSelected((await statement.execute(tx)).rows);
    const settings = assumptions.settings[hasHops ? "custom" : "generic"];
    return readSelected(await runPrepared<SelectedRow>(tx, statement, settings));
  }

  /** The log must hold every change since the first statement, and each must be of another object. */
  private isOfFirstInstant(wanted: Wanted[], { state }: Selected, { version }: Assumptions): boolean {
    const { position } = this;
    if (state?.version !== version) return false;
    if (position === undefined || position === state.position) return true;
    const paths = new Set(wanted.map(({ path }) => path.text));
    const harmless = state.changes?.filter(([number, path]) => number > position && !paths.has(path));
    return harmless?.length === state.position - position;
  }
}

export const totalSize = (rows: Map<string, SizedRow>): number =>
  [...rows.values()].reduce((sum, { size }) => sum + size, 0);
