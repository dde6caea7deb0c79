import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { freePort, query } from "./postgres.mjs";

const program = [...process.env.PATH.split(delimiter), "/usr/sbin"]
  .map((folder) => join(folder, "pgbouncer"))
  .find(existsSync);
if (!program && process.env.REQUIRE_PGBOUNCER) throw new Error("REQUIRE_PGBOUNCER is set, but there is no pgbouncer.");
export const hasPgbouncer = Boolean(program);

/** Starts a PgBouncer for this test in front of the database at `url`, and returns the URL that leads through it. */
export async function startPgbouncer(url, settings = {}) {
  const { hostname, port: serverPort, username, password } = new URL(url);
  const folder = mkdtempSync(join(tmpdir(), "plinth-pgbouncer-"));
  chmodSync(folder, 0o755);
  const port = await freePort();
  const all = { listen_addr: "127.0.0.1", listen_port: port, unix_socket_dir: "", auth_type: "any", ...settings };
  const lines = [
    "[databases]",
    `* = host=${hostname} port=${serverPort} user=${username} ${password && `password=${password}`}`,
    "[pgbouncer]",
    ...Object.entries(all).map(([name, value]) => `${name} = ${value}`),
  ];
  writeFileSync(join(folder, "pgbouncer.ini"), lines.join("\n"));
  // PgBouncer refuses to run as root.
  const user = process.getuid?.() === 0 ? ["-u", "nobody"] : [];
  const child = spawn(program, [...user, "pgbouncer.ini"], { cwd: folder, stdio: "ignore" });
  const exited = once(child, "exit");
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await exited;
    rmSync(folder, { recursive: true, force: true });
  });
  const pooled = Object.assign(new URL(url), { hostname: "127.0.0.1", port }).href;
  await expect.poll(() => query(pooled, "select 1 as n")).toEqual([{ n: 1 }]);
  return pooled;
}
