import { afterAll, expect, test } from "vitest";
import { hasReason } from "../../sdk/src/error.ts";
import { startTestServer } from "../../server/dist/testing/index.js";
import { boxes, mailRequest, newAddress } from "../support/mail.ts";
import { refused } from "../support/plinth.ts";

const server = await startTestServer({ settings: { PLINTH_MAX_MAIL_RECIPIENTS: "3" } });
afterAll(server.stop);
const { plinth, mailbox } = server;
const send = (fields) => plinth.pages.sendMail(mailRequest({ subject: "Hello", text: "Hello", ...fields }));

test("a message arrives with its parts and its links, and is recorded as sent", async () => {
  const [to, bcc] = [newAddress(), newAddress()];
  const waiting = mailbox.waitFor(bcc.toUpperCase(), { timeoutMs: 60_000 });
  const parts = {
    text: "See https://a.example/1. Or (https://a.example/2)",
    html: '<a href="https://a.example/1">1</a> <a href="https://a.example/?b=1&amp;c=2">3</a>',
  };
  const attachments = [{ filename: "a.csv", mimeType: "text/csv", data: Buffer.from("tea,2") }];
  const { mail } = await send({ to: boxes(to), bcc: boxes(bcc), ...parts, attachments });
  const caught = await waiting;
  expect(caught).toMatchObject({ id: mail.id, from: "plinth@example.invalid", to: [to], cc: [], bcc: [bcc], ...parts });
  expect(caught.links).toEqual(["https://a.example/1", "https://a.example/2", "https://a.example/?b=1&c=2"]);
  expect(Buffer.from(caught.attachments[0].data).toString()).toBe("tea,2");
  expect((await plinth.pages.getMail({ id: mail.id })).mail).toMatchObject({
    state: "MAIL_STATE_SENT",
    accepted: [to, bcc],
  });
});

test("waitFor returns each message once, and list has them all as soon as their calls have returned", async () => {
  const to = newAddress();
  for (const subject of ["One", "Two", "Two"]) await send({ to: boxes(to), subject, requestId: subject });
  expect(await mailbox.list(to)).toMatchObject([{ subject: "One" }, { subject: "Two" }]);
  expect(await Promise.all([mailbox.waitFor(to), mailbox.waitFor(to)])).toEqual(await mailbox.list(to));
  await expect(mailbox.waitFor(to, { timeoutMs: 10 })).rejects.toThrow(`No new mail to ${to} came in 10 ms. There has`);
});

test("verification mail needs no set-up, and mail that a quota holds back is not caught", async () => {
  const email = newAddress();
  await plinth.identity.createUser({ fields: { email } });
  await Promise.all(Array.from({ length: 7 }, () => plinth.identity.sendRecoveryMail({ name: email })));
  expect(await mailbox.list(email)).toHaveLength(5);

  await plinth.identity.sendVerificationMail({ user: { $case: "name", value: email } });
  const { token, links } = (await mailbox.list(email)).at(-1);
  expect(links).toEqual([`https://verification-url-not-set.invalid/?token=${token}`]);
});

test("the user's own copy of the SDK recognises the errors of its client", async () => {
  const error = await plinth.objectStore.getObject({ path: "/Teas/none" }).catch((thrown) => thrown);
  expect([error, undefined, { reason: error.reason }].map((one) => hasReason(one, "NOT_FOUND"))).toEqual([
    true,
    false,
    false,
  ]);
});

test("settings apply, and wrong ones and those that reach real data are refused", async () => {
  await refused(send({ to: boxes(...Array.from({ length: 4 }, newAddress)) }), "LIMIT_EXCEEDED");
  expect((await fetch(`${server.httpUrl}/readyz`)).status).toBe(200);
  for (const name of ["DATA_DIR", "DATABASE_URL", "S3_URL", "SMTP_URL"])
    await expect(startTestServer({ settings: { [`PLINTH_${name}`]: "" } })).rejects.toThrow("cannot be set");
  await expect(startTestServer({ env: {} })).rejects.toThrow('no option "env"');
  await expect(startTestServer({ settings: { PLINTH_MAX_STEP: "1" } })).rejects.toThrow("PLINTH_MAX_STEP is not a");
});
