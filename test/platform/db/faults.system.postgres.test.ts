import { expect, test } from "vitest";
import { newFolder, newKey, newStorage, ownServer, postgresUrl, refused } from "../../support/plinth.ts";
import { createDatabase, freePort, query } from "../../support/postgres.mjs";
import { openCall } from "../../support/wire.ts";

test("replicas start together, and a key revoked on one ends its open call on the other", async () => {
  const storage = await newStorage();
  const [one, two] = await Promise.all([ownServer(storage), ownServer(storage)]);
  const key = await newKey(two.root, ["*"]);
  await key.sites.getCaller({});
  const open = openCall(key, "/plinth.v1.Sites/GetSite");
  await open.flushed();
  await one.root.sites.revokeApiKey({ id: key.id });
  await refused(open.outcome, "API_KEY_INVALID");
});

test("while the database is away calls are UNAVAILABLE, and then they work again", async () => {
  const server = await ownServer();
  const name = new URL(server.settings.PLINTH_DATABASE_URL).pathname.slice(1);
  await query(postgresUrl, `alter database ${name} allow_connections false`);
  await query(postgresUrl, "select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = $1", [name]);
  const error = await refused(server.root.sites.getSite({}), "STORAGE_UNAVAILABLE");
  expect(error.status).toBe("UNAVAILABLE");
  expect(error.message).not.toContain(name);

  await query(postgresUrl, `alter database ${name} allow_connections true`);
  expect((await server.root.sites.getSite({})).site.name).toBe("default");
});

test("an unexpected failure is logged, and the caller learns only its request id", async () => {
  const server = await ownServer();
  await query(server.settings.PLINTH_DATABASE_URL, "alter table api_keys rename to elsewhere");
  const error = await refused(server.root.sites.listApiKeys({}), "INTERNAL");
  expect(error).toMatchObject({ status: "INTERNAL", metadata: { request_id: error.requestId } });
  expect(error.message).not.toContain("api_keys");
  await expect
    .poll(() => server.log().find(({ requestId }) => requestId === error.requestId)?.err.message)
    .toContain("api_keys");
});

test("a database that cannot be used stops the start with the cause, and without the password", async () => {
  const start = (url) =>
    ownServer({ PLINTH_DATA_DIR: newFolder(), PLINTH_DATABASE_URL: url }).catch((error) => error.message);
  const message = await start(`postgres://plinth:hidden-word@127.0.0.1:${await freePort()}/plinth`);
  expect(message).toMatch(/PLINTH_DATABASE_URL.*ECONNREFUSED/);
  expect(message).not.toContain("hidden-word");
  expect(await start(await createDatabase(postgresUrl, "template template0 encoding LATIN1 locale 'C'"))).toContain(
    "UTF8",
  );
});
