import assert from "node:assert/strict";
import { once } from "node:events";
import { Agent, get } from "node:http";
import { json } from "node:stream/consumers";
import pg from "pg";
import { IdentityDefinition } from "../../sdk/dist/index.js";
import { compare, report, reportRatio } from "./measure.mjs";
import { betterAuth, getMigrations } from "./peers/libraries.mjs";

const IN_FLIGHT = 32;
const USERS = 100;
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

  const rates = await compare(
    {
      empty: await stage.emptyCall(),
      ...(await betterAuthChecks(stage)),
      plinth: async (n) => assert.equal(await levelOf(n), "IDENTITY_LEVEL_VERIFIED"),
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
  await plinth.identity.logout({ token: tokens[0] });
  assert.equal(await levelOf(0), "IDENTITY_LEVEL_ANONYMOUS");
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
