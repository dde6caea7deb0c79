import { randomBytes } from "node:crypto";
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { connect } from "plinth-sdk";
import { expect, inject, onTestFinished } from "vitest";
import { openClients } from "./clients.ts";
import { createDatabase } from "./postgres.mjs";
import { listObjects, newPrefix, untilWritable } from "./s3.mjs";
import { launchServer, ROOT_KEY } from "./server-process.mjs";

export { ROOT_KEY };
export const { address: sharedAddress, settings: sharedSettings, scratch, postgresUrl, s3Url } = inject("stage");
if (s3Url) await untilWritable(s3Url);

/** Returns an SDK client, by default with the root key on the shared server. */
export function client(options = {}) {
  const settings = { address: sharedAddress, key: ROOT_KEY, retries: 0, ...options };
  const plinth = { ...connect(settings), ...settings };
  openClients.add(plinth);
  return plinth;
}

export const uniqueName = () => `s${randomBytes(6).toString("hex")}`;

/** Makes an empty site, and returns the root key's client for it. */
export async function newSite(address = sharedAddress) {
  const site = uniqueName();
  await client({ address }).sites.createSite({ name: site });
  return client({ address, site });
}

/** Makes a key, and returns its client, with the key's `id`. */
export async function newKey(owner, scopes, more = {}) {
  const { apiKey, secret } = await owner.sites.createApiKey({ scopes, ...more });
  return { ...client({ address: owner.address, key: secret }), id: apiKey.id };
}

export function newFolder() {
  const folder = mkdtempSync(join(scratch, "own-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Returns the settings for an empty prefix on S3, or no settings if this run keeps its blobs on disk. */
export const newS3Prefix = () => (s3Url ? newPrefix(s3Url) : {});

/** Lists the `key` and `size` of each blob of a server with these settings, on disk or on S3, sorted by key. */
export async function storedFiles(settings = sharedSettings) {
  const files = settings.PLINTH_S3_URL
    ? await listObjects(s3Url, `${settings.PLINTH_S3_URL.split("/").at(-1)}/`)
    : filesUnder(join(settings.PLINTH_DATA_DIR, "blobs"));
  return files.sort((a, b) => (a.key < b.key ? -1 : 1));
}

export function filesUnder(folder) {
  return (existsSync(folder) ? readdirSync(folder, { recursive: true }) : []).flatMap((key) => {
    const found = statSync(join(folder, key), { throwIfNoEntry: false });
    return found?.isFile() ? { key, size: found.size } : [];
  });
}

/** Returns the settings for an empty database and blob storage. With `forFile`, they outlast the current test. */
export async function newStorage({ forFile = false } = {}) {
  const folder = forFile ? mkdtempSync(join(scratch, "file-")) : newFolder();
  if (postgresUrl)
    return { PLINTH_DATA_DIR: folder, PLINTH_DATABASE_URL: await createDatabase(postgresUrl), ...newS3Prefix() };
  cpSync(join(scratch, "template"), folder, { recursive: true });
  return { PLINTH_DATA_DIR: folder };
}

/** Starts a server for this test alone, with `root` as its client. Pass another server's `settings` to share its data. */
export async function ownServer(env = {}, options = {}) {
  const storage = env.PLINTH_DATA_DIR ? {} : await newStorage();
  const server = await launchServer({ PLINTH_LOG_LEVEL: "debug", ...storage, ...env }, options);
  onTestFinished(() => server.stop("SIGKILL"));
  return { ...server, root: client({ address: server.address }) };
}

/** Asserts that a call fails for a reason, given without its prefix, and returns the error. */
export async function refused(call, reason, metadata = {}) {
  const error = await Promise.resolve(call).then(
    () => ({ reason: "no error" }),
    (thrown) => thrown,
  );
  expect(error.reason, error.message).toBe(`ERROR_REASON_${reason}`);
  expect(error.metadata).toMatchObject(metadata);
  return error;
}
