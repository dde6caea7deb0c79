import { execFileSync, spawnSync } from "node:child_process";
import os from "node:os";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { compose } from "../../../server/dist/services/mail/compose.js";
import { transmit } from "../../../server/dist/services/mail/smtp.js";
import { boxes, reply, startSmtp } from "../../support/mail.ts";

const serverAt = (url) => readSettings({ PLINTH_SMTP_URL: url }).mail.server;
const MESSAGE = { from: "shop@example.com", to: ["ann@example.com"], bytes: Buffer.from("Subject: a\r\n\r\nb\r\n") };
const send = (url, more = {}) => transmit({ ...serverAt(url), ...more }, MESSAGE, new AbortController().signal);
const passing = (pattern) => [expect.objectContaining({ error: expect.stringMatching(pattern), isPermanent: false })];

async function ownSmtp(options) {
  const smtp = await startSmtp(options);
  onTestFinished(smtp.close);
  return smtp;
}

test("wrong settings are named, and the password is not repeated", () => {
  const urls = ["http://u:hush@h", "smtp://u:hush@h?tls=yes", "smtps://u:hush@h?tls=none", "smtp://u:hush%@h", "hush"];
  for (const url of [...urls, "smtp://u:hush@h?pool=1"])
    expect(() => serverAt(url)).toThrow(/^PLINTH_SMTP_URL (?!.*hush)/);
  expect(() => readSettings({ PLINTH_MAIL_FROM: "Shop" })).toThrow("PLINTH_MAIL_FROM");
  expect([serverAt("smtp://h").port, serverAt("smtps://h").port]).toEqual([587, 465]);
});

test("a message waits while the server has no TLS, wants another password, or is down", async () => {
  const smtp = await ownSmtp({ disabledCommands: ["STARTTLS"] });
  const url = `smtp://${smtp.authority}`;
  expect(await send(url)).toEqual(passing("STARTTLS"));
  expect(await send(`${url.replace("word", "")}?tls=none`)).toEqual(passing("535"));
  expect(await send(`smtp://${smtp.authority.split("@")[1]}?tls=none`)).toEqual(passing("530"));
  expect(smtp.seen).toEqual([]);
  expect(await send(`${url}?tls=optional`)).toEqual([]);
  const closing = await ownSmtp({
    onConnect: (_, done) => done(Object.assign(new Error("down"), { responseCode: 554 })),
  });
  expect(await send(`smtp://${closing.authority}`)).toEqual(passing("554"));
});

test.each([
  ["3f2a9c1b7d4e", "", "example.com"],
  ["localhost.localdomain", "", "example.com"],
  ["web1.shop.example", "", "web1.shop.example"],
  ["web1.shop.example", "&name=mail.shop.example", "mail.shop.example"],
])("on the host %s with the query '%s', the greeting names %s", async (host, query, name) => {
  const spy = vi.spyOn(os, "hostname").mockReturnValue(host);
  onTestFinished(() => spy.mockRestore());
  const names = [];
  const smtp = await ownSmtp({ onMailFrom: (_, session, done) => done(void names.push(session.hostNameAppearsAs)) });
  await send(`smtp://${smtp.authority}?tls=none${query}`);
  expect(names).toEqual([name]);
});

test.each([
  ["to", "5.5.3 Too many recipients", false],
  ["to", "Mailbox full", false],
  ["to", "5.3.4 Message too big", true],
  ["data", "Message too big", true],
])("a 552 at the stage '%s' that says '%s' is permanent: %s", async (refusedStage, text, isPermanent) => {
  const smtp = await ownSmtp();
  smtp.rules.set("ann@example.com", (stage) => stage === refusedStage && Promise.reject(reply(552, text)));
  expect(await send(`smtp://${smtp.authority}?tls=none`)).toMatchObject([{ isPermanent }]);
});

describe("a local part that is not ASCII", () => {
  const [ANN, ZOE] = ["ann@example.com", "zoë@example.com"];
  const refusal = (address) => ({ address, isPermanent: true, error: expect.stringContaining("SMTPUTF8") });

  async function sendWith(isOffered, parts) {
    const declared = [];
    const onMailFrom = ({ args }, _, done) => done(void declared.push(Boolean(args.SMTPUTF8)));
    const smtp = await ownSmtp({ hideSMTPUTF8: !isOffered, onMailFrom });
    const empty = { cc: [], bcc: [], replyTo: [], attachments: [], html: "" };
    const message = { ...empty, subject: "Tschüß", text: "Grüße", to: boxes(ANN), ...parts };
    for (const field of ["to", "cc", "bcc", "replyTo"])
      message[field] = message[field].map((box) => ({ name: "", ...box }));
    const sender = { name: "", address: parts.from ?? "shop@example.com" };
    const { recipients: to, bytes } = await compose({ ...message, sender }, readSettings({}).limits);
    const server = serverAt(`smtp://${smtp.authority}?tls=none`);
    const failures = await transmit(server, { from: sender.address, to, bytes }, new AbortController().signal);
    return { failures, declared, seen: smtp.seen };
  }

  test.each([{ to: boxes(ZOE) }, { bcc: boxes(ZOE) }, { from: ZOE }, { replyTo: boxes(ZOE) }])(
    "in %j is sent with SMTPUTF8",
    async (parts) => expect(await sendWith(true, parts)).toMatchObject({ failures: [], declared: [true] }),
  );

  test("is the only reason to use SMTPUTF8", async () => {
    const to = [{ name: "Zoë", address: "zoe@bücher.example" }];
    expect(await sendWith(true, { to })).toMatchObject({ failures: [], declared: [false] });
  });

  test("fails its recipient if the server lacks SMTPUTF8, and the others get headers in ASCII", async () => {
    const to = [
      { name: 'Zoe, "Z"', address: ZOE },
      { name: "Lee, Ann", address: ANN },
    ];
    const { failures, seen } = await sendWith(false, { to, replyTo: boxes(ZOE) });
    expect(failures).toMatchObject([refusal(ZOE)]);
    const group = { name: ZOE, group: [] };
    expect(seen).toMatchObject([
      { recipients: [ANN], to: { value: [group, to[1]] }, replyTo: { value: [group] }, subject: "Tschüß" },
    ]);
    expect([seen[0].raw, seen[0].text.trim()]).toEqual([expect.stringMatching(/^\p{ASCII}+$/u), "Grüße"]);
  });

  test.each([
    [{ to: boxes(ZOE) }, ZOE],
    [{ from: ZOE }, ANN],
  ])("in %j sends nothing to a server that lacks SMTPUTF8", async (parts, address) => {
    expect(await sendWith(false, parts)).toMatchObject({ failures: [refusal(address)], declared: [] });
  });
});

const hasOpenssl = !spawnSync("openssl", ["version"]).error;

test.runIf(hasOpenssl).each(["smtp", "smtps"])("%s:// encrypts, and checks the certificate", async (scheme) => {
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -subj /CN=test";
  const pem = execFileSync("openssl", [...request.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"], {
    stdio: "pipe",
  });
  const smtp = await ownSmtp({ key: pem, cert: pem, secure: scheme === "smtps", hideSTARTTLS: false });
  const url = `${scheme}://${smtp.authority}`;
  expect(await send(url)).toEqual(passing("certificate"));
  expect(await send(url, { tls: { ca: pem } })).toEqual([]);
  expect(smtp.seen).toMatchObject([{ secure: true }]);
});
