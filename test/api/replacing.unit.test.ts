import { expect, test } from "vitest";
import { checkReplacement, droppedFields, droppedKeys } from "../../server/dist/api/replacing.js";

test.each([
  ["a number that is left out", { minLength: 12 }, { minLength: 0 }, ["min_length"]],
  ["a number that is changed", { minLength: 12 }, { minLength: 10 }, []],
  ["an enum that is left out", { type: "FIELD_TYPE_TEXT" }, { type: "FIELD_TYPE_UNSPECIFIED" }, ["type"]],
  ["a message that is left out", { mail: { from: "a" } }, {}, ["mail"]],
  ["an item of a list", { schemes: ["MD5", "SHA1"] }, { schemes: ["SHA1"] }, ['schemes["MD5"]']],
  [
    "a part of a named item",
    { fields: [{ name: "a" }, { name: "b", unique: true }] },
    { fields: [{ name: "b", unique: false }, { name: "a" }] },
    ['fields["b"].unique'],
  ],
  ["a oneof with another member", { by: { $case: "a", value: 1 } }, { by: { $case: "b", value: "" } }, []],
])("droppedFields judges %s", (_, stored, given, dropped) => {
  expect(droppedFields(stored, given)).toEqual(dropped);
});

test("a default that comes back as it was is not dropped", () => {
  const filled = { password: { minLength: 8, maxLength: 64 } };
  expect(droppedFields({ password: { minLength: 12, maxLength: 64 } }, {}, filled)).toEqual(["password.min_length"]);
});

test("droppedKeys names missing keys at any depth, and takes false as a value", () => {
  const stored = { a: true, mailer: { from: "x", to: "y" }, shop: { open: true } };
  expect(droppedKeys(stored, { a: false, mailer: { to: "z" }, shop: 1 })).toEqual(["mailer.from", "shop.open"]);
});

test("a drop needs the current etag or replace, and a stale etag fails even with replace", () => {
  const replacement = { kind: "thing", name: "t", etag: "now", isUnchanged: false, dropped: ["a"] };
  const check = (request) => () => checkReplacement(replacement, { etag: "", replace: false, ...request });
  expect(check({})).toThrow(
    expect.objectContaining({ reason: "WOULD_LOSE_DATA", metadata: { name: "t", dropped: "a" } }),
  );
  expect(check({ etag: "old", replace: true })).toThrow(expect.objectContaining({ reason: "ETAG_MISMATCH" }));
  expect(check({ etag: "now" })).not.toThrow();
  expect(check({ replace: true })).not.toThrow();
});
