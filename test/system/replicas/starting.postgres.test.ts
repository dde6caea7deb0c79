// The replicas start in one process, as separate processes would reach each step at different times.
import { readdirSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { openDatabase } from "../../../server/dist/platform/db/open.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { newStorage } from "../../support/plinth.ts";
import { query } from "../../support/postgres.mjs";
import { times } from "./pair.ts";

test("four that start at once on an empty database make its schema once", async () => {
  const storage = await newStorage();
  const log = createLog("error");
  const databases = await times(4, () => openDatabase(readSettings(storage), log));
  onTestFinished(() => Promise.all(databases.map((database) => database.close())));

  const [found] = await query(
    storage.PLINTH_DATABASE_URL,
    "select count(*)::int as migrations, count(distinct xmin::text)::int as transactions from migrations",
  );
  const migrations = readdirSync(new URL("../../../server/src/platform/db/migrations", import.meta.url)).length;
  expect(found).toEqual({ migrations, transactions: 1 });
});
