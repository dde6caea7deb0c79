import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { Fetcher } from "../../server/dist/fetch/fetcher.js";
import { Scratch } from "../../server/dist/scratch.js";
import { readSettings } from "../../server/dist/settings.js";
import { newFolder } from "../support/plinth.ts";

/** Every name leads to the tests' own origins, and no real resolver is asked. */
const toLoopback = async () => ["127.0.0.1"];

export function newFetcher(env = {}, { lookup = toLoopback, capacity = 2 ** 30 } = {}) {
  const settings = readSettings({ PLINTH_FETCH_ALLOW: "127.0.0.1", PLINTH_FETCH_RETRIES: "0", ...env });
  const folder = newFolder();
  const fetcher = new Fetcher(settings.fetch, new Scratch(folder, capacity), settings.limits, lookup);
  onTestFinished(() => fetcher.close());
  async function get(url, request = {}, signal = new AbortController().signal) {
    const fetched = await fetcher.fetch({ url, field: "source.url", ...request }, signal);
    const bytes = fetched.body && readFileSync(fetched.body.path);
    await fetched.body?.remove();
    return { ...fetched, bytes, text: bytes?.toString() };
  }
  return { fetcher, get, files: () => (existsSync(folder) ? readdirSync(folder) : []) };
}

export async function fails(call, reason, metadata = {}) {
  const error = await call.then(
    () => ({ reason: "no error" }),
    (thrown) => thrown,
  );
  expect(error.reason, error.stack).toBe(reason);
  expect(error.metadata).toMatchObject(metadata);
  return error;
}
