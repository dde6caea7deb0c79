import { execFileSync, spawnSync } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { transmit } from "../../server/dist/mail/smtp.js";
import { readSettings } from "../../server/dist/settings.js";
import { startSmtp } from "../support/mail.ts";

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
