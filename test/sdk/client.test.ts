import { randomBytes } from "node:crypto";
import { ApiKey, PlinthError, Status } from "plinth-sdk";
import { expect, test } from "vitest";
import { as, blank, raw, transform } from "../support/images.ts";
import { client, refused } from "../support/plinth.ts";
import { freePort } from "../support/postgres.mjs";

const root = client();

test("a failure is a PlinthError with its status, reason, particulars and request id", async () => {
  const error = await root.sites.deleteSite({ name: "nowhere" }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(PlinthError);
  expect(error).toMatchObject({
    message: 'site "nowhere" does not exist',
    code: Status.NOT_FOUND,
    status: "NOT_FOUND",
    reason: "ERROR_REASON_NOT_FOUND",
    metadata: { kind: "site", name: "nowhere" },
    requestId: expect.stringMatching(/^[\da-f-]{36}$/),
  });
});

test("so is a server that is not there", async () => {
  const away = client({ address: `127.0.0.1:${await freePort()}` });
  expect(await refused(away.sites.getCaller({}), "UNSPECIFIED")).toMatchObject({
    name: "PlinthError",
    status: "UNAVAILABLE",
  });
});

test("an image of 30 MB goes in and comes back", async () => {
  const data = randomBytes(4000 * 2500 * 3);
  const image = await transform(root, raw({ data, width: 4000, height: 2500 }), [], as("RAW"));
  expect(data.equals(image.data)).toBe(true);
});

test.each([
  ["config.__proto__", JSON.parse('{"__proto__": 1}')],
  ["config.list[1].when", { list: [0, { when: new Date() }] }],
  ["config.map", { map: new Map() }],
  ["config.half", { half: "\ud83d" }],
])("%s, which the encoder would lose, is refused", async (field, config) => {
  await refused(root.sites.setSiteConfig({ config }), "FIELD_INVALID", { field });
});

test("so are a misspelt field and a misspelt oneof case", async () => {
  const source = blank({ width: 4, height: 4 });
  await refused(transform(root, source, [{ resize: { widht: 2 } }]), "FIELD_INVALID", {
    field: "steps[0].kind.value.widht",
  });
  await refused(transform(root, source, [{ rezise: {} }]), "FIELD_INVALID", { field: "steps[0].kind" });
});

test("a time before 1970 survives encoding", () => {
  const key = ApiKey.create({ createTime: new Date("1969-07-20T20:17:40.250Z") });
  expect(ApiKey.decode(ApiKey.encode(key).finish())).toEqual(key);
});

test("a value of the wrong type is named", async () => {
  const source = blank({ width: 4, height: 4 });
  const steps = [{ flip: {} }, { resize: { width: 100.5 } }];
  await refused(transform(root, source, steps), "FIELD_INVALID", { field: "steps[1].kind.value.width" });
  await refused(root.sites.createApiKey({ scopes: "images:use" }), "FIELD_INVALID", { field: "scopes" });
  await refused(root.sites.createApiKey({ expireTime: "tomorrow" }), "FIELD_INVALID", { field: "expireTime" });
  await refused(root.sites.setSiteConfig({ config: [1] }), "FIELD_INVALID", { field: "config" });
});

test("a key that cannot be sent is refused without being repeated", () => {
  expect(() => client({ key: "secret\u00e9" })).toThrow(/^connect\(\) needs a key of printable ASCII characters$/);
});

test("close() lets a call under way finish", async () => {
  const closing = client();
  const call = closing.sites.getCaller({});
  closing.close();
  expect((await call).site).toBe("default");
});
