import { expect, test } from "vitest";
import { as, blank, endlessTask, transform } from "../../support/images.ts";
import { client, newKey, ownServer, ROOT_KEY, refused } from "../../support/plinth.ts";
import { SECRET } from "../../support/server-process.mjs";
import { frame, openCall } from "../../support/wire.ts";

const workerStarted = (server) =>
  expect.poll(() => server.log().some(({ msg }) => msg === "worker started")).toBe(true);

test("each call is one JSON line with its request id, and no secret is logged", async () => {
  const server = await ownServer();
  const key = await newKey(server.root, ["site:admin"]);
  await key.sites.setSiteConfig(
    { config: { note: "private words" } },
    { metadata: { "x-request-id": "from-the-caller" } },
  );
  const error = await refused(
    client({ address: server.address, key: "a-mistyped-key" }).sites.getSite({}),
    "API_KEY_INVALID",
  );
  expect((await fetch(`${server.httpUrl}/healthz`)).status).toBe(200);
  await server.stop();

  const entry = (id) => server.log().filter(({ requestId }) => requestId === id);
  expect(entry("from-the-caller")).toMatchObject([
    { method: "/plinth.v1.Sites/SetSiteConfig", site: "default", key: key.id, status: "OK" },
  ]);
  expect(entry(error.requestId)).toMatchObject([{ status: "UNAUTHENTICATED", reason: "API_KEY_INVALID" }]);
  const printed = JSON.stringify(server.log()) + server.banner;
  for (const secret of [ROOT_KEY, SECRET, key.key, "a-mistyped-key", "private words"])
    expect(printed).not.toContain(secret);
});

test("a signal lets running calls finish, tells health watchers, and exits with 0", async () => {
  const server = await ownServer();
  const watch = openCall(server, "/grpc.health.v1.Health/Watch");
  watch.stream.end(frame(Buffer.alloc(0)));
  await expect.poll(() => watch.chunks.length).toBe(1);
  const running = transform(
    server.root,
    blank({ width: 2500, height: 2500 }),
    [{ rotate: { degrees: 5 } }],
    as("JPEG"),
  );
  await workerStarted(server);

  const exited = server.stop();
  await refused(watch.outcome, "SHUTTING_DOWN");
  expect(watch.chunks.map((chunk) => chunk.at(-1))).toEqual([1, 2]);
  expect((await running).format).toBe("IMAGE_FORMAT_JPEG");
  expect(await exited).toBe(0);
});

test("a call that outlasts the grace period is told why it ends", async () => {
  const server = await ownServer({ PLINTH_SHUTDOWN_SECONDS: "1" });
  const running = refused(server.root.imageOps.transform(endlessTask), "SHUTTING_DOWN");
  await workerStarted(server);
  expect(await server.stop("SIGINT")).toBe(0);
  expect((await running).status).toBe("UNAVAILABLE");
});

test("a client that never closes its side of a call does not keep a stopped server alive", async () => {
  const server = await ownServer({ PLINTH_SHUTDOWN_SECONDS: "0" });
  await refused(
    openCall(server.root, "/plinth.v1.Sites/GetSite", { "grpc-timeout": "1m" }).outcome,
    "DEADLINE_EXCEEDED",
  );
  let code = "running";
  void server.stop().then((exitCode) => (code = exitCode));
  await expect.poll(() => code).toBe(0);
  expect(server.log().at(-1).msg).toBe("stopped");
});
