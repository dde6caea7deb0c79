// For each database, starts the server that most tests share. Each test makes a site of its own on it.
// Blobs are on disk beside the embedded database, and on S3 beside PostgreSQL.
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createDatabase, findPostgres, startPostgres } from "./postgres.mjs";
import { newPrefix, startS3 } from "./s3.mjs";
import { launchServer } from "./server-process.mjs";

export default async function setup(project) {
  const scratch = mkdtempSync(join(tmpdir(), "plinth-test-"));
  const [s3, postgres] = project.name === "postgres" ? await Promise.all([startS3(), startPostgres()]) : [];
  // On busy cores, a render that starts a worker can take longer than the default.
  const env = {
    PLINTH_DATA_DIR: join(scratch, "shared"),
    PLINTH_MAX_RENDER_SECONDS: "30",
    ...(s3 && newPrefix(s3.url)),
  };
  if (postgres) env.PLINTH_DATABASE_URL = await createDatabase(postgres.url);
  else {
    // Making an embedded database takes seconds, and copying one does not.
    await (await launchServer({ PLINTH_DATA_DIR: join(scratch, "template") })).stop();
    cpSync(join(scratch, "template"), env.PLINTH_DATA_DIR, { recursive: true });
  }
  const server = await launchServer(env, { keepLog: false });
  project.provide("stage", {
    address: server.address,
    settings: server.settings,
    scratch,
    postgresUrl: postgres?.url,
    s3Url: s3?.url,
  });

  return async () => {
    await server.stop();
    await postgres?.stop();
    await s3?.stop();
    rmSync(scratch, { recursive: true, force: true });
    if (postgres && !s3) console.log("These tests kept their blobs on disk only: SeaweedFS's weed was not found.");
    if (!postgres && !(await findPostgres())) {
      console.log("These tests ran on the embedded database only: neither Docker nor PostgreSQL 15+ was found.");
    }
  };
}
