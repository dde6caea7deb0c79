import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { findPostgres } from "./test/support/postgres.mjs";

const postgres = await findPostgres();
if (!postgres && process.env.REQUIRE_POSTGRES)
  throw new Error("REQUIRE_POSTGRES is set, but there is no PostgreSQL to test on.");

/** These touch no data, or only the embedded database's. */
const EMBEDDED_ONLY = [
  "test/{images,workers,sdk,cli}/**",
  "test/pages/{grammar,escaping,limits,objects*}.test.ts",
  "test/text/!(fonts).test.ts",
  "test/rpc/{requests,reflection}.test.ts",
  "**/*.{embedded,unit}.test.ts",
];

const project = (name, exclude) => ({
  extends: true,
  test: {
    name,
    include: ["test/**/*.test.ts"],
    exclude: ["test/packaging/**", ...exclude],
    globalSetup: "test/support/global-setup.mjs",
  },
});

export default defineConfig({
  resolve: { alias: { "plinth-sdk": fileURLToPath(new URL("sdk/dist/index.js", import.meta.url)) } },
  test: {
    testTimeout: 90_000,
    hookTimeout: 90_000,
    expect: { requireAssertions: true, poll: { timeout: 30_000 } },
    maxWorkers: 2,
    server: { deps: { external: [/\/(sdk|server)\/dist\//] } },
    projects: [
      project("embedded", ["**/*.postgres.test.ts"]),
      ...(postgres ? [project("postgres", EMBEDDED_ONLY)] : []),
    ],
  },
});
