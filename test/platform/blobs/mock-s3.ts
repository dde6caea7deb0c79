import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** Starts an HTTP server on loopback for one test, and returns its URL. */
export async function serveOnLoopback(handler) {
  const server = createServer(handler);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/**
 * A bucket in memory. `versions` has each key's versions, the newest last; one without `bytes` is a delete marker.
 * `intercept` gets each request first, and may return a status and an error code to answer with.
 */
export async function mockS3({ isVersioned = false } = {}) {
  const s3 = { versions: new Map(), requests: [], intercept: () => {}, readBody: buffer };
  const url = await serveOnLoopback(async (incoming, response) => {
    const { pathname, searchParams } = new URL(incoming.url, url);
    const { method, headers } = incoming;
    const request = { method, headers, key: pathname.slice("/bucket/".length), id: searchParams.get("versionId") };
    s3.requests.push(request);
    const bytes = await s3.readBody(incoming).catch(() => undefined);
    if (!bytes) return;
    const fail = (status, code, more) => response.writeHead(status, more).end(`<Error><Code>${code}</Code></Error>`);
    const fault = await s3.intercept(request);
    if (fault) return fail(...fault);

    let versions = s3.versions.get(request.key) ?? [];
    if (request.id) versions = versions.filter(({ id }) => id !== request.id);
    else if (method === "PUT" || method === "DELETE") {
      const added = { id: `${randomUUID()}+/=`, bytes: method === "PUT" ? bytes : undefined };
      versions = isVersioned ? [...versions, added] : added.bytes ? [added] : [];
    }
    if (versions.length) s3.versions.set(request.key, versions);
    else s3.versions.delete(request.key);
    const newest = versions.at(-1);
    const about = {};
    if (isVersioned && newest && !request.id) {
      about["x-amz-version-id"] = newest.id;
      if (!newest.bytes) about["x-amz-delete-marker"] = "true";
    }
    if (method === "PUT" || method === "DELETE") response.writeHead(method === "PUT" ? 200 : 204, about).end();
    else if (newest?.bytes) response.writeHead(200, about).end(newest.bytes);
    else fail(404, "NoSuchKey", about);
  });
  s3.settings = {
    PLINTH_S3_URL: `${url}/bucket`,
    PLINTH_S3_ACCESS_KEY_ID: "id",
    PLINTH_S3_SECRET_ACCESS_KEY: "secret",
  };
  return s3;
}
