import { readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import * as browser from "../../sdk/dist/passkeys.js";
import { Authenticator } from "../support/authenticator.ts";
import { byToken } from "../support/identity.ts";
import { ORIGIN, withPasskey } from "../support/passkeys.ts";
import { webAuthnGlobals } from "../support/webauthn-browser.mjs";

afterEach(() => vi.unstubAllGlobals());

/** Installs a browser whose visitor answers the requests that `answers` accepts. Returns all requests. */
function openBrowser(answers = (_request, _count) => true) {
  const requests = [];
  const visitor = (request) => new Promise((done) => answers(request, requests.push(request)) && done(undefined));
  for (const [name, value] of Object.entries(webAuthnGlobals(new Authenticator(ORIGIN), visitor)))
    vi.stubGlobal(name, value);
  return requests;
}

const OPTIONS = { challenge: "-_8", rpId: "shop.example", timeout: 600_000 };

test("the browser's half creates a passkey and logs in with it, through JSON", async () => {
  const { bff, token, device } = await withPasskey();
  const requests = openBrowser();
  const sent = (value) => JSON.parse(JSON.stringify(value));
  const created = await browser.createPasskey(sent((await bff.startPasskeyRegistration({ token })).options));
  expect(Buffer.from(requests[0].publicKey.excludeCredentials[0].id).toString("base64url")).toBe(device.id);
  await bff.finishPasskeyRegistration({ token, credential: sent(created) });
  const { options } = await bff.startPasskeyLogin({ token, reauthenticate: true });
  expect(options.allowCredentials[1]).toMatchObject({ id: created.id, transports: ["internal"] });
  const login = await bff.finishPasskeyLogin({ token, credential: sent(await browser.getPasskey(sent(options))) });
  expect((await bff.listPasskeys(byToken(login.token))).passkeys[1].lastUseTime).toBeInstanceOf(Date);
});

test("autofill fetches new options before they expire", async () => {
  const requests = openBrowser((_, count) => count === 3);
  const start = vi.fn(async () => ({ ...OPTIONS, timeout: 20 }));
  expect(await browser.autofillPasskey(start)).toMatchObject({ type: "public-key" });
  expect(start).toHaveBeenCalledTimes(3);
  expect(requests.map(({ mediation }) => mediation)).toEqual(Array(3).fill("conditional"));
});

test("a button's request ends autofill, even while that still fetches its options", async () => {
  openBrowser(({ mediation }) => !mediation);
  const clicks = [];
  const autofill = browser.autofillPasskey(async () => {
    clicks.push(browser.getPasskey(OPTIONS));
    return OPTIONS;
  });
  expect(await autofill).toBeUndefined();
  expect(await clicks[0]).toMatchObject({ type: "public-key" });
});

test("a request is aborted by its signal or by abortPasskey", async () => {
  const requests = openBrowser(() => false);
  await expect(browser.getPasskey(OPTIONS, { signal: AbortSignal.timeout(5) })).rejects.toHaveProperty(
    "name",
    "TimeoutError",
  );
  await expect(browser.getPasskey(OPTIONS, { signal: AbortSignal.abort() })).rejects.toHaveProperty(
    "name",
    "AbortError",
  );
  const autofill = browser.autofillPasskey(async () => OPTIONS);
  await expect.poll(() => requests.length).toBe(2);
  browser.abortPasskey();
  expect(await autofill).toBeUndefined();
});

test("a browser without WebAuthn, or a whole response in place of its options, is named", async () => {
  expect([browser.supportsPasskeys(), await browser.supportsPasskeyAutofill()]).toEqual([false, false]);
  expect(await browser.autofillPasskey(() => expect.unreachable())).toBeUndefined();
  await expect(browser.createPasskey(OPTIONS)).rejects.toHaveProperty("name", "NotSupportedError");
  openBrowser();
  expect([browser.supportsPasskeys(), await browser.supportsPasskeyAutofill()]).toEqual([true, true]);
  await expect(browser.getPasskey({ options: OPTIONS })).rejects.toThrow("Pass the `options`");
});

test("the module imports nothing, so a page can load it alone", () => {
  expect(readFileSync("sdk/dist/passkeys.js", "utf8")).not.toMatch(/^import |\bimport\(|^export .* from /m);
});
