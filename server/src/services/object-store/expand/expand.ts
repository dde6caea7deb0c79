// Finds the targets of a response's objects, level by level, with one statement for each level.
//
// Each target is charged to the first object that leads to it. Where the targets exceed a limit, the response keeps
// only the objects before the one that is charged, so that a result page ends early.
import { type Limits, limitExceeded } from "../../../api/limits.js";
import { wireSize } from "../../../api/wire-size.js";
import type { Access } from "../access/access.js";
import type { Fields, ObjectRow } from "../objects.js";
import { Path } from "../paths.js";
import type { Predicate } from "../query/filter.js";
import { ownPause } from "../search/pause.js";
import { type LevelLoader, totalSize } from "./load.js";
import { chosenFields, type ExpandNode } from "./plan.js";

/** Turns a row into what a response holds, with the fields that `project` keeps. */
export type Present<Item> = (row: ObjectRow, project: (fields: Fields) => Fields) => Item;

export interface ExpandContext<Item> {
  present: Present<Item>;
  loader: LevelLoader;
  limits: Limits;
  access: Access;
  /** If this is set, the response may leave out all objects but the first. It gives the size of the token after one. */
  tokenBytes?(row: ObjectRow): number;
}

export interface Expanded<Item> {
  objects: Item[];
  included: Item[];
}

interface Target {
  path: Path;
  /** This is the index of the first object that leads to the target. */
  owner: number;
  nodes: ExpandNode[];
  row?: ObjectRow;
}

/** A visit is one way to reach an object, whose references the next level follows. */
interface Visit {
  target: Pick<Target, "path" | "row">;
  node: ExpandNode;
  owner: number;
}

export const expandObjects = <Item>(
  rows: ObjectRow[],
  plan: ExpandNode,
  context: ExpandContext<Item>,
): Promise<Expanded<Item>> => new Expander(rows, plan, context).run();

class Expander<Item> {
  private readonly targets = new Map<string, Target>();
  private readonly predicates = new Map<string, Predicate>();
  /** The response holds this many of the objects. */
  private kept: number;

  constructor(
    private readonly rows: ObjectRow[],
    private readonly plan: ExpandNode,
    private readonly context: ExpandContext<Item>,
  ) {
    this.kept = rows.length;
  }

  async run() {
    let visits: Visit[] = this.rows.map((row, owner) => ({
      target: { path: Path.trusted(row.path), row },
      node: this.plan,
      owner,
    }));
    while (visits.length) {
      const level = await this.follow(visits);
      this.limitCount();
      await this.load(level.added.filter(({ owner }) => owner < this.kept));
      visits = level.visits;
    }
    return this.response();
  }

  /** Lists the next level's visits and its new targets, both in the order of their owners. */
  private async follow(from: Visit[]): Promise<{ visits: Visit[]; added: Target[] }> {
    const pause = ownPause();
    const [visits, added]: [Visit[], Target[]] = [[], []];
    for (const { target: source, node: parent, owner } of from) {
      if (owner >= this.kept || added.length > this.context.limits.included_objects) break;
      if (!source.row) continue;
      // Finding the links of rich text means parsing it.
      const paused = pause();
      if (paused) await paused;
      for (const node of parent.children) {
        for (const path of node.targets(source.path, source.row.fields)) {
          let target = this.targets.get(path.text);
          if (!target) {
            target = { path, owner, nodes: [] };
            this.targets.set(path.text, target);
            added.push(target);
          } else if (target.nodes.includes(node)) continue;
          else if (target.owner >= this.kept) added.push(target);
          target.owner = Math.min(target.owner, owner);
          target.nodes.push(node);
          if (node.children.length) visits.push({ target, node, owner });
        }
      }
    }
    return { visits, added };
  }

  /** Ids are counted, and not the objects that they lead to, so the limit tells nothing of what may not be read. */
  private limitCount(): void {
    const max = this.context.limits.included_objects;
    if (this.targets.size <= max) return;
    const targets = this.keptTargets();
    const excess = targets[max];
    if (excess) this.endBefore(excess.owner, "included_objects", targets.length, "the number of targets of expand");
  }

  private async load(targets: Target[]): Promise<void> {
    if (!targets.length) return;
    const { loader, limits } = this.context;
    const wanted = targets.map(({ path, nodes }) => ({ path, readable: this.readable(nodes[0] as ExpandNode) }));
    // The database sees only the size before projection, so chosen fields get a larger budget.
    const limit = targets.some(({ nodes }) => nodes[0]?.chosen) ? "batch_bytes" : "expanded_bytes";
    const rows = await loader.load(wanted, limits[limit]);
    const bytes = totalSize(rows);
    for (const target of targets) {
      const row = rows.get(target.path.text);
      if (row?.fields === null) this.endBefore(target.owner, limit, bytes, "the size of the targets of expand");
      else target.row = row as ObjectRow | undefined;
    }
  }

  private readable({ collection }: ExpandNode): Predicate {
    const predicate = this.predicates.get(collection.text) ?? this.context.access.readable(collection);
    this.predicates.set(collection.text, predicate);
    return predicate;
  }

  private response() {
    const { limits, tokenBytes, present } = this.context;
    const targets = this.keptTargets();
    const [objects, included]: [Item[], Item[]] = [[], []];
    let [bytes, next] = [0, 0];
    for (const [at, row] of this.rows.slice(0, this.kept).entries()) {
      const added = [present(row, (fields) => chosenFields(fields, [this.plan]))];
      for (; targets[next]?.owner === at; next++) {
        const { row: found, nodes } = targets[next] as Target;
        if (found) added.push(present(found, (fields) => chosenFields(fields, nodes)));
      }
      bytes += wireSize(added);
      const total = bytes + (tokenBytes?.(row) ?? 0);
      if (total > limits.expanded_bytes) {
        this.endBefore(at, "expanded_bytes", Math.ceil(total), "the size of the objects and their targets");
        break;
      }
      for (const [index, object] of added.entries()) (index ? included : objects).push(object);
    }
    return { objects, included };
  }

  private keptTargets(): Target[] {
    return [...this.targets.values()].filter(({ owner }) => owner < this.kept).sort((a, b) => a.owner - b.owner);
  }

  /** Ends the response before an object, or fails if that object cannot be left out. */
  private endBefore(owner: number, limit: keyof Limits, actual: number, what: string): void {
    const { limits, tokenBytes } = this.context;
    if (!owner || !tokenBytes) throw limitExceeded(limit, limits[limit], actual, what);
    this.kept = Math.min(this.kept, owner);
  }
}
