import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";

/** Finds a way to run PostgreSQL on this machine, and returns `{ docker: true }`, `{ binaries }`, or undefined. */
export async function findPostgres() {
  const { getContainerRuntimeClient } = await import("testcontainers");
  if (await getContainerRuntimeClient().catch(() => undefined)) return { docker: true };
  const binaries = findBinaries();
  return binaries && { binaries };
}

/** Returns the folder of an installed PostgreSQL 15 or later, or undefined. */
export function findBinaries() {
  const debian = "/usr/lib/postgresql";
  const installed = existsSync(debian) ? readdirSync(debian).map((version) => join(debian, version, "bin")) : [];
  return [...process.env.PATH.split(delimiter), ...installed].find(
    (folder) =>
      ["initdb", "postgres"].every((program) => existsSync(join(folder, program))) &&
      Number(/\d+/.exec(execFileSync(join(folder, "postgres"), ["--version"]))) >= 15,
  );
}

/** Starts a throw-away server. Returns its URL and `stop`, or undefined if PostgreSQL is not available. */
export async function startPostgres({ durable = false } = {}) {
  const found = await findPostgres();
  if (!found) return undefined;
  if (!found.docker) return startLocal(found.binaries, { durable });
  const { PostgreSqlContainer } = await import("@testcontainers/postgresql");
  const container = await new PostgreSqlContainer("postgres:17").start();
  return { url: container.getConnectionUri(), stop: () => container.stop() };
}

export async function query(url, text, values) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** Makes an empty database on the server at `url`, and returns its URL. */
export async function createDatabase(url, options = "") {
  const name = `test_${randomBytes(6).toString("hex")}`;
  await query(url, `create database ${name} ${options}`);
  // This lets a test name the tables without their schema. A server sets its own search path.
  await query(url, `alter database ${name} set search_path = plinth, public`);
  return Object.assign(new URL(url), { pathname: name }).href;
}

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((done) => probe.close(done));
  return port;
}

/**
 * Starts an installed PostgreSQL. Besides `url` and `stop`, it returns `halt(signal)`, which stops the server but keeps
 * its data, and `resume`, which starts the server again unless it is running.
 */
export async function startLocal(binaries, { durable, parent = tmpdir(), port: wantedPort }) {
  const folder = mkdtempSync(join(parent, "plinth-postgres-"));
  // PostgreSQL refuses to run as root.
  const nobody = (flag) => Number(execFileSync("id", [flag, "nobody"]));
  const user = process.getuid?.() === 0 ? { uid: nobody("-u"), gid: nobody("-g") } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, stdio: "ignore" };
  const locale = process.platform === "linux" ? "C.UTF-8" : "en_US.UTF-8";
  const cluster = ["-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", `--locale=${locale}`, "--no-sync"];
  execFileSync(join(binaries, "initdb"), cluster, { ...options, stdio: "pipe" });

  const port = wantedPort ?? (await freePort());
  const flags = ["-D", "data", "-h", "127.0.0.1", "-p", port, "-k", "", ...(durable ? [] : ["-F"])];
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`;
  let server;
  let exited;
  const isRunning = () => server?.exitCode === null && !server.signalCode;
  async function halt(signal) {
    server.kill(signal);
    await exited;
  }
  async function stop() {
    await halt("SIGQUIT");
    rmSync(folder, { recursive: true, force: true });
  }
  async function resume() {
    for (let attempt = 0; attempt < 300; attempt++) {
      if (!isRunning()) {
        server = spawn(join(binaries, "postgres"), flags, options);
        exited = once(server, "exit");
      }
      if (await query(url, "select 1").catch(() => undefined)) return;
      await sleep(100);
    }
    await stop();
    throw new Error(`PostgreSQL from ${binaries} did not start.`);
  }
  await resume();
  return { url, stop, halt, resume };
}
