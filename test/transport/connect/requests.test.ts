// What a person with curl, or a program with a plain HTTP library, sends and gets.
import { once } from "node:events";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { connectOutcome, openRequest, post, startRequest } from "../../support/http-wire.ts";
import { newSite, ROOT_KEY, sharedAddress } from "../../support/plinth.ts";
import { frame, prefix } from "../../support/wire.ts";

const site = await newSite();
const [GET_SITE, PUT, IMPORT, EXPORT] = [
  "Sites/GetSite",
  "ObjectStore/PutObject",
  "ObjectStore/Import",
  "ObjectStore/Export",
].map((name) => `/plinth.v1.${name}`);
const JSON_TYPE = { "content-type": "application/json" };
const MAX_BYTES = 8 * 2 ** 20;

const infoOf = ({ details }) => details[0].debug;
const batch = (path) => JSON.stringify({ objects: [{ path }] });

async function dial() {
  const [host, port] = sharedAddress.split(":");
  const socket = connect({ host, port, noDelay: true });
  onTestFinished(() => void socket.destroy());
  await once(socket, "connect");
  return socket;
}

const head = (path, length, more = "") =>
  `POST ${path} HTTP/1.1\r\nhost: a\r\nauthorization: Bearer ${ROOT_KEY}\r\nplinth-site: ${site.site}\r\n` +
  `content-type: application/json\r\ncontent-length: ${length}\r\n${more}\r\n`;

describe("a unary call", () => {
  test("answers with every field that has no presence, and with its request id", async () => {
    const { status, headers, lines } = await post(site, "/plinth.v1.ObjectStore/Search", '{"collection": "/None"}');
    expect([status, headers["content-type"]]).toEqual([200, "application/json"]);
    expect(lines).toMatchObject([{ objects: [], nextPageToken: "" }]);
    expect(headers["x-request-id"]).toMatch(/^[\w-]{36}$/);
  });

  const body = '{\r\n\t"path": "/Teas/a",\r\n\t"fields": {"name": "thé"},\r\n\t"etag": null\r\n}\r\n';
  test.each([
    ["a byte-order mark", `\ufeff${body}`, {}],
    ["UTF-16, as Windows PowerShell saves it", Buffer.from(`\ufeff${body}`, "utf16le"), {}],
    ["a charset", body, { "content-type": "Application/JSON; charset=UTF-8" }],
    ["gzip", gzipSync(body), { "content-encoding": "gzip" }],
    ["chunks", body, { "transfer-encoding": "chunked" }],
    ["an offer to upgrade, as Java's client makes", body, { connection: "Upgrade", upgrade: "h2c" }],
    ["a deadline of years", body, { "connect-timeout-ms": "9999999999" }],
  ])("takes %s", async (_, sent, headers) => {
    expect((await post(site, PUT, sent, headers)).lines).toMatchObject([{ object: { fields: { name: "thé" } } }]);
  });

  test.each([
    ["no body", "", {}, 400, "send {}"],
    ["bad JSON", "{path: 1}", {}, 400, "not valid JSON"],
    ["two requests", "{} {}", {}, 400, "not valid JSON"],
    ["Windows-1252", Buffer.from(body, "latin1"), {}, 400, "not valid UTF-8"],
    ["a misspelt field", '{"pth": "/a"}', {}, 400, "pth is not a field of plinth.v1.PutObjectRequest"],
    ["the key __proto__", '{"fields": {"__proto__": 1}}', {}, 400, "fields.__proto__ has a reserved name"],
    ["curl's form type", "{}", { "content-type": "application/x-www-form-urlencoded" }, 415, "use --json"],
    ["text, which a page may post anywhere", "{}", { "content-type": "text/plain" }, 415, "application/json"],
    ["a stream's type", "{}", { "content-type": "application/connect+json" }, 415, "application/proto"],
    ["gRPC", "", { "content-type": "application/grpc" }, 415, "gRPC needs HTTP/2"],
    ["another compression", "{}", { "content-encoding": "br" }, 400, "must be gzip or identity"],
    ["false gzip", "{}", { "content-encoding": "gzip" }, 400, "cannot be decompressed"],
    ["gzip that is cut off", gzipSync(body).subarray(0, 30), { "content-encoding": "gzip" }, 400, "decompressed"],
    ["a deadline in words", "{}", { "connect-timeout-ms": "5s" }, 400, "connect-timeout-ms must be"],
    ["another protocol version", "{}", { "connect-protocol-version": "2" }, 400, "must be 1"],
  ])("says what is wrong with %s", async (_, sent, headers, status, words) => {
    const answer = await post(site, PUT, sent, headers);
    expect(answer).toMatchObject({ status, lines: [{ code: "invalid_argument" }] });
    expect(answer.lines[0].message).toContain(words);
  });

  test.each([
    ["GET", GET_SITE, 405, "must be a POST"],
    ["GET", "/", 404, "/openapi.json"],
    ["POST", "/Sites/getSite", 404, `did you mean ${GET_SITE}?`],
    ["POST", `${GET_SITE}?name=a`, 400, "not in the URL's query"],
  ])("says what is wrong with %s %s", async (method, path, status, words) => {
    const answer = await post(site, path, "", {}, method);
    expect([answer.status, answer.lines[0].message]).toEqual([status, expect.stringContaining(words)]);
  });

  test("without a key is a 401 that can be repeated", async () => {
    const { status, headers, lines } = await post({ address: sharedAddress }, GET_SITE, "{}");
    expect([status, infoOf(lines[0]).reason]).toEqual([401, "ERROR_REASON_API_KEY_INVALID"]);
    expect(headers).toMatchObject({ "www-authenticate": "Bearer", "trailer-plinth-started": "false" });
  });

  test("ends at its deadline", async () => {
    const { status, body } = await openRequest(site, PUT, { ...JSON_TYPE, "connect-timeout-ms": 20 }).answer;
    expect([status, infoOf(JSON.parse(body)).reason]).toEqual([504, "ERROR_REASON_DEADLINE_EXCEEDED"]);
  });
});

