// Sends every RPC empty, extreme, random and slightly wrong requests. FUZZ_SEED picks others, and FUZZ_TIMES=20 sends
// twenty times as many. `-t ImageOps` keeps to one service. A method's requests go as gRPC and as JSON in turn.
import { afterAll, expect, test } from "vitest";
import { visit } from "../../support/delivery.ts";
import { startSmtp } from "../../support/mail.ts";
import { startOrigin } from "../../support/origin.ts";
import { newStorage, postgresUrl, s3Url } from "../../support/plinth.ts";
import { launchServer } from "../../support/server-process.mjs";
import { services, TRANSPORTS } from "../../support/wire.ts";
import { dial, methodNamed } from "./calls.ts";
import { newDice } from "./fuzz/dice.ts";
import { EXAMPLES, SEQUELS } from "./fuzz/examples.ts";
import { breadthOf, guessedMessage, mutate, randomMessage } from "./fuzz/mutate.ts";
import { ROUTES, seedSite } from "./fuzz/site.ts";

const { FUZZ_SEED = "1", FUZZ_TIMES = "1" } = process.env;
const FAULTS = ["INTERNAL", "NO_REASON", "WORKER_FAILED", "STORAGE_UNAVAILABLE", "HUNG", "CUT_OFF"];

const [origin, outsider] = [await startOrigin(ROUTES, { forFile: true }), await startOrigin(ROUTES, { forFile: true })];
const smtp = await startSmtp();
const fence = new URL("fuzz/fence.mjs", import.meta.url);
for (const url of [origin.url(), smtp.settings.PLINTH_SMTP_URL, postgresUrl, s3Url])
  if (url) fence.searchParams.append("open", new URL(url).host);
const server = await launchServer({
  ...(await newStorage({ forFile: true })),
  ...smtp.settings,
  NODE_OPTIONS: `--import=${fence}`,
  PLINTH_LOG_LEVEL: "error",
  PLINTH_MAIL_FROM: "shop@localhost",
  PLINTH_FETCH_ALLOW: `${origin.host},${outsider.host}`,
  PLINTH_WORKERS: "2",
  // On a busy machine, low-priority workers would run out of time.
  PLINTH_WORKER_NICENESS: "0",
  // These limits keep every allowed request quick, and let stored data pile up without being refused.
  PLINTH_MAX_SOURCE_PIXELS: "600000",
  PLINTH_MAX_RESULT_PIXELS: "600000",
  PLINTH_MAX_TEXT_CHARACTERS: "80000",
  PLINTH_MAX_STEPS: "120",
  PLINTH_MAX_BCRYPT_COST: "8",
  PLINTH_MAX_FONTS: "10000",
  PLINTH_MAX_MIRRORS: "1000",
});
const connection = dial(server.address);
afterAll(async () => {
  connection.close();
  await server.stop("SIGKILL");
  for (const other of [origin, outsider, smtp]) await other.close();
});

const brief = (_, value) => {
  if (typeof value === "string" && value.length > 200) return `${value.slice(0, 60)}… (${value.length})`;
  return Array.isArray(value) && value.length > 6 ? [...value.slice(0, 3), `… (${value.length})`] : value;
};

/** Each kind of generator returns a request, or a list for a stream, and may start from a valid one. */
const KINDS = {
  empty: () => ({}),
  none: () => [],
  extreme: ({ input }, world) => randomMessage(input, world, 1),
  random: ({ input }, world) => randomMessage(input, world, 4),
  valid: async ({ name, input }, world) =>
    JSON.parse(JSON.stringify((await EXAMPLES[name]?.(world)) ?? guessedMessage(input, world.known))),
  async changed(method, world) {
    const { dice } = world;
    const request = await KINDS.valid(method, world);
    for (let left = dice.oneIn(3) ? 2 : 1; left; left--) mutate(method.input, dice.pick([request].flat()), world);
    return Array.isArray(request) && dice.oneIn(8) ? [...request, ...request].slice(dice.below(2)) : request;
  },
};

/** A method with more fields gets more requests. */
function planFor({ input }) {
  const some = (count, kind) => Array(Math.ceil(count * Number(FUZZ_TIMES))).fill(kind);
  const breadth = breadthOf(input);
  if (!breadth) return ["valid", "none"];
  const changed = some(Math.min(2 + breadth, 40), "changed");
  return ["valid", "empty", "none", ...some(0.5, "extreme"), ...some(1, "random"), ...changed];
}

