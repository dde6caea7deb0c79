// These tests run the shop in Chromium. `npm test` leaves them out, so that it needs no browser.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/shop/*.browser.ts"],
    globalSetup: "test/shop/start.mjs",
    fileParallelism: false,
    testTimeout: 120_000,
    expect: { requireAssertions: true, poll: { timeout: 30_000 } },
  },
});
