import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Ledger } from "../../../scripts/chaos/ledger.mjs";
import { Load } from "../../../scripts/chaos/load/index.mjs";
import { startInbox } from "../../../scripts/chaos/load/mail.mjs";
import { seeded } from "../../../scripts/chaos/random.mjs";
import { client, filesUnder, newStorage } from "../../support/plinth.ts";
import { launchServer } from "../../support/server-process.mjs";

const ledger = new Ledger();
const inbox = await startInbox();
const server = await launchServer({
  ...(await newStorage({ forFile: true })),
  PLINTH_SMTP_URL: `smtp://127.0.0.1:${inbox.port}?tls=none`,
  PLINTH_MAIL_FROM: "shop@example.com",
});
const plinth = client({ address: server.address });
const load = new Load({ plinth, ledger, inbox, seed: 1 });

beforeAll(async () => {
  await load.prepare();
  for (const [name, step] of Object.entries(load.steps)) {
    const random = seeded(1, name);
    for (let number = 0; number < 3; number++) await step(number, random);
  }
});
afterAll(async () => {
  await load.close();
  await server.stop("SIGKILL");
  await inbox.close();
});

async function problemsOf(part = load) {
  await part.check();
  return ledger.problems.splice(0);
}

test("a run without faults has no problems, and no write in doubt", async () => {
  expect(await problemsOf()).toEqual([]);
  const writes = [...ledger.writes.keys()].flatMap((kind) => ledger.of(kind));
  expect(writes.filter(({ acknowledgedAt }) => acknowledgedAt)).toHaveLength(59);
});

test("a Watch that skips, repeats or reorders a change is found out", async () => {
  const { changes } = load.watch;
  const at = changes.findIndex(({ path }) => path === "/Notes/0");
  const [first, second] = changes.splice(at, 2);
  const counts = changes.filter(({ path }) => path === "/Counters/c");
  changes.splice(changes.indexOf(counts[1]), 1);
  const [lost] = changes.splice(at, 1, second, first, first);
  expect(await problemsOf(load.watch)).toEqual(
    expect.arrayContaining([
      "the Watch saw /Notes/0 after a later write",
      "the Watch saw /Notes/0 twice",
      "the Watch saw the counter go from 1 to 3",
      `the Watch and the store differ on ${lost.path}`,
    ]),
  );
});

test("each kind of loss or half-applied write is found", async () => {
  const { objectStore, content, identity, imageCache } = plinth;
  await objectStore.deleteObject({ path: "/Notes/0" });
  await objectStore.putObject({ path: "/Notes/1", fields: { text: "other" } });
  await objectStore.deleteObject({ path: "/Transfers/0" });
  await objectStore.putObject({ path: "/Counters/c", increments: { n: 1 } });
  await content.purgeItem({ item: { name: "0/body" } });
  await identity.logout({ token: ledger.of("login")[1].result.token });
  ledger.of("login")[0].result = await identity.login({ name: "u0@example.com", password: "marble otter u0" });
  await objectStore.deleteObject({ path: "/Users/u2" });
  await imageCache.deleteImage({ imageId: ledger.of("image")[0].result.imageId });
  const blobs = join(server.settings.PLINTH_DATA_DIR, "blobs");
  for (const { key } of filesUnder(blobs)) writeFileSync(join(blobs, key), readFileSync(join(blobs, key)).reverse());
  inbox.arrivals.splice(inbox.arrivals.indexOf("order-1"), 1);

  expect(await problemsOf()).toEqual(
    expect.arrayContaining([
      "put /Notes/0 is lost",
      "put /Notes/1 is damaged",
      "commit /Transfers/0 is lost",
      expect.stringContaining("a commit is half applied"),
      "the counter is at 4 after 3 increments",
      "draft 0/body is lost",
      "release 0 is damaged",
      "login u1 is lost",
      "logout u0 is lost",
      "sign-up u2 is lost",
      "image 0 is lost",
      "image 1 is damaged",
      expect.stringContaining("is missing or torn"),
      "mail order-1 is lost",
    ]),
  );
});

test("only a failure that a caller can retry passes, and it leaves its write in doubt", async () => {
  const own = new Ledger();
  for (const status of ["UNAVAILABLE", "INTERNAL"])
    await own.write("put", status, 1, () => Promise.reject({ status, message: "no" }));
  own.compare("put", () => undefined);
  expect(own.problems).toEqual(["put failed with INTERNAL: no"]);
});
