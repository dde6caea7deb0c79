// Measures what 10,000 idle watchers cost a server, beside the same server with none.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "../../sdk/dist/index.js";
import { ROOT_KEY } from "../../test/support/server-process.mjs";
import { compare, median, report, reportRatio, residentMegabytes } from "./measure.mjs";

const WATCHERS = 10_000;
const CONNECTIONS = 20;
/** This is longer than the heartbeat interval, so that it includes one heartbeat of each watcher. */
const IDLE_MS = 35_000;
const WRITERS = 8;
const SETTINGS = { PLINTH_METRICS_ADDRESS: "127.0.0.1:0", PLINTH_OPEN_STREAMS: String(3 * WATCHERS) };

export async function run(stage, { rounds }) {
  await measure(stage, "embedded", async () => ({}), rounds);
  if (await stage.postgres()) await measure(stage, "PostgreSQL", () => stage.postgres(), rounds);
}

async function measure(stage, label, newStorage, rounds) {
  console.log(` ${label}`);
  const watched = await stage.plinth({ ...SETTINGS, ...(await newStorage()) });
  const unwatched = await stage.plinth({ ...SETTINGS, ...(await newStorage()) });
  const clients = Array.from({ length: CONNECTIONS }, () =>
    connect({ address: watched.address, key: ROOT_KEY, retries: 0 }),
  );
  for (const client of clients) stage.defer(() => client.close());

  const first = await timed(watched, "opening 10,000 watches", () =>
    watchAll(clients, (at) => ({ path: `/Quiet/${at}` })),
  );
  const idle = await Promise.all([watched, unwatched].map((server) => statementsDuring(server, () => sleep(IDLE_MS))));
  const megabytes = residentMegabytes(watched.pid) - residentMegabytes(unwatched.pid);
  report("memory for each watcher", (megabytes * 1024) / WATCHERS, " KB");
  report("idle, statements with 10,000 watchers", idle[0] / (IDLE_MS / 1000), "/s");
  report("idle, statements with none", idle[1] / (IDLE_MS / 1000), "/s");

  const putting = (server) => (count) =>
    server.objectStore.putObject({ path: `/Other/${count % 100}`, fields: { count } });
  const rates = await compare(
    { watched: putting(watched), unwatched: putting(unwatched) },
    { callers: WRITERS, rounds: Math.min(rounds, 5) },
  );
  report("unrelated puts with 10,000 watchers", rates.watched, "/s");
  report("unrelated puts with none", rates.unwatched, "/s");
  reportRatio("puts with watchers against none", rates.watched / rates.unwatched, { min: 0.8 });

  const delays = [];
  for (const [at, watcher] of first.watchers.slice(0, 50).entries()) {
    await sleep(50);
    const start = performance.now();
    await Promise.all([watcher.nextChange(), watched.objectStore.putObject({ path: `/Quiet/${at}` })]);
    delays.push(performance.now() - start);
  }
  report("from the start of a put to its one watcher", median(delays), " ms");
  await first.end();

  const resumed = await timed(watched, "resuming all from before those puts", () =>
    watchAll(clients, (at) => ({ path: `/Quiet/${at}`, resumeToken: first.watchers[at].firstToken })),
  );
  await resumed.end();

  const shared = await watchAll(clients, () => ({ path: "/Shared" }));
  await timed(watched, "one change to all 10,000", () =>
    Promise.all([
      ...shared.watchers.map((one) => one.nextChange()),
      watched.objectStore.putObject({ path: "/Shared/1" }),
    ]),
  );
  await shared.end();
  await Promise.all([watched.stop(), unwatched.stop()]);
}

/** Opens the watches, and reads them in the background. `end` fails if any of them has ended by itself. */
async function watchAll(clients, requestOf) {
  const failures = [];
  async function open(at) {
    const ending = new AbortController();
    const { signal } = ending;
    const stream = clients[at % CONNECTIONS].objectStore.watch(requestOf(at), { signal })[Symbol.asyncIterator]();
    const firstToken = (await stream.next()).value.resumeToken;
    let onChange = () => {};
    const nextChange = () =>
      new Promise((resolve) => {
        onChange = resolve;
      });
    const ended = (async () => {
      for (;;) if ((await stream.next()).value.change) onChange();
    })().catch((error) => signal.aborted || failures.push(error.message));
    return { firstToken, nextChange, ending, ended };
  }
  const watchers = await Promise.all(Array.from({ length: WATCHERS }, (_, at) => open(at)));
  async function end() {
    assert.deepEqual(failures, []);
    for (const { ending } of watchers) ending.abort();
    await Promise.all(watchers.map(({ ended }) => ended));
    await sleep(1000);
  }
  return { watchers, end };
}

/** Counts a transaction as one statement. */
async function statementsDuring({ metricsUrl }, work) {
  const count = async () =>
    Number(/^plinth_database_wait_seconds_count (\d+)/m.exec(await (await fetch(metricsUrl)).text())[1]);
  const before = await count();
  await work();
  return (await count()) - before;
}

async function timed(server, label, work) {
  let result;
  const statements = await statementsDuring(server, async () => {
    const start = performance.now();
    result = await work();
    report(label, performance.now() - start, " ms");
  });
  report("  statements meanwhile", statements, "");
  return result;
}
