// This load watches the whole site, and resumes the Watch after every failure.
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { until } from "../wait.mjs";
import { exportAll } from "./objects.mjs";

export function watch({ plinth, ledger }) {
  const changes = [];
  const closing = new AbortController();
  let resumeToken;

  async function follow() {
    const { signal } = closing;
    while (!signal.aborted) {
      try {
        for await (const response of plinth.objectStore.watch({ path: "/", resumeToken }, { signal })) {
          ({ resumeToken } = response);
          if (response.change) changes.push(response.change.object);
        }
      } catch (error) {
        if (!signal.aborted) ledger.judge("watch", error);
      }
      await sleep(100);
    }
  }

  async function prepare() {
    void follow();
    if (!(await until(() => resumeToken))) throw new Error("The Watch did not start.");
  }

  async function check() {
    const { object: last } = await plinth.objectStore.putObject({ path: "/Marks/end", increments: { n: 1 } });
    if (!(await until(() => changes.at(-1)?.etag === last.etag))) ledger.problems.push("the Watch did not catch up");
    ledger.problems.push(...problemsOfWatch(changes, await exportAll(plinth, "/"), ledger));
  }

  return { steps: {}, prepare, check, changes, close: () => closing.abort() };
}

function* problemsOfWatch(changes, stored, ledger) {
  const [replayed, versions] = [new Map(), new Set()];
  let [latestSentAt, count, accountChanges] = [0, 0, 0];
  for (const { path, etag, fields } of changes) {
    if (versions.has(`${path} ${etag}`)) yield `the Watch saw ${path} twice`;
    versions.add(`${path} ${etag}`);
    replayed.set(path, fields);
    if (path.startsWith("/Accounts/")) accountChanges++;
    if (path === "/Counters/c") {
      if (fields.n !== count + 1) yield `the Watch saw the counter go from ${count} to ${fields.n}`;
      count = fields.n;
    }
    const write = ledger.writes.get("put")?.get(path) ?? ledger.writes.get("commit")?.get(path);
    if (write?.acknowledgedAt < latestSentAt) yield `the Watch saw ${path} after a later write`;
    latestSentAt = Math.max(latestSentAt, write?.sentAt ?? 0);
  }
  for (const path of new Set([...stored.keys(), ...replayed.keys()]))
    if (path !== "/" && !isDeepStrictEqual(stored.get(path), replayed.get(path)))
      yield `the Watch and the store differ on ${path}`;
  const transfers = [...stored.keys()].filter((path) => path.startsWith("/Transfers/")).length;
  if (accountChanges !== 2 * transfers) yield `the Watch saw ${accountChanges} sides of ${transfers} transfers`;
}
