import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { boxes, ended, newAddress, startSmtp } from "../../support/mail.ts";
import { newSite, ownServer, postgresUrl } from "../../support/plinth.ts";

const LEASE = { PLINTH_MAIL_LEASE_SECONDS: "3" };

async function ownSmtp() {
  const smtp = await startSmtp();
  onTestFinished(smtp.close);
  /** An address whose first message is never answered. */
  function stalling() {
    const address = newAddress();
    smtp.rules.set(address, (stage) => stage === "data" && smtp.rules.delete(address) && new Promise(() => {}));
    return address;
  }
  return { ...smtp, stalling };
}

const send = ({ pages }, address) =>
  pages.sendMail({ to: boxes(address), textSource: { $case: "text", value: "Marmalade" } });

test("messages outlive a kill, also one in the middle of being sent", async () => {
  const smtp = await ownSmtp();
  const first = await ownServer({ ...smtp.settings, ...LEASE, PLINTH_SMTP_CONNECTIONS: "1" });
  const [cut, waiting] = [smtp.stalling(), newAddress()];
  const sent = [await send(first.root, cut)];
  await expect.poll(() => smtp.seen.length).toBe(1);
  sent.push(await send(first.root, waiting));
  const doomed = await newSite(first.address);
  await send(doomed, "never@example.com");
  await first.root.sites.deleteSite({ name: doomed.site });
  await first.stop("SIGKILL");

  const { root, stop } = await ownServer(first.settings);
  expect(await ended(root, sent[0])).toMatchObject({ state: "MAIL_STATE_SENT", attemptCount: 2 });
  expect(await ended(root, sent[1])).toMatchObject({ state: "MAIL_STATE_SENT", attemptCount: 1 });
  expect(smtp.to(cut, smtp.seen).map(({ messageId }) => messageId)).toEqual(Array(2).fill(sent[0].mail.messageId));
  expect(smtp.to("never@example.com")).toEqual([]);
  expect(await stop()).toBe(0);
});

test.runIf(postgresUrl)("replicas send each message once, though it outlasts a lease, and then erase it", async () => {
  const smtp = await ownSmtp();
  const one = await ownServer({
    ...smtp.settings,
    ...LEASE,
    PLINTH_SMTP_TIMEOUT_SECONDS: "4",
    PLINTH_MAINTENANCE_SECONDS: "1",
  });
  const two = await ownServer(one.settings);
  const database = new pg.Client(one.settings.PLINTH_DATABASE_URL);
  await database.connect();
  onTestFinished(() => database.end());
  const bodies = async () => (await database.query("select body from mail where body is not null")).rows;

  const slow = await send(one.root, smtp.stalling());
  const [{ body }] = await bodies();
  expect(body + Buffer.from(body, "base64url")).not.toContain("Marmalade");
  const addresses = Array.from({ length: 20 }, newAddress);
  const sent = await Promise.all(addresses.map((address, at) => send([one, two][at % 2].root, address)));
  for (const answer of sent) expect((await ended(two.root, answer)).attemptCount).toBe(1);
  expect(addresses.map((address) => smtp.to(address).length)).toEqual(Array(20).fill(1));
  // Had the other replica taken it over, the first attempt's error would not be recorded.
  expect(await ended(two.root, slow)).toMatchObject({
    attemptCount: 2,
    lastErrorMessage: "the SMTP server took more than 4 s",
  });
  expect(await bodies()).toEqual([]);
  expect((await database.query("select from mail where due_time is not null")).rowCount).toBe(0);

  await database.query("update mail set end_time = now() - interval '31 days' where id <> $1", [slow.mail.id]);
  await expect.poll(async () => (await one.root.pages.listMail({})).mails.map(({ id }) => id)).toEqual([slow.mail.id]);
});
