import { once } from "node:events";
import { Agent } from "node:http";
import { connect } from "node:http2";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { openRequest, post } from "../../support/http-wire.ts";
import { ownServer, ROOT_KEY } from "../../support/plinth.ts";
import { streamOf, take } from "../../support/store.ts";
import { scrape } from "../../system/operations/support.ts";

const [GET_SITE, PUT, WATCH, IMPORT, EXPORT] = [
  "Sites/GetSite",
  ...["PutObject", "Watch", "Import", "Export"].map((name) => `ObjectStore/${name}`),
].map((name) => `/plinth.v1.${name}`);
const JSON_TYPE = { "content-type": "application/json" };

function oneConnection({ address }) {
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  onTestFinished(() => agent.destroy());
  return { address, key: ROOT_KEY, agent };
}

const statusIn = (server, id) => () => server.log().find(({ requestId }) => requestId === id)?.status;

test("calls are logged and counted, and end when their client leaves", async () => {
  const server = await ownServer({ PLINTH_METRICS_ADDRESS: "127.0.0.1:0" });
  await post(server.root, GET_SITE, "{}", { "x-request-id": "unary" });
  await expect.poll(statusIn(server, "unary")).toBe("OK");
  expect(await scrape(server)).toMatchObject({
    'plinth_grpc_calls_total{method="plinth.v1.Sites/GetSite",status="OK",reason=""}': 1,
  });

  for (const [id, path, send] of [
    ["watch", WATCH, (request) => request.end('{"path": "/Teas"}')],
    ["import", IMPORT, (request) => request.write('{"objects": []}')],
  ]) {
    const { request } = openRequest(server.root, path, { ...JSON_TYPE, "x-request-id": id });
    send(request);
    await once(request, "response");
    request.destroy();
    await expect.poll(statusIn(server, id)).toBe("CANCELLED");
  }

  // A stream that is reset must not pass for one that is complete.
  const session = connect(`http://${server.address}`);
  onTestFinished(() => session.destroy());
  const headers = { ":method": "POST", ":path": IMPORT, authorization: `Bearer ${ROOT_KEY}`, "x-request-id": "reset" };
  const stream = session.request({ ...headers, ...JSON_TYPE });
  stream.write('{"objects": []}');
  await once(stream, "response");
  stream.destroy();
  await expect.poll(statusIn(server, "reset")).toBe("CANCELLED");
  expect((await scrape(server)).plinth_grpc_open_calls).toBe(0);
});

test("a stream waits for a client that does not read", async () => {
  const server = await ownServer();
  const objects = (batch) =>
    Array.from({ length: 6 }, (_, n) => ({ path: `/Things/${batch}${n}`, fields: { text: "-".repeat(1e6) } }));
  await take(server.root.objectStore.import(streamOf(...[..."abcd"].map((batch) => ({ objects: objects(batch) })))));

  const { request, answer } = openRequest(server.root, EXPORT, { ...JSON_TYPE, "x-request-id": "slow" });
  const [response] = await once(request.end('{"path": "/Things"}'), "response");
  response.socket.pause();
  const resume = response.socket.resume;
  response.socket.resume = () => response.socket;
  // A second export starts later and ends first.
  expect((await post(server.root, EXPORT, '{"path": "/Things"}', { "x-request-id": "quick" })).status).toBe(200);
  await expect.poll(statusIn(server, "quick")).toBe("OK");
  expect(statusIn(server, "slow")()).toBeUndefined();
  Object.assign(response.socket, { resume }).resume();
  expect((await answer).body.length).toBeGreaterThan(24e6);
});

test("an old connection is retired by a response, and a stalled upload is cut off", async () => {
  const server = await ownServer({ PLINTH_CONNECTION_AGE_SECONDS: "2", PLINTH_MAX_UPLOAD_SECONDS: "1" });
  const target = oneConnection(server);
  expect((await post(target, GET_SITE, "{}")).headers.connection).toBe("keep-alive");
  const { request, answer } = openRequest(oneConnection(server), PUT, JSON_TYPE);
  request.write(`{"path": "${"a".repeat(20_000)}`);
  expect(String((await answer).body)).toContain("upload_seconds");
  await once(request.socket, "close");
  expect(await post(target, GET_SITE, "{}")).toMatchObject({ status: 200, headers: { connection: "close" } });
});

test("a stop ends watches, lets a call finish, and tells an open connection to go elsewhere", async () => {
  const server = await ownServer({ PLINTH_SHUTDOWN_SECONDS: "600" });
  const [idle, unused] = [oneConnection(server), oneConnection(server)];
  for (const target of [idle, unused]) await post(target, GET_SITE, "{}");
  const running = openRequest(oneConnection(server), PUT, { ...JSON_TYPE, expect: "100-continue" });
  await once(running.request, "continue");
  const watch = openRequest(server.root, WATCH, JSON_TYPE);
  await once(watch.request.end('{"path": "/Teas"}'), "response");

  const exited = server.stop();
  expect(
    String((await watch.answer).body)
      .split("\n")
      .at(-2),
  ).toMatch(/^{"error":.*SHUTTING_DOWN/);
  expect(await post(idle, PUT, "{}")).toMatchObject({
    status: 503,
    headers: { connection: "close", "trailer-plinth-started": "false" },
  });
  await sleep(200);
  running.request.end('{"path": "/Teas/last"}');
  expect(await running.answer).toMatchObject({ status: 200, headers: { connection: "close" } });
  expect(await exited).toBe(0);
});

test("only the origins of PLINTH_CORS_ORIGINS may call from a page, and nobody at the public address", async () => {
  const origin = "https://admin.example";
  const server = await ownServer({ PLINTH_CORS_ORIGINS: "http://localhost:3000, https://Admin.example/" });
  const asked = { "access-control-request-method": "POST", "access-control-request-headers": "authorization" };
  const preflight = (from) => post({ address: server.address }, GET_SITE, "", { ...asked, origin: from }, "OPTIONS");
  expect(await preflight(origin)).toMatchObject({
    status: 204,
    headers: { "access-control-allow-origin": origin, "access-control-allow-headers": "authorization", vary: "origin" },
  });
  const { headers } = await post({ address: server.address }, GET_SITE, "{}", { origin });
  expect(headers["access-control-allow-origin"]).toBe(origin);
  expect(headers["access-control-expose-headers"]).toContain("trailer-plinth-started");
  for (const other of [`${origin}.example.net`, "http://admin.example", "null"])
    expect((await preflight(other)).headers).not.toHaveProperty("access-control-allow-origin");

  const call = { method: "POST", headers: { ...JSON_TYPE, authorization: `Bearer ${ROOT_KEY}` }, body: "{}" };
  expect((await fetch(server.httpUrl + GET_SITE, call)).status).toBe(404);
  expect((await fetch(`${server.httpUrl}/openapi.json`)).status).toBe(404);

  for (const PLINTH_CORS_ORIGINS of ["*", "https://*.example.com", "example.com", "https://example.com/app"])
    expect(() => readSettings({ PLINTH_CORS_ORIGINS })).toThrow("PLINTH_CORS_ORIGINS must list origins");
});
