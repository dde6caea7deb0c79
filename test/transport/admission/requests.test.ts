import { randomBytes } from "node:crypto";
import { describe, expect, test } from "vitest";
import { blank, step } from "../../support/images.ts";
import { client, newSite, ownServer, refused } from "../../support/plinth.ts";
import { announce, field, frame, methods, openCall, prefix, rawCall, TRANSPORTS, varint } from "../../support/wire.ts";

const TRANSFORM = "/plinth.v1.ImageOps/Transform";
const SET_CONFIG = "/plinth.v1.Sites/SetSiteConfig";
const source = blank({ width: 4, height: 4 });
const sourceBytes = field(1, field(4, varint(1, 4), varint(2, 4)));
const config = (key, ...value) => field(1, field(1, field(1, key), field(2, ...value)));

describe.each(TRANSPORTS)("nothing is silently dropped over %s", (transport) => {
  const root = client({ transport });

  test.each(methods)("$path refuses an unknown field", async ({ path }) => {
    const error = await refused(rawCall(root, path, varint(999, 1)), "FIELD_INVALID", { field: "request" });
    expect(error.message).toContain("999");
  });

  test.each([
    ["an unknown step", TRANSFORM, [sourceBytes, field(2, field(99))], "steps[0]"],
    [
      "an unknown enum value",
      TRANSFORM,
      [sourceBytes, field(2, field(4)), field(2, field(1, varint(3, 77)))],
      "steps[1].resize.fit",
    ],
    ["two members of a oneof", TRANSFORM, [sourceBytes, field(2, field(4), field(3))], "steps[0].rotate"],
    ["a message sent twice", TRANSFORM, [sourceBytes, sourceBytes], "source"],
    ["a field of another type", TRANSFORM, [varint(1, 5)], "source"],
    ["a number too large for its field", TRANSFORM, [field(1, field(4, varint(1, 2 ** 32 + 4)))], "source.blank.width"],
    ["text that is not UTF-8", SET_CONFIG, [config("a", field(3, [0xc3, 0x28]))], "config.a"],
    ["the key __proto__", SET_CONFIG, [config("__proto__", varint(4, 1))], "config.__proto__"],
    ["a JSON value of no kind", SET_CONFIG, [config("a")], "config.a"],
    ["a key without a value", SET_CONFIG, [field(1, field(1, field(1, "a")))], "config.a"],
    ["a time out of range", "/plinth.v1.Sites/CreateApiKey", [field(3, varint(1, 2 ** 50))], "expire_time.seconds"],
  ])("%s", async (_, path, parts, name) => {
    const error = await refused(rawCall(root, path, Buffer.concat(parts)), "FIELD_INVALID", { field: name });
    expect(error.code).toBe(3);
  });

  test.each([Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY])("the number %d", async (number) => {
    const steps = [step({ rotate: { degrees: number } })];
    await refused(root.imageOps.transform({ source, steps }), "FIELD_INVALID", { field: "steps[0].rotate.degrees" });
    await refused(root.sites.setSiteConfig({ config: { a: [0, number] } }), "FIELD_INVALID", { field: "config.a[1]" });
  });

  test("U+0000", async () => {
    await refused(root.sites.setSiteConfig({ config: { a: { b: "x\0" } } }), "FIELD_INVALID", { field: "config.a.b" });
    await refused(root.sites.setSiteConfig({ config: { "a\0": 1 } }), "FIELD_INVALID", { field: "config" });
  });

  test("a misspelt enum value in the SDK", async () => {
    await refused(root.imageOps.transform({ source, output: { format: "png" } }), "FIELD_INVALID", {
      field: "output.format",
    });
  });
});

describe("what is no gRPC request", () => {
  const root = client();

  test("none, half of one, and two", async () => {
    for (const body of [Buffer.alloc(0), prefix(10), Buffer.concat([prefix(0), prefix(0)])]) {
      const { stream, outcome } = openCall(root, "/plinth.v1.Sites/GetSite");
      stream.end(body);
      await refused(outcome, "REQUEST_MALFORMED");
    }
  });

  test("a message that does not inflate", async () => {
    const { stream, outcome } = openCall(root, TRANSFORM, { "grpc-encoding": "gzip" });
    stream.end(frame(Buffer.from("plain"), true));
    await refused(outcome, "REQUEST_MALFORMED");
  });
});

describe.each(TRANSPORTS)("sizes over %s", (transport) => {
  const root = client({ transport });
  const nested = (depth) => (depth ? { a: nested(depth - 1) } : 1);

  test("JSON may be as deep as the limit", async () => {
    const site = client({ site: (await newSite()).site, transport });
    expect((await site.sites.setSiteConfig({ config: nested(32) })).site.config).toEqual(nested(32));
  });

  test("a compressed message counts by its real size", async () => {
    const send = (message) => rawCall(root, TRANSFORM, message, { isGzip: true });
    const noise = field(1, field(5, field(1, randomBytes(60_000)), varint(2, 200), varint(3, 100)));
    await Promise.all(Array.from({ length: 20 }, () => send(noise)));
    expect((await send(sourceBytes)).body.toString("latin1")).toContain("image/png");
    await refused(send(Buffer.alloc(33 * 2 ** 20)), "LIMIT_EXCEEDED", { limit: "file_message_bytes" });
  });

  test("bytes in flight are bounded, small calls still pass, and a stalled upload loses its reservation", async () => {
    const server = await ownServer({ PLINTH_IN_FLIGHT_BYTES: `${32 * 2 ** 20}`, PLINTH_MAX_UPLOAD_SECONDS: "4" });
    const caller = client({ address: server.address, transport });
    const large = () => caller.sites.setSiteConfig({ config: { text: "x".repeat(100_000) } });
    await large();
    const stalled = announce(caller, TRANSFORM, 32 * 2 ** 20);

    const overloaded = { reason: "ERROR_REASON_OVERLOADED", status: "RESOURCE_EXHAUSTED", retryAfterMs: 1000 };
    // The announcement comes on another connection, which a small call gives time to be read.
    for (let trip = 0; trip < 3; trip++) await rawCall(caller, "/plinth.v1.Sites/GetSite", "");
    await expect(large()).rejects.toMatchObject(overloaded);
    expect((await caller.sites.getCaller({})).site).toBe("default");
    await refused(stalled, "LIMIT_EXCEEDED", { limit: "upload_seconds" });
    expect((await large()).site.name).toBe("default");
  });

  test("an error that quotes a huge value stays small enough for any client", async () => {
    const error = await refused(root.sites.deleteSite({ name: "😀".repeat(100_000) }), "NOT_FOUND", { kind: "site" });
    expect(JSON.stringify([error.message, error.metadata]).length).toBeLessThan(1000);
  });
});