async function exercise(service) {
  const [faults, refusedExamples, changed] = [[], [], []];
  let site = await seedSite(connection, origin);

  async function play(method, kind, round) {
    const id = `${FUZZ_SEED}:${method.name}:${round}`;
    const transport = TRANSPORTS[(round + service.methods.indexOf(method) + Number(FUZZ_SEED)) % 2];
    const sent = [];
    async function send(target, request) {
      const outcome = await connection.send(site.name, target, request, { "x-request-id": id }, transport);
      sent.push(`${transport} ${target.name} ${JSON.stringify(request, brief).slice(0, 1500)}`);
      // A task that runs out of time has its worker killed.
      if (FAULTS.includes(outcome.reason) || outcome.metadata?.limit === "job_seconds")
        faults.push({ id, fault: `${outcome.reason}: ${outcome.message}`, sent: [...new Set([sent[0], sent.at(-1)])] });
      return outcome;
    }
    const world = () => ({
      ...site,
      smtp,
      dice: newDice(id),
      fresh: `${method.name.toLowerCase()}${round}`,
      attempt: async (name, request) => (await send(methodNamed(name), request)).responses()[0] ?? {},
      async visit(url) {
        const { status } = await visit(url);
        if (status === 500 || status === 503) faults.push({ id, fault: `HTTP ${status}`, sent });
      },
    });
    const make = async () => KINDS[kind](method, world());
    const request = await make().catch(async (error) => {
      // An earlier request may have taken away what the example needs.
      if (!error.reason || FAULTS.some((fault) => error.reason.endsWith(fault))) throw error;
      site = await seedSite(connection, origin);
      return make();
    });

    const { reason, message, responses } = await send(method, request);
    if (kind === "changed") changed.push(reason);
    if (kind === "valid" && reason !== "OK" && method.name in EXAMPLES) refusedExamples.push(`${id} ${message}`);
    if (reason !== "OK") return;
    const [response] = responses();
    await SEQUELS[method.name]?.(world(), request, response);
    if (response?.nextPageToken) await send(method, { ...request, pageToken: response.nextPageToken });
  }

  // The valid requests go first, while the site is as it was made.
  const plans = service.methods.map((method) => ({ method, plan: planFor(method) }));
  for (let round = 0; plans.some(({ plan }) => round < plan.length); round++)
    for (const { method, plan } of plans) if (plan[round]) await play(method, plan[round], round);
  return { faults, refusedExamples, changed };
}

const errors = () => server.log().map(({ err, ...line }) => ({ ...line, cause: err?.stack?.slice(0, 500) }));

test.concurrent.for(services.map((service) => [service.name, service]))(
  "%s answers or refuses every request",
  { timeout: 300_000 * Number(FUZZ_TIMES) },
  async ([name, service], { expect }) => {
    const { faults, refusedExamples, changed } = await exercise(service);
    const accepted = changed.filter((reason) => reason === "OK").length;
    if (process.env.FUZZ_TIMES) console.log(`${name} accepted ${accepted} of ${changed.length} changed requests`);
    expect.soft(faults).toEqual([]);
    expect.soft(refusedExamples).toEqual([]);
    expect(accepted / changed.length, "the share that got past the checks").toBeGreaterThan(0.2);
  },
);

test("the server is still up, and has logged no error: no worker died, and no background job failed", async () => {
  expect(errors()).toEqual([]);
  expect((await connection.callerFor("")("GetCaller")).site).toBe("default");
});

test("it could not have reached an origin that the fence does not list", async () => {
  await expect(connection.callerFor("")("Inspect", { source: { url: outsider.url("/a.png") } })).rejects.toThrow();
  expect(outsider.sockets).toEqual([]);
  await expect.poll(errors).toContainEqual(expect.objectContaining({ msg: "fenced off", target: outsider.host }));
});

test("every example and sequel is of a method that exists", () => {
  expect(Object.keys({ ...EXAMPLES, ...SEQUELS }).filter((name) => !methodNamed(name))).toEqual([]);
});
