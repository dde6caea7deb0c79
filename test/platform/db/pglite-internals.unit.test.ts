import { mkdtempSync, readFileSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { NodeFS } from "@electric-sql/pglite/nodefs";
import { afterAll, beforeEach, expect, test, vi } from "vitest";
import {
  cancelStatement,
  clockExtension,
  fileExtension,
  onCrash,
  ownWritesToggle,
  wasmUrl,
} from "../../../server/dist/platform/db/embedded/pglite-internals.js";

/** This takes several seconds unless it is stopped. */
const SLOW = `select count(*) from generate_series(1, 5000) a, generate_series(1, 5000) b
  where clock_timestamp() is not null`;

const write = (fd, _, bytes, position) => writeSync(fd, bytes, 0, bytes.length, position);
const hooks = {};
const resetHooks = () => void Object.assign(hooks, { onSetTimer() {}, onClockRead() {}, fsync() {}, write });
resetHooks();
beforeEach(resetHooks);

const folder = mkdtempSync(join(tmpdir(), "plinth-pglite-"));
const pglite = await PGlite.create({
  fs: new NodeFS(folder),
  startParams: [...PGlite.defaultStartParams.filter((param) => param !== "-F"), "-c", "wal_sync_method=fsync"],
  pgliteWasmModule: await WebAssembly.compile(readFileSync(wasmUrl())),
  extensions: { clock: clockExtension(hooks), files: fileExtension(hooks) },
});
afterAll(() => pglite.close().finally(() => rmSync(folder, { recursive: true })));
await pglite.exec("create table notes (id int)");

test("a commit writes and syncs the log through the hooks", async () => {
  Object.assign(hooks, { write: vi.fn(write), fsync: vi.fn() });
  await pglite.exec("insert into notes values (1)");
  const [fd] = hooks.write.mock.calls.findLast(([, path]) => path.includes("/pg_wal/"));
  expect(hooks.fsync).toHaveBeenCalledWith(fd, false);
});

test("a hook's error reaches PostgreSQL as its errno", async () => {
  hooks.write = (...args) => {
    if (args[1].includes("/base/")) throw Object.assign(new Error("full"), { code: "ENOSPC" });
    write(...args);
  };
  await expect(pglite.exec("create table more as select 1")).rejects.toMatchObject({ code: "53100" });
});

test("the timer's alarm can be delivered as the clock is read", async () => {
  let alarm = null;
  hooks.onSetTimer = (delayMs, fire) => {
    alarm = delayMs ? { time: Date.now() + delayMs, fire } : null;
  };
  hooks.onClockRead = (now) => {
    const due = alarm;
    if (!due || now < due.time) return;
    alarm = null;
    due.fire();
  };
  await expect(pglite.exec(`set local statement_timeout = 20; ${SLOW}`)).rejects.toThrow("statement timeout");
});

test("a running statement can be cancelled", async () => {
  let reads = 0;
  hooks.onClockRead = () => ++reads === 1000 && cancelStatement(pglite);
  await expect(pglite.exec(SLOW)).rejects.toThrow("user request");
});

test("a transaction's own writes can be hidden, and shown again", async () => {
  const hide = ownWritesToggle(pglite);
  const ids = async () => (await pglite.query("select id from notes")).rows;
  await pglite.exec("delete from notes; insert into notes values (1)");
  await pglite.exec("begin; update notes set id = 2");
  hide(true);
  const committed = await ids();
  hide(false);
  expect([committed, await ids()]).toEqual([[{ id: 1 }], [{ id: 2 }]]);
  await pglite.exec("rollback");
});

test("an abort in the main loop is a crash, and an ordinary error is none", async () => {
  const [step, exit, abort] = [pglite.Module._PostgresMainLoopOnce, vi.fn(), vi.fn()];
  pglite.Module._PostgresMainLoopOnce = () => abort(step());
  onCrash(pglite, exit);
  await expect(pglite.exec("select 1 / 0")).rejects.toThrow("division by zero");
  expect(exit).not.toHaveBeenCalled();
  abort.mockImplementationOnce(() => {
    throw new Error("Aborted()");
  });
  await pglite.exec("select 1");
  expect(exit).toHaveBeenCalledExactlyOnceWith(new Error("Aborted()"));
});
