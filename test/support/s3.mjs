import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { AwsClient } from "aws4fetch";
import { freePort } from "./postgres.mjs";

const PARTS = ["master", "volume", "filer", "s3"];
const ACCESS_KEY = "access-key-of-the-tests";
const SECRET_KEY = "s3-secret-of-the-tests-0123456789";

function send(url, options) {
  const client = new AwsClient({ accessKeyId: ACCESS_KEY, secretAccessKey: SECRET_KEY, service: "s3", retries: 0 });
  return client.fetch(url, { signal: AbortSignal.timeout(40_000), ...options });
}

/** Starts a throw-away SeaweedFS with one bucket. Returns the bucket's URL and `stop`, or undefined without `weed`. */
export async function startS3() {
  const weed = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "weed"))
    .find(existsSync);
  if (!weed && process.env.REQUIRE_S3) throw new Error("REQUIRE_S3 is set, but SeaweedFS's weed is not on the PATH.");
  if (!weed) return undefined;

  const folder = mkdtempSync(join(tmpdir(), "plinth-s3-"));
  const credentials = [{ accessKey: ACCESS_KEY, secretKey: SECRET_KEY }];
  const identities = [{ name: "tests", credentials, actions: ["Admin", "Read", "Write", "List"] }];
  writeFileSync(join(folder, "s3.json"), JSON.stringify({ identities }));
  const ports = {};
  for (const name of PARTS.flatMap((part) => [`${part}.port`, `${part}.port.grpc`])) {
    while (!ports[name]) {
      const port = await freePort();
      if (!Object.values(ports).includes(port)) ports[name] = port;
    }
  }
  const flags = Object.entries({
    ...ports,
    dir: folder,
    ip: "127.0.0.1",
    "ip.bind": "127.0.0.1",
    "master.telemetry": false,
    // Alone, it holds no election.
    "master.peers": "none",
    "master.volumeSizeLimitMB": 256,
    "volume.max": 64,
    "volume.minFreeSpace": 0,
    "filer.localSocket": join(folder, "filer.sock"),
    s3: true,
    "s3.config": join(folder, "s3.json"),
    "s3.iam": false,
    "s3.localSocket": join(folder, "s3.sock"),
    "s3.port.iceberg": 0,
  }).map(([name, value]) => `-${name}=${value}`);
  // With none of the user's environment, SeaweedFS finds no proxy, credentials or settings of theirs.
  const env = { HOME: folder, TMPDIR: folder, WEED_MASTER_VOLUME_GROWTH_COPY_1: "1" };
  const options = { cwd: folder, env, stdio: ["ignore", "ignore", "pipe"] };
  const server = spawn(weed, ["-logtostderr", "server", ...flags], options);
  let log = "";
  server.stderr.on("data", (text) => {
    log = (log + text).slice(-2000);
  });
  const exited = once(server, "exit");
  async function stop() {
    server.kill("SIGKILL");
    await exited;
    rmSync(folder, { recursive: true, force: true });
    // No flag changes where SeaweedFS puts these sockets.
    for (const part of PARTS) rmSync(`/tmp/seaweedfs-${part}-grpc-${ports[`${part}.port.grpc`]}.sock`, { force: true });
  }

  const url = `http://127.0.0.1:${ports["s3.port"]}/plinth`;
  for (const deadline = Date.now() + 60_000; Date.now() < deadline && server.exitCode === null; await sleep(100)) {
    const made = await send(url, { method: "PUT" }).catch(() => undefined);
    if (made?.ok) return { url, stop };
  }
  await stop();
  throw new Error(`SeaweedFS did not start:\n${log}`);
}

/**
 * SeaweedFS 4.18 takes one write, and holds the others until it is 15 seconds old. Test files wait for that, and the
 * set-up does not, so that other tests run meanwhile.
 */
export async function untilWritable(bucketUrl) {
  const response = await send(`${bucketUrl}/ready`, { method: "PUT", body: "ready" });
  if (!response.ok) throw new Error(`S3 takes no writes: ${await response.text()}`);
}

/** Returns a server's settings for a new, empty prefix of the bucket. */
export const newPrefix = (bucketUrl) => ({
  PLINTH_S3_URL: `${bucketUrl}/${randomBytes(6).toString("hex")}`,
  PLINTH_S3_ACCESS_KEY_ID: ACCESS_KEY,
  PLINTH_S3_SECRET_ACCESS_KEY: SECRET_KEY,
});

/** Lists the key, without the prefix, and the size of each object under a prefix of the bucket. */
export async function listObjects(bucketUrl, prefix) {
  const objects = [];
  for (let more = {}; more; ) {
    const response = await send(`${bucketUrl}?${new URLSearchParams({ "list-type": 2, prefix, ...more })}`);
    const xml = await response.text();
    if (!response.ok) throw new Error(`S3 did not list ${prefix}: ${xml}`);
    for (const [, key, size] of xml.matchAll(/<Key>(.*?)<\/Key>.*?<Size>(\d+)</gs))
      if (!key.endsWith("/")) objects.push({ key: key.slice(prefix.length), size: Number(size) });
    const token = /<NextContinuationToken>(.+?)</.exec(xml)?.[1];
    more = token && { "continuation-token": token };
  }
  return objects;
}
