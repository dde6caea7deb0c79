import assert from "node:assert/strict";
import { once } from "node:events";
import { Agent, get } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { connect, IdentityDefinition } from "../../sdk/dist/index.js";
import { compare, median, rate, report, reportRatio } from "./measure.mjs";
import { betterAuth, getMigrations } from "./peers/libraries.mjs";

const IN_FLIGHT = 32;
const USERS = 100;
const SESSIONS = 200;
const PASSWORD = "a password for the benchmark";
const emailOf = (n) => `user${n}@example.com`;

export async function run(stage, { rounds }) {
  const storage = await stage.postgres();
  if (!storage) return console.log("Skipped: neither Docker nor PostgreSQL 15+ was found.");
  const plinth = await stage.plinth(storage);
  const tokens = [];
  for (let n = 0; n < USERS; n++) {
    await plinth.identity.createUser({
      fields: { email: emailOf(n) },
      credential: { $case: "password", value: PASSWORD },
    });
    tokens.push((await plinth.identity.login({ name: emailOf(n), password: PASSWORD })).token);
  }
  const checkSession = await stage.method(plinth, IdentityDefinition, "checkSession", "identity:login");
  const levelOf = async (n) => (await checkSession({ token: tokens[n % USERS] })).session.level;
  const { secret: key } = await plinth.sites.createApiKey({ scopes: ["identity:login"] });
  const overHttp = connect({ address: plinth.address, key, transport: "http" });
  stage.defer(() => overHttp.close());

  const rates = await compare(
    {
      empty: await stage.emptyCall(),
      ...(await betterAuthChecks(stage)),
      plinth: async (n) => assert.equal(await levelOf(n), "IDENTITY_LEVEL_VERIFIED"),
      async http(n) {
        const { session } = await overHttp.identity.checkSession({ token: tokens[n % USERS] });
        assert.equal(session.level, "IDENTITY_LEVEL_VERIFIED");
      },
    },
    { callers: IN_FLIGHT, rounds },
  );
  report("an empty call to a bare grpc-js server", rates.empty, "/s");
  report("better-auth's getSession, in process", rates.peer, "/s");
  report("better-auth's get-session over HTTP", rates.servedPeer, "/s");
  report("CheckSession over gRPC", rates.plinth, "/s");
  reportRatio("CheckSession against better-auth in process", rates.plinth / rates.peer, { min: 8 });
  reportRatio("CheckSession against better-auth over HTTP", rates.plinth / rates.servedPeer, { min: 8 });
  reportRatio("or else against the empty call", rates.plinth / rates.empty, { min: 0.75 });
  report("CheckSession over HTTP, through the SDK", rates.http, "/s");
  reportRatio("that against better-auth over HTTP", rates.http / rates.servedPeer, { min: 10 });
  await plinth.identity.logout({ token: tokens[0] });
  assert.equal(await levelOf(0), "IDENTITY_LEVEL_ANONYMOUS");

  await reportWrites(await stage.plinth(await stage.postgres()), "on PostgreSQL", rounds);
  await reportWrites(await stage.plinth(), "embedded", rounds);
}

/** Measures the calls that write, through the SDK. The cheapest hashing keeps bcrypt from hiding the rest. */
export async function reportWrites({ identity }, where, rounds) {
  const userType = {
    openSignup: true,
    password: { bcryptCost: 4 },
    session: { identifiedFor: { seconds: 10 }, verifiedFor: { seconds: 10 }, extendedFor: { seconds: 10 } },
  };
  await identity.putUserType({ userType });
  let users = 0;
  const signUp = () =>
    identity.createUser({ fields: { email: emailOf(users++) }, credential: { $case: "password", value: PASSWORD } });
  const logIn = (n) =>
    identity.login({ name: emailOf(n % USERS), password: PASSWORD, clientAddress: `192.0.2.${n % 250}` });
  await rate(signUp, IN_FLIGHT, (count) => count >= USERS);
  const rates = await compare({ signUp, logIn }, { callers: IN_FLIGHT, rounds });
  report(`sign-up with a bcrypt cost of 4, ${where}`, rates.signUp, "/s");
  report(`login with a bcrypt cost of 4, ${where}`, rates.logIn, "/s");

  const [uses, logouts] = [[], []];
  const isLast = (count) => count >= SESSIONS;
  for (let round = 0; round < rounds; round++) {
    const tokens = [];
    await rate(async (n) => tokens.push((await logIn(n)).token), IN_FLIGHT, isLast);
    // A use is recorded once in a tenth of the time that a session lasts.
    await sleep(1000);
    const check = async (n) => assert.ok((await identity.checkSession({ token: tokens[n] })).session.user);
    uses.push(await rate(check, IN_FLIGHT, isLast));
    logouts.push(await rate((n) => identity.logout({ token: tokens[n] }), IN_FLIGHT, isLast));
  }
  report(`CheckSession that records a use, ${where}`, median(uses), "/s");
  report(`logout, ${where}`, median(logouts), "/s");
}

/** Runs better-auth on the same PostgreSQL server with its defaults, which, like Plinth, query the database at every check. */
async function betterAuthChecks(stage) {
  const { PLINTH_DATABASE_URL: connectionString } = await stage.postgres();
  const database = new pg.Pool({ connectionString });
  stage.defer(() => database.end());
  const options = {
    baseURL: "http://127.0.0.1",
    secret: "a-secret-for-the-benchmark-0123456789-abcdefghij",
    emailAndPassword: { enabled: true },
    rateLimit: { enabled: false },
    telemetry: { enabled: false },
  };
  await (await getMigrations({ ...options, database })).runMigrations();
  const { api } = betterAuth({ ...options, database });
  const cookies = [];
  for (let n = 0; n < USERS; n++) {
    const { headers } = await api.signUpEmail({
      body: { email: emailOf(n), password: PASSWORD, name: `${n}` },
      returnHeaders: true,
    });
    cookies.push(new Headers({ cookie: headers.getSetCookie()[0].split(";")[0] }));
  }
  const port = await stage.peer("better-auth", connectionString, JSON.stringify(options));
  // node:http costs the caller less than fetch.
  const agent = new Agent({ keepAlive: true });
  stage.defer(() => agent.destroy());
  async function overHttp(headers) {
    const [response] = await once(get(`http://127.0.0.1:${port}/api/auth/get-session`, { agent, headers }), "response");
    return json(response);
  }
  return {
    peer: async (n) => assert.ok((await api.getSession({ headers: cookies[n % USERS] })).user),
    servedPeer: async (n) => assert.ok((await overHttp({ cookie: cookies[n % USERS].get("cookie") })).user),
  };
}
