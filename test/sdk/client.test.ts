import { ApiKey } from "plinth-sdk";
import { expect, test } from "vitest";
import { blank, transform } from "../support/images.ts";
import { client, refused } from "../support/plinth.ts";

const root = client();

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
