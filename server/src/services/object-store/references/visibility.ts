import { usersOf } from "../../../api/caller.js";
import { Access } from "../access/access.js";
import { type HopTester, passes, passesHop } from "../access/evaluate.js";
import { hopsIn, NOTHING } from "../access/predicates.js";
import type { Path } from "../paths.js";
import { EVERYTHING } from "../query/filter.js";
import type { ReferenceSession } from "./session.js";

/**
 * Returns the paths at which there is an object that the session's caller may read. A user can always see that their
 * own object exists. It runs no statement for preloaded objects, unless a rule reads other objects.
 */
export async function visibleAmong(
  session: ReferenceSession,
  paths: Path[],
  allowExpired = false,
): Promise<Set<string>> {
  const { caller, catalog, limits, siteId } = session;
  const access = new Access(caller, catalog, limits);
  const tests = paths.map((path) => ({
    path,
    predicate: usersOf(caller?.actingFor).some((user) => user.path === path.text)
      ? EVERYTHING
      : access.readable(path.up),
  }));
  await session.preload(
    tests.flatMap(({ path, predicate }) => ([EVERYTHING, NOTHING].includes(predicate) ? [] : path)),
  );
  await session.preloadExistence(tests.flatMap(({ path, predicate }) => (predicate === EVERYTHING ? path : [])));
  const testHop: HopTester = async (hop, version) =>
    passesHop(await session.readerOf(hopsIn(hop).map(({ collection }) => collection)), siteId, hop, version);
  const visible = new Set<string>();
  for (const { path, predicate } of tests) {
    if (predicate === EVERYTHING) {
      if (await session.exists(path, allowExpired)) visible.add(path.text);
    } else if (predicate !== NOTHING) {
      const row = await session.get(path);
      if (row && (await passes(predicate, row, testHop))) visible.add(path.text);
    }
  }
  return visible;
}
