import type { Fragment } from "../../../platform/db/sql/fragments.js";
import { KEY_CHARACTERS, Path } from "../paths.js";
import type { Candidates } from "../query/candidates.js";
import type { Ranking } from "./ranking/ranking.js";

export const keyOfPath = (path: string): string => (path.length <= KEY_CHARACTERS ? path : Path.trusted(path).key);

/** The objects whose texts match, before any filter or rule. */
export class TextMatches implements Candidates {
  constructor(
    readonly ranking: Ranking,
    readonly areLive: boolean,
    readonly isCurrent: Fragment,
  ) {}

  get size(): number {
    return this.ranking.size;
  }

  async *keys(): AsyncIterable<string[]> {
    for await (const paths of this.ranking.paths()) yield paths.map(keyOfPath);
  }

  async among(paths: string[]): Promise<this> {
    return new TextMatches(await this.ranking.among(paths), this.areLive, this.isCurrent) as this;
  }
}
