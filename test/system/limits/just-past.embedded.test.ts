// Exceeds every limit by the smallest amount, on servers that have too little memory to do the work first.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { LIMITS } from "../../../server/dist/api/limits.js";
import { reply, startSmtp } from "../../support/mail.ts";
import { startOrigin } from "../../support/origin.ts";
import { newSite, newStorage, refused } from "../../support/plinth.ts";
import { launchServer } from "../../support/server-process.mjs";
import { dial } from "./calls.ts";
import { ROUTES } from "./fuzz/site.ts";
import { MAIL, NAMED_LIMITS } from "./named-limits.ts";
import { COSTLY_MAXIMA, STATED_MAXIMA } from "./stated-maxima.ts";

const hasPrlimit = !spawnSync("prlimit", ["--version"]).error;
/**
 * This script prints the size of an idle process with a second thread, as each of ours has. Newer Nodes reserve half a
 * GiB for each thread, and never touch it.
 */
const IDLE = `new worker_threads.Worker("setInterval(() => {}, 1000)", { eval: true }).on("online", () => {
  fs.writeSync(1, /VmData:\\s+(\\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1]);
  process.exit();
})`;
/** These caps apply to each process. The second covers all writable memory, stacks and the embedded database included. */
const HEAP_MIB = 160;
const DATA_MIB = 776 + (hasPrlimit ? Math.ceil(Number(spawnSync(process.execPath, ["-e", IDLE]).stdout) / 1024) : 0);

const cases = Object.entries(NAMED_LIMITS).map(([limit, given]) => {
  const { send = given, ...more } = given;
  return { limit, send, maximum: given.lowered ?? given.fixed ?? LIMITS[limit]?.default, ...more };
});

const origin = await startOrigin(ROUTES, { forFile: true });
const smtp = await startSmtp();
// This keeps mail in the queue.
smtp.rules.set(MAIL.to[0].address, () => Promise.reject(reply(451, "later")));

async function cappedServer(isTime) {
  const lowered = cases.filter((one) => one.lowered && Boolean(one.isTime) === isTime);
  const env = {
    ...(await newStorage({ forFile: true })),
    ...smtp.settings,
    ...Object.fromEntries(lowered.map(({ limit, maximum }) => [`PLINTH_MAX_${limit.toUpperCase()}`, String(maximum)])),
    PLINTH_MAIL_FROM: "shop@localhost",
    PLINTH_MAIL_RETRY_SECONDS: "3600",
    PLINTH_FETCH_ALLOW: origin.host,
    PLINTH_WORKERS: "1",
    // On a busy machine, low-priority workers would run out of time.
    PLINTH_WORKER_NICENESS: "0",
    PLINTH_LOG_LEVEL: "debug",
    NODE_OPTIONS: `--max-old-space-size=${HEAP_MIB}`,
  };
  const server = await launchServer(env, { wrapper: hasPrlimit ? ["prlimit", `--data=${DATA_MIB * 2 ** 20}`] : [] });
  return { ...server, connection: dial(server.address) };
}

// Short times would cut other cases off on a busy machine, so they have a server to themselves.
const [patient, hasty] = await Promise.all([cappedServer(false), cappedServer(true)]);
afterAll(async () => {
  for (const server of [patient, hasty]) {
    server.connection.close();
    await server.stop("SIGKILL");
  }
  origin.close();
  await smtp.close();
});

async function siteOn({ address, connection }, transport = "grpc") {
  const site = await newSite(address);
  return { ...site, origin, transport, call: connection.callerFor(site.site, transport) };
}

test("every limit of the server and of the manual has a case, and the manual gives its default", () => {
  const page = readFileSync(new URL("../../../docs/operations/settings.md", import.meta.url), "utf8");
  const section = /^## Limits$(.*?)^## /ms.exec(page)[1];
  const rows = [...section.matchAll(/^\| `(\w+)` \| ([\d,]+) \|/gm)];
  const fixed = [.../are fixed:(.*?)\n\n/s.exec(section)[1].matchAll(/`(\w+)`/g)].map(([, name]) => name);
  expect(Object.fromEntries(rows.map(([, name, amount]) => [name, Number(amount.replaceAll(",", ""))]))).toEqual(
    Object.fromEntries(Object.entries(LIMITS).map(([name, limit]) => [name, limit.default])),
  );
  expect(Object.keys(NAMED_LIMITS).sort()).toEqual([...Object.keys(LIMITS), ...fixed, "site_quota_bytes"].sort());
});

/** A transport has a part in these limits. The others are checked by handlers, which cannot tell the transports apart. */
const ON_THE_WIRE = /message_|^(json_depth|upload_seconds|stream_bytes)$/;

describe.each([
  ["grpc", cases],
  ["http", cases.filter(({ limit }) => ON_THE_WIRE.test(limit))],
])("just past the limit over %s", (transport, some) => {
  for (const { limit, maximum, send, isTime, reason = "LIMIT_EXCEEDED", actual = (most) => most + 1 } of some)
    test(limit, async () => {
      const site = { ...(await siteOn(isTime ? hasty : patient, transport)), maximum, over: maximum + 1 };
      const { metadata, message } = await refused(send(site), reason, { limit, maximum: String(maximum) });
      expect(message).toContain(limit);
      if (actual(maximum)) expect(metadata.actual).toBe(String(actual(maximum)));
      else expect(Number(metadata.actual)).toSatisfy((bytes) => bytes > maximum && bytes < maximum * 1.1);
    });
});

describe("a stated maximum", () => {
  const isRefused = (call) =>
    expect(call).rejects.toMatchObject({
      reason: expect.stringMatching(/_(FIELD_INVALID|TEMPLATE_INVALID|PASSWORD_WEAK)$/),
    });

  // The same call is taken at the maximum, so it is refused for no other cause.
  for (const [what, maximum, send, least = 1] of STATED_MAXIMA)
    test(`${what}: ${maximum}`, async () => {
      const site = await siteOn(patient);
      await isRefused(send(maximum + least, site));
      await send(maximum, site);
    });

  test.each(COSTLY_MAXIMA)("%s: %d", async (_, maximum, send) => {
    await expect(send(maximum + 1, await siteOn(patient))).rejects.toThrow(String(maximum));
  });
});

describe("the memory cap", () => {
  test("has cost no process, and no call has failed for want of memory", () => {
    for (const server of [patient, hasty]) expect(server.log().filter(({ level }) => level === "error")).toEqual([]);
  });

  test.runIf(hasPrlimit)("holds for the server and its workers", () => {
    const workers = patient.log().flatMap(({ msg, worker }) => (msg === "worker started" ? worker : []));
    expect(workers).not.toEqual([]);
    for (const pid of [patient.pid, ...workers]) {
      expect(readFileSync(`/proc/${pid}/limits`, "utf8")).toMatch(new RegExp(`Max data size +${DATA_MIB * 2 ** 20} `));
      expect(readFileSync(`/proc/${pid}/environ`, "utf8")).toContain(`--max-old-space-size=${HEAP_MIB}\0`);
    }
  });

  test.runIf(hasPrlimit)("stops work that is just within a limit, at the cost of that call alone", async () => {
    const { call } = await siteOn(patient);
    const noisy = (side) => ({
      source: { blank: { width: side, height: side, color: "red" } },
      steps: [{ noise: { amount: 0.1 } }],
      output: { format: "IMAGE_FORMAT_PNG", bitsPerSample: 16 },
    });
    await refused(call("Transform", noisy(Math.sqrt(LIMITS.result_pixels.default))), "WORKER_FAILED");
    expect((await call("Transform", noisy(10))).image.width).toBe(10);
  });
});
