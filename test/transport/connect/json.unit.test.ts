// The server's JSON converters are held to the results of @bufbuild/protobuf, on random messages of every type.
import { fromBinary, fromJson, ScalarType, toBinary, toJson } from "@bufbuild/protobuf";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../../server/dist/api/limits.js";
import { Envelopes, envelope, JsonValues } from "../../../server/dist/transport/connect/framing.js";
import { requestFromJson, responseToJson } from "../../../server/dist/transport/connect/json/convert.js";
import { registry, services } from "../../support/wire.ts";

const limits = Object.fromEntries(Object.entries(LIMITS).map(([name, limit]) => [name, limit.default]));
const seed = 25;

const text = fc.oneof(fc.string({ unit: "binary", maxLength: 5 }), fc.constantFrom("", '"', "\\", '\\"}],', "1e999"));
const double = fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0);
const dictionary = (value) => fc.dictionary(text, value, { maxKeys: 2, noNullPrototype: true });
const { value: anyJson } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(text, double, fc.boolean(), fc.constant(null)),
    fc.array(tie("value"), { maxLength: 3 }),
    dictionary(tie("value")),
  ),
}));
const LEAVES = {
  "google.protobuf.Value": anyJson,
  "google.protobuf.Struct": dictionary(anyJson),
  "google.protobuf.ListValue": fc.array(anyJson, { maxLength: 3 }),
  "google.protobuf.Timestamp": fc.integer().map((number) => new Date(number * 12_345).toISOString()),
  "google.protobuf.Duration": fc.integer().map((number) => `${number / 1000}s`),
  [ScalarType.STRING]: text,
  [ScalarType.BYTES]: fc
    .tuple(fc.uint8Array(), fc.constantFrom("base64", "base64url"))
    .map(([bytes, alphabet]) => Buffer.from(bytes).toString(alphabet)),
  [ScalarType.BOOL]: fc.boolean(),
  [ScalarType.DOUBLE]: double,
  [ScalarType.FLOAT]: fc.float({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
  [ScalarType.INT32]: fc.integer(),
  [ScalarType.UINT32]: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  [ScalarType.INT64]: fc.maxSafeInteger().map(String),
  [ScalarType.UINT64]: fc.maxSafeNat(),
};

/** Sets about half of the fields, each under either of its names. */
function randomMessage(type, draw, depth = 0) {
  const [json, oneofs] = [{}, new Set()];
  for (const field of depth < 4 ? type.fields : []) {
    if (draw(fc.boolean()) || oneofs.has(field.oneof)) continue;
    if (field.oneof) oneofs.add(field.oneof);
    const one = () => {
      if (field.enum) return draw(fc.constantFrom(...field.enum.values.flatMap(({ name, number }) => [name, number])));
      const leaf = LEAVES[field.message?.typeName ?? field.scalar];
      return leaf ? draw(leaf) : randomMessage(field.message, draw, depth + 1);
    };
    const some = () => Array.from({ length: draw(fc.nat(2)) }, () => [draw(text), one()]);
    const forms = { list: () => some().map(([, item]) => item), map: () => Object.fromEntries(some()) };
    json[draw(fc.constantFrom(field.name, field.jsonName))] = (forms[field.fieldKind] ?? one)();
  }
  return json;
}

test("every message of the API converts as the library converts it", async () => {
  let count = seed;
  const draw = (arbitrary) => fc.sample(arbitrary, { seed: count++, numRuns: 1 })[0];
  const types = services.flatMap(({ methods }) => methods.flatMap(({ input, output }) => [input, output]));
  for (const type of [...types, ...types, ...types]) {
    const json = randomMessage(type, draw);
    const message = fromJson(type, json);
    const binary = await requestFromJson(type, Buffer.from(JSON.stringify(json, null, count % 3)), limits);
    expect(toJson(type, fromBinary(type, binary)), type.typeName).toEqual(toJson(type, message));
    expect(JSON.parse(responseToJson(type, toBinary(type, message))), type.typeName).toEqual(
      toJson(type, message, { alwaysEmitImplicit: true }),
    );
  }
});

describe("a request that does not fit is refused by its path:", () => {
  const convert = (name, json) =>
    requestFromJson(registry.getMessage(`plinth.v1.${name}Request`), Buffer.from(json), limits);

  test.each([
    ["Transform", '{"steps": [{}, {"resize": {"widht": 1}}]}', "steps[1].resize.widht", "which has width, height"],
    ["Transform", '{"steps": [{"resize": {"fit": "cover"}}]}', "steps[0].resize.fit", "FIT_COVER"],
    ["Transform", '{"steps": [{"resize": {"width": 1.5}}]}', "steps[0].resize.width", "a whole number from 0"],
    ["Transform", '{"steps": [{"resize": {"width": -1}}]}', "steps[0].resize.width", "a whole number from 0"],
    ["Transform", '{"steps": [{"resize": {"width": ""}}]}', "steps[0].resize.width", "a whole number"],
    ["Transform", '{"steps": [{"rotate": {"degrees": "NaN"}}]}', "steps[0].rotate.degrees", "a finite number"],
    ["Transform", '{"steps": {}}', "steps", "must be an array"],
    ["Transform", '{"steps": [null]}', "steps[0]", "must be an object, not null"],
    ["Transform", '{"source": {"data": "data:image/png;base64,AAAA"}}', "source.data", "base64"],
    ["Transform", '{"source": {"data": "AAAAA"}}', "source.data", "base64"],
    ["Transform", '{"source": {"allowPartial": "true"}}', "source.allow_partial", "true or false"],
    ["Transform", '{"source": {"imageId": "a", "image_id": "b"}}', "source.image_id", "twice"],
    ["Transform", "[]", "request", "must be an object, not an array"],
    ["PutObject", '{"path": 7}', "path", "must be a string, not 7"],
    ["PutObject", '{"fields": {"a": 1, "b": {"a": 1}, "\\u0061": 2}}', "fields.a", "twice"],
    ["PutObject", '{"fields": {"ids": [1, -9007199254740993]}}', "fields.ids[1]", "rounded"],
    ["PutObject", '{"fields": {"a": 1e999}}', "fields.a", "rounded"],
    ["PutObject", '{"fields": {"a": ["\\ud83d"]}}', "fields.a[0]", "surrogate"],
    ["CreateApiKey", '{"expireTime": "2031-02-31T00:00:00Z"}', "expire_time", "a time such as"],
    ["CreateApiKey", '{"expireTime": "2031-01-31"}', "expire_time", "a time such as"],
  ])("%s %s", async (name, json, field, words) => {
    await expect(convert(name, json)).rejects.toMatchObject({
      reason: "FIELD_INVALID",
      metadata: { field },
      message: expect.stringContaining(words),
    });
  });

  test.each([
    ["message_values", `{"fields": {"a": [${"[],".repeat(2e6)}[]]}}`],
    ["message_values", `{"fields": {"a": ${"[".repeat(7e6)}`],
    ["json_depth", `{"fields": {"a": ${"[".repeat(1e5)}${"]".repeat(1e5)}}}`],
  ])("a body that is past %s", async (limit, json) => {
    await expect(convert("PutObject", json)).rejects.toMatchObject({ metadata: { limit } });
  });

  test("a number of millions of digits", async () => {
    await expect(convert("PutObject", `{"fields": {"a": ${"7".repeat(7e6)}}}`)).rejects.toThrow("fields.a is a number");
  });
});

test.each([
  ["envelopes", () => new Envelopes(), fc.uint8Array().map((bytes) => envelope(0, bytes))],
  [
    "JSON values",
    () => new JsonValues(),
    dictionary(anyJson).map((json) => Buffer.from(`\r\n${JSON.stringify(json)}`)),
  ],
])("%s are found wherever the chunks are cut", (_, newFraming, message) => {
  const property = fc.property(fc.array(message), fc.integer({ min: 1, max: 20 }), (messages, size) => {
    const [body, framing, found] = [Buffer.concat(messages), newFraming(), []];
    for (let [start, at] = [0, 0]; at < body.length; ) {
      const end = framing.findEnd(body.subarray(at, at + size));
      at += end < 0 ? size : end;
      if (end >= 0) start += found[found.push(body.subarray(start, at)) - 1].length;
    }
    expect(found).toEqual(messages);
  });
  fc.assert(property, { seed });
});
