// Configures the slow checks of `npm run test:packaging`. They fail, and do not skip, where a tool is missing.
import { defineConfig } from "vitest/config";
import { COMMON } from "../support/suite.mjs";

export default defineConfig({
  ...COMMON,
  test: {
    ...COMMON.test,
    include: ["test/packaging/*.test.ts"],
    globalSetup: "test/support/global-setup.mjs",
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
