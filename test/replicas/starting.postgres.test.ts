// In one process, as processes that are started together reach each step at different times.
import { readdirSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { openDatabase } from "../../server/dist/db/open.js";
import { Jobs } from "../../server/dist/jobs/jobs.js";
import { createLog } from "../../server/dist/log.js";
import { readSettings } from "../../server/dist/settings.js";
import { newStorage } from "../support/plinth.ts";
import { query } from "../support/postgres.mjs";
import { times } from "./pair.ts";

test("four that start at once on an empty database make its schema, pg-boss's and each queue once", async () => {
  const storage = await newStorage();
  const log = createLog("error");
  const databases = await times(4, () => openDatabase(readSettings(storage), log));
  onTestFinished(() => Promise.all(databases.map((database) => database.close())));
  const allJobs = await times(4, (n) => Jobs.start(databases[n], log));
  onTestFinished(() => Promise.all(allJobs.map((jobs) => jobs.stop())));
  for (const name of ["first", "second", "third"]) await times(4, (n) => allJobs[n].keyQueue(name));

  const [found] = await query(
    storage.PLINTH_DATABASE_URL,
    `select count(*)::int as migrations, count(distinct xmin::text)::int as transactions,
      (select count(*)::int from pgboss.version) as job_schemas, (select count(*)::int from pgboss.queue) as queues
    from migrations`,
  );
  const migrations = readdirSync(new URL("../../server/src/db/migrations", import.meta.url)).length;
  expect(found).toEqual({ migrations, transactions: 1, job_schemas: 1, queues: 3 });
});