describe("a body's size", () => {
  const tooLarge = { reason: "ERROR_REASON_LIMIT_EXCEEDED", metadata: { limit: "message_bytes" } };

  test.each([PUT, IMPORT])("is checked as its chunks arrive at %s", async (path) => {
    const { request, answer } = openRequest(site, path, JSON_TYPE);
    request.write(`{"path": "${"a".repeat(MAX_BYTES)}`);
    expect(connectOutcome(await answer).error).toMatchObject(tooLarge);
  });

  test("is checked in an envelope's prefix, and after a message is decompressed", async () => {
    const headers = { "content-type": "application/connect+proto", "connect-content-encoding": "gzip" };
    for (const sent of [prefix(MAX_BYTES + 1), frame(gzipSync(Buffer.alloc(MAX_BYTES + 1)), true)]) {
      const { request, answer } = openRequest(site, IMPORT, headers);
      request.write(sent);
      expect(connectOutcome(await answer).error).toMatchObject(tooLarge);
    }
  });

  test("and the key are checked before a client that asks is told to continue", async () => {
    async function ask(target, length) {
      const { request, answer } = openRequest(target, GET_SITE, {
        ...JSON_TYPE,
        "content-length": length,
        expect: "100-continue",
      });
      request.on("continue", () => request.end("{}"));
      return [(await answer).status, request.writableEnded];
    }
    expect(await ask(site, 2)).toEqual([200, true]);
    expect(await ask(site, MAX_BYTES + 1)).toEqual([400, false]);
    expect(await ask({ address: sharedAddress }, 2)).toEqual([401, false]);
  });

  test("is refused in words to a client that reads only after it has sent everything", async () => {
    const socket = await dial();
    socket.write(head(PUT, 2 * MAX_BYTES, "connection: close\r\n"));
    await new Promise((resolve) => socket.write(Buffer.alloc(2 * MAX_BYTES), resolve));
    expect(await text(socket)).toMatch(/^HTTP\/1.1 400 .*the limit message_bytes/s);
  });
});

describe("a stream in plain JSON", () => {
  test.each([
    ["application/jsonl", `\ufeff${batch("/A/1")}\r\n\r\n${batch("/A/2")}\r\n`],
    ["application/json", `${JSON.stringify(JSON.parse(batch("/B/1")), null, 2)} ${batch("/B/2")}`],
  ])("takes %s, and answers in lines", async (type, body) => {
    const { headers, lines } = await post(site, IMPORT, body, { "content-type": type });
    expect(headers["content-type"]).toBe("application/jsonl");
    expect(lines).toMatchObject([{ importedCount: 1 }, { importedCount: 2 }]);
  });

  test("fails with an HTTP status before its first response, and with a last line after it", async () => {
    expect(await post(site, EXPORT, '{"path": 1}')).toMatchObject({
      status: 400,
      lines: [{ code: "invalid_argument" }],
    });
    expect(await post(site, IMPORT, `${batch("/C/1")}\n{"objects": [`)).toMatchObject({
      status: 200,
      lines: [{ importedCount: 1 }, { error: { message: expect.stringContaining("not valid JSON") } }],
    });
  });

  test("is answered while it is still being sent", async () => {
    const { request, answer } = openRequest(site, IMPORT, JSON_TYPE);
    request.write(batch("/D/1"));
    await once(request, "response");
    request.end(batch("/D/2"));
    expect(String((await answer).body)).toContain('"importedCount":2');
  });
});

test.each([
  ["is cut off", prefix(10), "ends within an envelope"],
  ["has unknown flags", Buffer.from([2, 0, 0, 0, 0]), "unknown flags"],
  ["is compressed without notice", prefix(0, true), "connect-content-encoding"],
])("an envelope that %s fails its stream", async (_, body, words) => {
  const { request, answer } = startRequest(site, IMPORT, { "content-type": "application/connect+proto" });
  request.end(body);
  expect(connectOutcome(await answer).error.message).toContain(words);
});

test("a connection may send its first bytes one by one, and requests before their turn", async () => {
  const socket = await dial();
  const requests = `${head(GET_SITE, 2)}{}${head(PUT, 1)}{${head(GET_SITE, 2, "connection: close\r\n")}{}`;
  socket.write(requests[0]);
  await post(site, GET_SITE, "{}");
  socket.write(requests.slice(1));
  expect((await text(socket)).match(/(?<=HTTP\/1.1 )\d+/g)).toEqual(["200", "400", "200"]);
});

test("by default no page may call", async () => {
  const origin = "https://shop.example";
  const preflight = await post({ address: sharedAddress }, GET_SITE, "", { origin }, "OPTIONS");
  expect([preflight.status, preflight.lines[0].message]).toEqual([403, expect.stringContaining("PLINTH_CORS_ORIGINS")]);
  for (const { headers } of [preflight, await post(site, GET_SITE, "{}", { origin })])
    expect(Object.keys(headers).join()).not.toContain("access-control");
});
