// For each database, starts the server that most tests share. Each test makes a site of its own on it.
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createDatabase, findPostgres, startPostgres } from "./postgres.mjs";
import { launchServer } from "./server-process.mjs";

export default async function setup(project) {
  const scratch = mkdtempSync(join(tmpdir(), "plinth-test-"));
  const postgres = project.name === "postgres" ? await startPostgres() : undefined;
  const env = { PLINTH_DATA_DIR: join(scratch, "shared") };
  if (postgres) env.PLINTH_DATABASE_URL = await createDatabase(postgres.url);
  else {
    // Making an embedded database takes seconds, and copying one does not.
    await (await launchServer({ PLINTH_DATA_DIR: join(scratch, "template") })).stop();
    cpSync(join(scratch, "template"), env.PLINTH_DATA_DIR, { recursive: true });
  }
  const server = await launchServer(env, { keepLog: false });
  project.provide("stage", { address: server.address, scratch, postgresUrl: postgres?.url });

  return async () => {
    await server.stop();
    await postgres?.stop();
    rmSync(scratch, { recursive: true, force: true });
    if (!postgres && !(await findPostgres())) {
      console.log("These tests ran on the embedded database only: neither Docker nor PostgreSQL 15+ was found.");
    }
  };
}
