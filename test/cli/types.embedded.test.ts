import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newWorkspace } from "../support/cli.ts";
import { compile } from "../support/tsc.ts";

const field = (name, type, more = {}) => ({ name, type: `FIELD_TYPE_${type}`, ...more });
const required = { required: true };
const DEFINITIONS = [
  {
    collection: "/Recipes",
    strict: true,
    ownerField: "owner",
    fields: [
      field("title", "TEXT", { required: true, label: "Title */ oops", helpText: "One\u2028two\n@ts-nocheck **/" }),
      field("state", "TEXT", { required: true, defaultValue: "draft", allowedValues: ["draft", "live"] }),
      field("serves", "INTEGER", { defaultValue: 2 }),
      field("published", "TIME"),
      field("color", "TEXT", { collation: "COLLATION_IGNORE_CASE", allowedValues: ["red"] }),
      field("tags", "TEXT", { list: true, allowedValues: ["hot", 'a"b'] }),
      field("steps", "OBJECT", {
        list: true,
        fields: [
          field("text", "MARKDOWN", required),
          field("minutes", "REAL", { required: true, defaultValue: 1 }),
          field("at", "TIME"),
        ],
      }),
      field("settings", "OBJECT"),
      field("cook", "TEXT", { references: "/Cooks" }),
      field("`a.b */`", "BOOLEAN"),
      { name: "size", allowedValues: [1, "big"] },
    ],
  },
  { collection: "/Recipes/*/Comments", fields: [field("body", "TEXT", required)] },
  {
    collection: "/Cooks",
    fields: [
      field("name", "TEXT", required),
      field("address.city", "TEXT", required),
      field("pets.name", "TEXT", { list: true }),
      field("seen", "TIME", { list: true }),
    ],
  },
  { collection: "/Shops/main/Orders", fields: [field("total", "REAL", required)] },
  ...["/RecipesInput", "/recipes", "/Date", "/2024 *", '/"茶"', "/🍵"].map((collection) => ({
    collection,
    strict: true,
  })),
];

async function definedSite() {
  const space = await newWorkspace({ "plinth.config.json": JSON.stringify({ definitions: DEFINITIONS }) });
  expect(await space.cli("config apply")).toMatchObject({ code: 0, stderr: "" });
  return { ...space, types: (await space.cli("types")).stdout };
}

test("with the generated types, right usage compiles and wrong usage does not", async () => {
  const { types } = await definedSite();
  const usage = readFileSync("test/cli/generated-usage.mts", "utf8");
  expect(compile({ "plinth-types.mts": types, "usage.mts": usage })).toBe("");
  expect(types).toContain("   * Title *\\/ oops\n");
  expect(types).not.toContain("@");
});

test("what the server returns has the generated type", async () => {
  const { types, plinth } = await definedSite();
  const odd = {
    published: new Date(),
    color: "RED",
    serves: null,
    steps: [{ text: "" }],
    size: [1, "big"],
    settings: { a: 1 },
  };
  const objects = {
    Recipes: [{ title: "Tea" }, { title: "Tea", ...odd }],
    Cooks: [{ name: "Ann", address: { city: "Rye", zip: 1 }, pets: [{ name: "Rex" }], other: [] }],
  };
  const lines = ['import type { Cooks, Recipes } from "./plinth-types.mjs";'];
  for (const [name, all] of Object.entries(objects))
    for (const fields of all)
      lines.push(`(${JSON.stringify((await plinth.collection(`/${name}`).create(fields)).fields)}) satisfies ${name};`);
  expect(compile({ "plinth-types.mts": types, "objects.mts": lines.join("\n") })).toBe("");
});

test("a config file gives the same types with no server, and another file is not overwritten", async () => {
  const { types, cli, folder } = await definedSite();
  const env = { PLINTH_ROOT_KEY: "" };
  for (const _ of [1, 2]) expect((await cli("types --from -o src/types.ts", { env })).code).toBe(0);
  expect(readFileSync(join(folder, "src/types.ts"), "utf8")).toBe(types);
  expect((await cli("types -o plinth.config.json")).stderr).toContain("was not replaced");
});
