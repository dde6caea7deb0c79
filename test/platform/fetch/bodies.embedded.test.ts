import { randomBytes } from "node:crypto";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { reply, startOrigin } from "../../support/origin.ts";
import { fails, newFetcher } from "./support.ts";

const CODINGS = [
  ["gzip", gzipSync],
  ["X-GZIP", gzipSync],
  ["deflate", deflateSync],
  ["deflate", deflateRawSync],
  ["br", brotliCompressSync],
];
const coded = (name, bytes) => reply(bytes, { "content-encoding": name });
const raw = (head, body) => (request) =>
  request.socket.end(Buffer.concat([Buffer.from(`HTTP/1.1 200 OK\r\n${head}\r\n\r\n`), Buffer.from(body)]));

test.each([...CODINGS, ["identity", Buffer.from], ["UTF-8", Buffer.from]])(
  "reads %s up to the limit, and no further",
  async (name, compress) => {
    const bytes = randomBytes(100_000);
    const origin = await startOrigin({
      "/fits": coded(name, compress(bytes)),
      "/over": coded(name, compress(Buffer.alloc(100_001))),
    });
    const { get, files } = newFetcher({ PLINTH_MAX_STREAM_BYTES: "100000" });
    expect((await get(origin.url("/fits"))).bytes.equals(bytes)).toBe(true);
    await fails(get(origin.url("/over")), "LIMIT_EXCEEDED", { limit: "stream_bytes", actual: "100001" });
    expect(files()).toEqual([]);
  },
);

test.each(CODINGS)("fails on %s that is cut short or damaged", async (name, compress) => {
  const whole = compress(randomBytes(5000));
  const origin = await startOrigin({
    "/short": coded(name, whole.subarray(0, 2000)),
    "/junk": coded(name, Buffer.alloc(100, 0xff)),
    "/cut": raw(`content-encoding: ${name}\r\ncontent-length: ${whole.length}`, whole.subarray(0, 2000)),
  });
  const { get, files } = newFetcher();
  for (const path of ["/short", "/junk"]) {
    const error = await fails(get(origin.url(path)), "FETCH_FAILED", { temporary: "false", http_status: "200" });
    expect(error.message).toContain("compressed body is damaged");
  }
  await fails(get(origin.url("/cut")), "FETCH_FAILED", { temporary: "true" });
  expect(files()).toEqual([]);
});

test("names a compression that it does not read", async () => {
  const origin = await startOrigin({ "/": coded("zstd", "x") });
  expect((await fails(newFetcher().get(origin.url()), "FETCH_FAILED")).message).toContain('"zstd"');
});

test("refuses by Content-Length before a byte of the body, by the request's limit", async () => {
  const origin = await startOrigin({
    "/": (_, response) => response.writeHead(200, { "content-length": 2 ** 21 }).flushHeaders(),
  });
  const call = newFetcher().get(origin.url(), { limit: "object_bytes" });
  await fails(call, "LIMIT_EXCEEDED", { limit: "object_bytes", actual: String(2 ** 21) });
});

test.each(["identity", "gzip"])("hangs up on an endless %s body", async (name) => {
  const block = name === "gzip" ? gzipSync(Buffer.alloc(65_536)) : Buffer.alloc(65_536);
  const origin = await startOrigin({
    "/": (_, response) => {
      const more = () => response.write(block, (error) => error || setImmediate(more));
      response.writeHead(200, { "content-encoding": name });
      more();
    },
  });
  const { get, files } = newFetcher({ PLINTH_MAX_STREAM_BYTES: "500000" });
  await fails(get(origin.url()), "LIMIT_EXCEEDED", { limit: "stream_bytes" });
  expect(files()).toEqual([]);
  await expect.poll(() => origin.sockets[0].destroyed).toBe(true);
});

test.each([
  ["content-length: 100", "half"],
  ["content-length: 100\r\nconnection: close", "half"],
  ["content-length: 300000\r\nconnection: close", "x".repeat(200_000)],
  ["transfer-encoding: chunked", "4\r\nhalf\r\n"],
  ["transfer-encoding: chunked\r\nconnection: close", "4\r\nhalf\r\n"],
])("fails on a body that stops early, with %j", async (head, body) => {
  const origin = await startOrigin({ "/": raw(head, body) });
  const { get, files } = newFetcher();
  await fails(get(origin.url()), "FETCH_FAILED", { temporary: "true" });
  expect(files()).toEqual([]);
});

test.each([0, 65_536, 70_000, 3_000_000])("reads %i bytes from an origin that then hangs up", async (size) => {
  const bytes = randomBytes(size);
  const origin = await startOrigin({
    "/told": raw(`connection: close\r\ncontent-length: ${size}`, bytes),
    "/untold": raw("connection: close", bytes),
    "/padded": raw("connection: close\r\ncontent-encoding: gzip", Buffer.concat([gzipSync(bytes), Buffer.alloc(9)])),
  });
  const { get } = newFetcher();
  for (const path of Object.keys(origin.routes)) expect((await get(origin.url(path))).bytes.equals(bytes)).toBe(true);
});

test("fails on an answer that is not HTTP", async () => {
  const origin = await startOrigin({ "/": (request) => request.socket.end("hello\r\n") });
  const error = await fails(newFetcher().get(origin.url()), "FETCH_FAILED", { temporary: "false", http_status: "0" });
  expect(error.message).toContain("not valid HTTP");
});

test("is overloaded when the scratch space is full, and gives it back", async () => {
  const origin = await startOrigin({ "/large": Buffer.alloc(300_000), "/small": Buffer.alloc(200_000) });
  const { get } = newFetcher({}, { capacity: 200_000 });
  await fails(get(origin.url("/large")), "OVERLOADED");
  expect((await get(origin.url("/small"))).bytes.length).toBe(200_000);
});
