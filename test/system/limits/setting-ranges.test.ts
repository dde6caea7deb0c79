// Runs servers with every numeric setting at an end of its range, and sends each RPC a valid request. The ranges are
// taken from the settings reader, so a new setting is covered without being named here.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { SettingsReader } from "../../../server/dist/platform/settings/reader.js";
import { visit } from "../../support/delivery.ts";
import { startSmtp } from "../../support/mail.ts";
import { startOrigin } from "../../support/origin.ts";
import { newStorage, ownServer, postgresUrl, s3Url } from "../../support/plinth.ts";
import { services } from "../../support/wire.ts";
import { dial } from "./calls.ts";
import { newDice } from "./fuzz/dice.ts";
import { EXAMPLES } from "./fuzz/examples.ts";
import { guessedMessage } from "./fuzz/mutate.ts";
import { ROUTES, seedSite } from "./fuzz/site.ts";

const FAULTS = /^(INTERNAL|NO_REASON|WORKER_FAILED|STORAGE_UNAVAILABLE|HUNG|CUT_OFF)$/;
const isLimit = (name) => name.startsWith("PLINTH_MAX_");

/** Sets each numeric setting that `endOf` names an end for. A range may depend on the settings that are read before it. */
function atEnds(base, endOf) {
  const env = { ...base };
  const { integer } = SettingsReader.prototype;
  const spy = vi.spyOn(SettingsReader.prototype, "integer").mockImplementation(function (name, ...range) {
    const [, least, most = Number.MAX_SAFE_INTEGER] = range;
    if (endOf(name)) env[name] = String({ least, most }[endOf(name)]);
    return integer.call(this, name, ...range);
  });
  try {
    readSettings(env);
  } finally {
    spy.mockRestore();
  }
  return env;
}

async function setUp() {
  const [origin, smtp] = [await startOrigin(ROUTES), await startSmtp()];
  onTestFinished(smtp.close);
  const fence = new URL("fuzz/fence.mjs", import.meta.url);
  for (const url of [origin.url(), smtp.settings.PLINTH_SMTP_URL, postgresUrl, s3Url])
    if (url) fence.searchParams.append("open", new URL(url).host);
  const base = {
    ...(await newStorage()),
    ...smtp.settings,
    NODE_OPTIONS: `--import=${fence}`,
    PLINTH_MAIL_FROM: "shop@localhost",
    PLINTH_FETCH_ALLOW: origin.host,
  };
  async function serve(endOf) {
    const server = await ownServer(atEnds(base, endOf));
    const connection = dial(server.address);
    onTestFinished(connection.close);
    return { server, connection };
  }
  return { origin, smtp, serve };
}

/** Returns the calls that failed, also those that prepared a request. */
async function callEveryMethod(connection, site, round) {
  const failures = [];
  const call = connection.callerFor(site.name);
  for (const method of services.flatMap(({ methods }) => methods)) {
    const { name, input } = method;
    const world = { ...site, call, dice: newDice(name), fresh: `${name.toLowerCase()}${round}` };
    const outcome = await (async () => {
      const request = (await EXAMPLES[name]?.(world)) ?? guessedMessage(input, site.known);
      const send = () => connection.send(site.name, method, JSON.parse(JSON.stringify(request)));
      const first = await send();
      // The call before may not have given back the only permit yet.
      return first.reason === "OVERLOADED" ? sleep(1000).then(send) : first;
    })().catch((error) => (error.reason ? error : Promise.reject(error)));
    const reason = outcome.reason.replace("ERROR_REASON_", "");
    // A guessed request need not be valid.
    if (FAULTS.test(reason) || (reason !== "OK" && name in EXAMPLES))
      failures.push({ name, reason, message: outcome.message });
  }
  return failures;
}

/** Reading the log also throws on a warning of Node's, such as that of a timer that overflows. */
const errorsOf = (server) => server.log().filter(({ level }) => level === "error");
const jobsOf = (server) => server.log().flatMap(({ msg, job }) => (msg === "job started" ? job : []));

async function expectAllToWork({ server, connection }, { origin, smtp }) {
  const site = { ...(await seedSite(connection, origin)), smtp };
  const { url } = await site.call("Deliver", {
    source: { imageId: site.known.imageId },
    steps: [{ resize: { width: 8 } }],
  });
  expect((await visit(url)).status).toBe(200);
  const template = `<%FS mode="search" uri="/Items" index_1="n" compare_1="eq" value_1="1|2" template='<$ID$>'%>`;
  expect((await site.call("RenderPage", { template })).text).toBe("bc");
  // An example may ask for a longer max_age than the settings allow.
  const failures = await callEveryMethod(connection, site, 0);
  expect(failures.filter(({ message }) => !message.includes("max_age must be from 0 to 0"))).toEqual([]);
  await expect.poll(() => smtp.to(site.known.email)).not.toEqual([]);
  // The other jobs ran when the embedded database was made, and are not due again yet.
  await expect.poll(() => jobsOf(server)).toContain("mail-housekeeping");
  expect(errorsOf(server)).toEqual([]);
  expect(await server.stop()).toBe(0);
  return site;
}

test("all works with every setting at its maximum, and limits at their minimum refuse calls cleanly", async () => {
  const stage = await setUp();
  const site = await expectAllToWork(await stage.serve(() => "most"), stage);

  // The limits on a request's own size would hide all others, so they are lowered only the second time.
  for (const [round, spared] of [/_(MESSAGE_\w+|JSON_DEPTH)$/, /^$/].entries()) {
    const { server, connection } = await stage.serve((name) => isLimit(name) && !spared.test(name) && "least");
    const failures = await callEveryMethod(connection, site, round + 1);
    expect(failures.filter(({ reason }) => FAULTS.test(reason))).toEqual([]);
    expect(failures.map(({ reason }) => reason)).toContain("LIMIT_EXCEEDED");
    expect(errorsOf(server)).toEqual([]);
    await server.stop();
  }
}, 300_000);

test("all works for one caller with every setting but the limits at its minimum", async () => {
  const stage = await setUp();
  await expectAllToWork(await stage.serve((name) => !isLimit(name) && "least"), stage);
}, 300_000);
