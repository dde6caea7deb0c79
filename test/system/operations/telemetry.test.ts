import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { deliver, store, visit } from "../../support/delivery.ts";
import { password } from "../../support/identity.ts";
import { endlessTask, quadrants } from "../../support/images.ts";
import { client, ownServer, postgresUrl, ROOT_KEY, refused } from "../../support/plinth.ts";
import { openCall, rawCall } from "../../support/wire.ts";
import { scrape, startCollector } from "./support.ts";

const photo = await quadrants(60, 40).png().toBuffer();
const imageUrl = async ({ root }) =>
  deliver(root, { kind: { $case: "imageId", value: await store(root, photo) } }, [{ resize: { width: 30 } }]);
const calls = (method, status, reason = "") =>
  `plinth_grpc_calls_total{method="plinth.v1.${method}",status="${status}",reason="${reason}"}`;

function newTrace(flags = "01") {
  const [traceId, parentId] = [16, 8].map((bytes) => randomBytes(bytes).toString("hex"));
  return { traceId, parentId, metadata: { traceparent: `00-${traceId}-${parentId}-${flags}` } };
}

test("metrics count calls, deliveries and queues, on an address of their own, with labels that no caller chooses", async () => {
  const server = await ownServer({ PLINTH_METRICS_ADDRESS: "127.0.0.1:0", PLINTH_WORKERS: "1" });
  const { root, httpUrl } = server;
  for (let count = 0; count < 3; count++) await root.sites.getSite({});
  await refused(client({ address: server.address, key: "chosen-by-the-caller" }).sites.getSite({}), "API_KEY_INVALID");
  await expect(rawCall(root, "/plinth.v1.Sites/chosen-by-the-caller", "")).rejects.toMatchObject({ code: 12 });
  const url = await imageUrl(server);
  for (const path of [url, url, `${httpUrl}/i/chosen-by-the-caller`, `${httpUrl}/chosen-by-the-caller`])
    await visit(path);

  const metrics = await scrape(server);
  expect(metrics).toMatchObject({
    [calls("Sites/GetSite", "OK")]: 3,
    [calls("Sites/GetSite", "UNAUTHENTICATED", "API_KEY_INVALID")]: 1,
    'plinth_grpc_call_duration_seconds_count{method="plinth.v1.Sites/GetSite"}': 4,
    'plinth_http_requests_total{route="/i/",status="200"}': 2,
    'plinth_http_requests_total{route="/i/",status="404"}': 1,
    'plinth_http_request_duration_seconds_count{route="/i/"}': 3,
    plinth_database_connections_max: postgresUrl ? 10 : 1,
    plinth_grpc_open_calls: 0,
    plinth_ready: 1,
  });
  expect(metrics.plinth_database_wait_seconds_count).toBeGreaterThan(3);
  expect(metrics.process_resident_memory_bytes).toBeGreaterThan(1e7);
  expect(Object.keys(metrics).join()).not.toContain("chosen");
  expect((await visit(`${httpUrl}/metrics`)).status).toBe(404);
  expect((await visit(new URL(new URL(url).pathname, server.metricsUrl))).status).toBe(404);

  const giveUp = new AbortController();
  const jobs = [1, 2, 3].map(() => root.imageOps.transform(endlessTask, { signal: giveUp.signal }).catch(() => {}));
  const load = (count) => ({ 'plinth_worker_jobs{lane="heavy"}': count, plinth_grpc_open_calls: count });
  await expect.poll(() => scrape(server)).toMatchObject({ ...load(3), plinth_workers_max: 1 });
  giveUp.abort();
  await Promise.all(jobs);
  const hashed = root.identity.createUser({
    fields: { email: "a@example.com" },
    credential: password("marble otter 47"),
  });
  await expect.poll(() => scrape(server), { interval: 5 }).toMatchObject({ plinth_hashing_jobs: 1 });
  await hashed;
  await expect
    .poll(() => scrape(server))
    .toMatchObject({
      ...load(0),
      plinth_hashing_jobs: 0,
      plinth_database_connections_in_use: 0,
      plinth_database_waiting: 0,
    });
  expect(await server.stop()).toBe(0);
});

test("traces continue the caller's, through gRPC and HTTP, and hold nothing of a request", async () => {
  const collector = await startCollector();
  const server = await ownServer({
    OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
    OTEL_EXPORTER_OTLP_HEADERS: "x-team=shop",
    OTEL_RESOURCE_ATTRIBUTES: "deployment.environment.name=test",
    OTEL_BSP_SCHEDULE_DELAY: "600000",
  });
  const { root } = server;
  const [write, refusal, late, unsampled, delivery] = [newTrace(), newTrace(), newTrace(), newTrace("00"), newTrace()];
  await root.sites.setSiteConfig(
    { config: { note: "private words" } },
    { metadata: { ...write.metadata, tracestate: "shop=1" } },
  );
  await refused(root.sites.createSite({ name: "private words" }, { metadata: refusal.metadata }), "FIELD_INVALID");
  await root.sites.getSite({}, { metadata: unsampled.metadata });
  await root.sites.getCaller({}, { metadata: { traceparent: "private words" } });
  const url = await imageUrl(server);
  expect((await visit(url, delivery.metadata)).status).toBe(200);
  const headers = { ...late.metadata, "grpc-timeout": "1m" };
  const { stream, outcome } = openCall(root, "/plinth.v1.Sites/GetSite", headers);
  await refused(outcome, "DEADLINE_EXCEEDED");
  stream.close();
  await rawCall(root, "/grpc.health.v1.Health/Check", "");
  // The delay has not passed, so only the stop sends them.
  expect(await server.stop()).toBe(0);

  const trace = ({ traceId }) => collector.spans.filter((span) => span.traceId === traceId);
  const served = (given) => trace(given).find(({ isServer }) => isServer);
  const childrenOf = (given) =>
    trace(given).flatMap(({ parentId, name }) => (parentId === served(given).id ? name : []));
  expect(served(write)).toMatchObject({
    name: "plinth.v1.Sites/SetSiteConfig",
    parentId: write.parentId,
    state: "shop=1",
    resource: { "service.name": "plinth", "deployment.environment.name": "test" },
    attributes: { "rpc.method": "SetSiteConfig", "rpc.grpc.status_code": 0, "plinth.site": "default" },
  });
  expect(childrenOf(write)).toContain("database");
  expect(served(refusal)).toMatchObject({ hasFailed: false, attributes: { "plinth.reason": "FIELD_INVALID" } });
  expect(served(late)).toMatchObject({ hasFailed: true, attributes: { "rpc.grpc.status_code": 4 } });
  expect(trace(unsampled)).toEqual([]);
  expect(collector.spans.filter(({ name }) => name.endsWith("/GetCaller"))).toMatchObject([{ parentId: undefined }]);
  expect(served(delivery)).toMatchObject({
    name: "GET /i/",
    parentId: delivery.parentId,
    attributes: { "http.response.status_code": 200 },
  });
  expect(childrenOf(delivery)).toEqual(expect.arrayContaining(["database", expect.stringMatching(/^worker \w+$/)]));

  for (const { traceId } of [write, unsampled])
    expect(server.log().filter((line) => line.traceId === traceId)).toMatchObject([{ msg: "call", status: "OK" }]);
  expect(collector.requests[0]).toMatchObject({ path: "/v1/traces", headers: { "x-team": "shop" } });
  const sent = Buffer.concat(collector.requests.map(({ body }) => body)).toString("latin1");
  for (const unsent of ["private words", ROOT_KEY, url.split("/").at(-1), "Health"]) expect(sent).not.toContain(unsent);
});
