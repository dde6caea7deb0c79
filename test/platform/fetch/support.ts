import { existsSync, readdirSync, readFileSync } from "node:fs";
import { request as httpRequest } from "node:http";
import { connect } from "node:net";
import { expect, onTestFinished } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { Fetcher } from "../../../server/dist/platform/fetch/fetcher.js";
import { Scratch } from "../../../server/dist/platform/files/scratch.js";
import { startOrigin } from "../../support/origin.ts";
import { newFolder } from "../../support/plinth.ts";

/** Every name leads to the tests' own origins, and no real resolver is asked. */
const toLoopback = async () => ["127.0.0.1"];

export function newFetcher(env = {}, { lookup = toLoopback, capacity = 2 ** 30 } = {}) {
  const settings = readSettings({ PLINTH_FETCH_ALLOW: "127.0.0.1", PLINTH_FETCH_ATTEMPTS: "1", ...env });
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

export const basic = (pair) => `Basic ${Buffer.from(pair).toString("base64")}`;

/** A route that answers when the test says so. */
export function held() {
  const waiting = [];
  return Object.assign((_request, response) => waiting.push(response), { waiting });
}

/** A forward proxy that asks for "me:p@ss", and reaches nothing but `origins`, which it finds by their ports. */
export async function startProxy(origins, options = {}) {
  const find = (target) => origins.find(({ port }) => port === Number(new URL(target).port));
  const refusal = ({ headers }, target) =>
    headers["proxy-authorization"] !== basic("me:p@ss") ? 407 : !find(target) && 502;
  const forward = (request, response) => {
    const status = refusal(request, request.url);
    if (status) return response.writeHead(status).end();
    const { "proxy-authorization": _, ...headers } = request.headers;
    const onward = httpRequest(find(request.url).url(new URL(request.url).pathname), { headers, agent: false });
    onward.on("response", (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers))).end();
  };
  const proxy = await startOrigin(new Proxy({}, { get: () => forward }), options);
  proxy.server.on("connect", (request, socket) => {
    proxy.requests.push({ method: "CONNECT", path: request.url, headers: request.headers });
    socket.on("error", () => {});
    const status = refusal(request, `http://${request.url}`);
    if (status) return socket.end(`HTTP/1.1 ${status} No\r\n\r\n`);
    const onward = connect(find(`http://${request.url}`).port, "127.0.0.1").on("error", () => socket.destroy());
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    socket.pipe(onward).pipe(socket);
  });
  const asked = () => proxy.requests.map(({ method, path }) => `${method} ${path}`);
  return { ...proxy, asked, setting: proxy.url("").replace("//", "//me:p%40ss@") };
}
