import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { expect, test } from "vitest";
import { filesUnder, ownServer } from "../../support/plinth.ts";
import { put } from "../../support/store.ts";

test("the space of a large object's earlier values is reused, though its table has hardly changed", async () => {
  const server = await ownServer({ PLINTH_MAINTENANCE_SECONDS: "1", PLINTH_CHANGE_RETENTION_SECONDS: "1" });
  const store = server.root.objectStore;
  const runs = () => server.log().filter(({ msg }) => msg === "database maintained").length;
  async function afterMaintenance() {
    const before = runs();
    await expect.poll(runs).toBeGreaterThanOrEqual(before + 2);
  }
  await store.commit({ writes: Array.from({ length: 1000 }, (_, index) => put(`/Small/s${index}`, { index })) });
  await afterMaintenance();

  const sizes = [];
  for (let round = 0; round < 5; round++) {
    for (let count = 0; count < 8; count++)
      await store.putObject({ path: "/Large/one", fields: { text: randomBytes(250_000).toString("hex") } });
    await afterMaintenance();
    const files = filesUnder(join(server.settings.PLINTH_DATA_DIR, "database", "base"));
    sizes.push(files.reduce((sum, { size }) => sum + size, 0));
  }
  // Without a vacuum, the last three rounds leave over 20 MB in the table of objects alone.
  expect(sizes[4] - sizes[1]).toBeLessThan(12e6);
});
