import { once } from "node:events";
import { createServer, request } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { openFileStore } from "../../../server/dist/platform/blobs/open.js";
import { newFolder, newS3Prefix } from "../../support/plinth.ts";

/** An empty FileStore of the kind under test, with its `settings`. */
export async function newStore(env = {}, log = { warn() {} }) {
  const settings = { PLINTH_DATA_DIR: newFolder(), ...newS3Prefix(), ...env };
  const store = await openFileStore(readSettings(settings), log);
  onTestFinished(() => store.close());
  return { ...store, settings };
}

export const readAll = async (store, key, start = 0, end = 2 ** 31) => buffer(await store.read(key, start, end));

/**
 * A way to a new prefix of the tests' S3 that can be made to fail. Each request takes the next of `faults`, or else
 * `always`; without either it passes.
 */
export async function faultyS3() {
  const prefix = newS3Prefix();
  const url = new URL(prefix.PLINTH_S3_URL);
  const target = { host: url.hostname, port: url.port };
  const way = { faults: [], always: undefined, requests: [], settings: prefix };
  const server = createServer(async (incoming, response) => {
    const { method, url: path, headers } = incoming;
    way.requests.push({ method, headers });
    const fault = way.faults.shift() ?? way.always ?? pass;
    const body = await buffer(incoming).catch(() => undefined);
    async function forward() {
      const [answer] = await once(request({ ...target, method, path, headers }).end(body), "response");
      const bytes = await buffer(answer);
      response.writeHead(answer.statusCode, answer.headers);
      return bytes;
    }
    if (body) await fault({ response, headers, body, forward });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  url.port = server.address().port;
  way.settings = { ...prefix, PLINTH_S3_URL: url.href };
  return way;
}

export const pass = async ({ response, forward }) => response.end(await forward());
export const hang = () => {};
export const reset = ({ response }) => response.destroy();
export async function cut({ response, forward }) {
  response.write((await forward()).subarray(0, 100), () => response.destroy());
}
export async function stall({ response, forward }) {
  response.write((await forward()).subarray(0, 100));
}
/** Like Amazon's errors, it repeats the request's headers. */
export const answer =
  (status, code, more = {}) =>
  ({ response, headers }) =>
    response
      .writeHead(status, more)
      .end(`<Error><Code>${code}</Code><Message>${JSON.stringify(headers)}</Message></Error>`);
