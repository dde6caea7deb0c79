import { spawnSync } from "node:child_process";
import { chownSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { hasOpenssl, selfSigned } from "../../support/certificates.ts";
import { newFolder, ownServer } from "../../support/plinth.ts";
import { findBinaries, query, startLocal } from "../../support/postgres.mjs";
import { clientProgram, open } from "./support.ts";

const binaries = findBinaries();
const MODES = ["", "disable", "allow", "prefer", "require", "verify-ca", "verify-full"];
const IS_ENCRYPTED = "select ssl from pg_stat_ssl where pid = pg_backend_pid()";

/** `hba` is the one kind of connection that the server lets in. Its certificate names `name`, if it has one. */
async function startServer(hba, name, options = "") {
  const server = await startLocal(binaries, {});
  onTestFinished(() => server.stop());
  const [{ data_directory: folder }] = await query(server.url, "show data_directory");
  const { uid, gid } = statSync(folder);
  function save(file, bytes) {
    writeFileSync(join(folder, file), bytes, { mode: 0o600 });
    chownSync(join(folder, file), uid, gid);
  }
  const { key, cert } = selfSigned(name || "DNS:unused.invalid");
  save("server.key", key);
  save("server.crt", cert);
  // The test's own connections use another database.
  save("pg_hba.conf", `host postgres all all trust\n${hba} all all all trust ${options}\n`);
  save("postgresql.auto.conf", `ssl = ${name ? "on" : "off"}\nssl_ca_file = 'server.crt'\n`);
  await query(server.url, "create database shop");
  await server.halt("SIGINT");
  await server.resume();
  const files = { sslrootcert: saved(cert), sslcert: saved(cert), sslkey: saved(key) };
  return {
    files,
    urlWith: (parameters) => `${server.url.replace(/postgres$/, "shop")}?${new URLSearchParams(parameters)}`,
  };
}

function saved(bytes) {
  const path = join(newFolder(), "file.pem");
  writeFileSync(path, bytes, { mode: 0o600 });
  return path;
}

function byPsql(url) {
  const { status, stdout } = spawnSync(clientProgram(binaries, "psql"), [url, "-XAtc", IS_ENCRYPTED], {
    encoding: "utf8",
  });
  return status ? "refused" : { t: "encrypted", f: "plain" }[stdout.trim()];
}

async function byPlinth(url) {
  const opened = await open(url).catch((error) => void expect(error.message).toContain("PLINTH_DATABASE_URL"));
  if (!opened) return "refused";
  const [{ ssl }] = await opened.run(IS_ENCRYPTED).finally(() => opened.database.close());
  return ssl ? "encrypted" : "plain";
}

describe.runIf(binaries && hasOpenssl)("sslmode", () => {
  test.each([
    ["host", ""],
    ["host", "IP:127.0.0.1"],
    ["hostssl", "DNS:elsewhere.invalid"],
    ["hostnossl", "IP:127.0.0.1"],
  ])("means what it means to psql, on a server that lets in %s with a certificate for %j", async (hba, name) => {
    const { files, urlWith } = await startServer(hba, name);
    const authorities = { none: undefined, own: files.sslrootcert, other: saved(selfSigned("DNS:other.invalid").cert) };
    const [ours, theirs] = [{}, {}];
    for (const sslmode of MODES) {
      for (const [authority, sslrootcert] of Object.entries(authorities)) {
        const url = urlWith({ ...(sslmode && { sslmode }), ...(sslrootcert && { sslrootcert }) });
        theirs[`${sslmode} ${authority}`] = byPsql(url);
        ours[`${sslmode} ${authority}`] = await byPlinth(url);
      }
    }
    expect(ours).toEqual(theirs);
    expect(Object.values(ours)).toContain("refused");
    expect(new Set(Object.values(ours)).size).toBeGreaterThan(1);
  });

  test("a server with a client certificate is ready, and its statements can be cancelled", async () => {
    const { files, urlWith } = await startServer("hostssl", "IP:127.0.0.1", "clientcert=verify-ca");
    await expect(open(urlWith({ sslmode: "require" }))).rejects.toThrow(/client certificate/);
    const url = urlWith({ sslmode: "verify-full", ...files });
    const server = await ownServer({ PLINTH_DATA_DIR: newFolder(), PLINTH_DATABASE_URL: url });
    expect((await fetch(`${server.httpUrl}/readyz`)).status).toBe(200);

    const { database, run } = await open(url);
    onTestFinished(() => database.close());
    const startedAt = performance.now();
    const sleep = run("select pg_sleep(600)", database.of(1, { signal: AbortSignal.timeout(500) }).sql);
    await expect(sleep).rejects.toMatchObject({ name: "TimeoutError" });
    expect(performance.now() - startedAt).toBeLessThan(15_000);
  });

  test("a mistake in the URL is named", async () => {
    const { urlWith } = await startServer("host", "");
    await expect(open(urlWith({ sslmode: "required" }))).rejects.toThrow(/sslmode "required", which is not one of/);
    await expect(open(urlWith({ sslmode: "verify-ca" }))).rejects.toThrow(/needs the authority's file/);
    await expect(open(urlWith({ sslrootcert: join(newFolder(), "none") }))).rejects.toThrow(
      /sslrootcert that cannot be read/,
    );
    await expect(open(urlWith({ sslmode: "require" }))).rejects.toThrow(/does not support SSL/);
  });
});
