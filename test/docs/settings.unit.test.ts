import { execFileSync } from "node:child_process";
import { parseEnv } from "node:util";
import { expect, test } from "vitest";
import { readSettings } from "../../server/dist/config/settings.js";
import { LIMITS } from "../../server/src/api/limits.ts";
import { read, samples } from "./markdown.ts";

test("every setting is in the manual, and every limit with its default", () => {
  const manual = [
    "operations/settings",
    "operations/storage",
    "operations/running",
    "services/fetching",
    "services/mail",
  ]
    .map((page) => read(`docs/${page}.md`))
    .join();
  const asked = new Set();
  readSettings(new Proxy({}, { get: (_, name) => void asked.add(name) }));
  expect(asked).toContain("PLINTH_DATA_DIR");
  for (const name of asked) if (!name.startsWith("PLINTH_MAX_")) expect(manual).toContain(`| \`${name}\` |`);
  for (const [name, limit] of Object.entries(LIMITS))
    expect(manual).toContain(`| \`${name}\` | ${limit.default.toLocaleString("en")} |`);
});

test("the server accepts the sample's settings for S3", () => {
  const [{ code }] = samples("docs/operations/storage.md", "sh");
  const exported = execFileSync("sh", ["-ec", `${code}env`], { env: { PATH: process.env.PATH }, encoding: "utf8" });
  expect(readSettings(parseEnv(exported))).toMatchObject({
    s3: { url: "https://my-bucket.s3.eu-west-1.amazonaws.com/plinth" },
    unknownVariables: [],
  });
});
