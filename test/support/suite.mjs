import { fileURLToPath } from "node:url";
import { findPostgres } from "./postgres.mjs";

const sdkEntry = (name) => fileURLToPath(new URL(`../../sdk/dist/${name}.js`, import.meta.url));

/** These tests cover whole installations: they kill, restart and flood servers, run several, or run the manual. */
export const SYSTEM = [
  "test/{system/*,docs,services/installation}/!(*.unit).test.ts",
  "test/**/*.system.?(embedded.|postgres.)test.ts",
];

/** These tests touch no data, or only the embedded database's. */
const EMBEDDED_ONLY = [
  "test/{services/image-ops,platform/workers,sdk,cli}/**",
  "test/services/pages/{grammar,escaping,limits,objects*}.test.ts",
  "test/services/text-layout/!(fonts|font-subsets).test.ts",
  "test/transport/*/{requests,reflection}.test.ts",
  "**/*.{embedded,unit}.test.ts",
];

export const COMMON = {
  resolve: { alias: { "plinth-sdk/rich-text": sdkEntry("rich-text"), "plinth-sdk": sdkEntry("index") } },
  test: {
    setupFiles: "test/support/each-file.ts",
    testTimeout: 90_000,
    hookTimeout: 90_000,
    expect: { requireAssertions: true, poll: { timeout: 30_000 } },
    maxWorkers: 2,
    server: { deps: { external: [/\/(sdk|server)\/dist\//] } },
  },
};

/** Returns a vitest configuration that runs the files on each available database. */
export async function onBothDatabases({ include, exclude = [], ...options }) {
  const postgres = await findPostgres();
  if (!postgres && process.env.REQUIRE_POSTGRES)
    throw new Error("REQUIRE_POSTGRES is set, but there is no PostgreSQL to test on.");
  const project = (name, others) => ({
    ...COMMON,
    test: {
      ...COMMON.test,
      ...options,
      name,
      include,
      exclude: ["test/packaging/**", ...exclude, ...others],
      globalSetup: "test/support/global-setup.mjs",
    },
  });
  const projects = [project("embedded", ["**/*.postgres.test.ts"])];
  if (postgres) projects.push(project("postgres", EMBEDDED_ONLY));
  return { test: { projects } };
}
