// Measures how long work on one site delays another site's calls, and how soon it stops when it is abandoned.
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { connect } from "../../sdk/dist/index.js";
import { ROOT_KEY } from "../../test/support/server-process.mjs";

const TARGET_MS = 1000;
const ABANDON_AFTER_MS = 500;
const ITEMS = "/Shops/main/Items";

const filterOf = ($case, value) => ({ kind: { $case, value } });
const contains = (text) => filterOf("condition", { field: "title", operator: "OPERATOR_CONTAINS", values: [text] });
const conditions = (count) => Array.from({ length: count }, (_, at) => contains(`absent${at}`));
const anyOf = (count) => filterOf("any", { filters: conditions(count) });
const noneOf = (count) => filterOf("all", { filters: conditions(count).map((one) => filterOf("negate", one)) });

async function drain(stream) {
  for await (const _ of stream);
}

async function* imported(count) {
  yield { objects: [{ path: "/Shops/main" }], mode: "IMPORT_MODE_REPLACE" };
  for (let first = 0; first < count; first += 1000) {
    const objects = Array.from({ length: Math.min(1000, count - first) }, (_, at) => {
      const code = first + at;
      const fields = {
        code,
        title: `Item ${code} of shelf ${code % 97}`,
        price: code % 997,
        about: "Plain. ".repeat(30),
      };
      return { path: `${ITEMS}/${code}`, fields };
    });
    yield { objects, mode: "IMPORT_MODE_REPLACE" };
  }
}

/** The order matters: each kind of work leaves the data that the next one needs. */
function kindsOfWork({ objectStore, installation, sites }, count) {
  const search = (request) => (options) => objectStore.search({ collection: ITEMS, ...request }, options);
  const aggregations = [{ kind: { $case: "sum", value: "price" } }, { kind: { $case: "countBy", value: "title" } }];
  const fields = [
    { name: "code", unique: true },
    { name: "title", wordsIndexed: true },
  ];
  const load = (options) => drain(objectStore.import(imported(count), options));
  return {
    import: load,
    "search, any of 200 texts": search({ filter: anyOf(200) }),
    "search, none of 200 texts, counted": search({ filter: noneOf(200), count: true }),
    "search through children": search({
      collection: "/Shops",
      filter: filterOf("child", { collection: "Items", filter: anyOf(199) }),
    }),
    "search, sorted and distinct": search({ orderBy: ["-price", "title"], distinct: "title", count: true }),
    aggregate: (options) => objectStore.aggregate({ collection: ITEMS, aggregations }, options),
    define: (options) => objectStore.defineCollection({ collection: ITEMS, fields }, options),
    export: (options) => drain(objectStore.export({ path: "/" }, options)),
    backup: (options) => drain(installation.backup({}, options)),
    "recursive delete": (options) => objectStore.deleteObject({ path: "/Shops/main", recursive: true }, options),
    "import, indexed": load,
    DeleteSite: (options) => sites.deleteSite({ name: "busy" }, options),
  };
}

async function timed(call) {
  const start = performance.now();
  await call();
  return performance.now() - start;
}

/** Repeats `call` until `work` has ended, and returns its longest time. */
async function longestDuring(work, call) {
  let isRunning = true;
  work.then(() => (isRunning = false));
  let longest = 0;
  for (; isRunning; await sleep(20)) longest = Math.max(longest, await timed(call));
  return longest;
}

/** Returns a function that waits until PostgreSQL runs no statement and has no open transaction. */
async function idleWaiter(stage, connectionString) {
  const client = new pg.Client({ connectionString });
  await client.connect();
  stage.defer(() => client.end());
  const busy = `select from pg_stat_activity where datname = current_database() and backend_type = 'client backend'
    and state <> 'idle' and pid <> pg_backend_pid()`;
  return async () => {
    while ((await client.query(busy)).rowCount) await sleep(10);
  };
}

async function measure(stage, settings, count) {
  const root = await stage.plinth(settings);
  await root.sites.createSite({ name: "busy" });
  const busy = connect({ address: root.address, key: ROOT_KEY, site: "busy", retries: 0 });
  stage.defer(() => busy.close());
  const { token } = await root.identity.startSession({});
  const { secret } = await root.sites.createApiKey({ scopes: ["identity:login"] });
  const visitor = connect({ address: root.address, key: secret, retries: 0 });
  stage.defer(() => visitor.close());
  const check = () => visitor.identity.checkSession({ token });
  const write = (site) => site.objectStore.putObject({ path: "/Notes/1", fields: {} }).catch(() => {});
  // On the embedded database, a write to the same site waits for every kind of long work.
  const url = settings.PLINTH_DATABASE_URL;
  const untilStopped = url ? await idleWaiter(stage, url) : () => write(busy);

  const row = (label, ...cells) =>
    console.log(`  ${label.padEnd(36)}${cells.map((cell) => cell.padStart(16)).join("")}`);
  const judged = (ms) => `${Math.round(ms)} ms${ms > TARGET_MS ? " MISSED" : ""}`;
  row("", "takes", "CheckSession", "other's write", "stops in");
  for (const [label, work] of Object.entries(kindsOfWork(busy, count))) {
    const caller = new AbortController();
    const abandoned = work({ signal: caller.signal }).catch(() => {});
    const hasEnded = await Promise.race([abandoned.then(() => true), sleep(ABANDON_AFTER_MS)]);
    caller.abort();
    const stopMs = await timed(untilStopped);
    if (hasEnded) {
      row(label, `< ${ABANDON_AFTER_MS} ms`);
      continue;
    }
    let failure = "";
    const took = timed(() => work({}).catch((error) => (failure = `  ${error.reason ?? error.message}`)));
    const [checkMs, writeMs] = await Promise.all([longestDuring(took, check), longestDuring(took, () => write(root))]);
    row(
      label,
      `${((await took) / 1000).toFixed(1)} s`,
      judged(checkMs),
      `${Math.round(writeMs)} ms`,
      judged(stopMs),
      failure,
    );
  }
  await root.stop();
}

export async function run(stage, options) {
  const count = Number(options["busy-objects"]);
  console.log(
    `  ${count} objects. The longest calls of another site, and how soon abandoned work stops; the target is ${TARGET_MS} ms.`,
  );
  console.log("  The embedded database");
  await measure(stage, {}, count);
  const postgres = await stage.postgres();
  if (!postgres) return console.log("  Skipped: there is no PostgreSQL.");
  console.log("  PostgreSQL");
  await measure(stage, postgres, count);
}
