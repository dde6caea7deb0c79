import { TOTP } from "otpauth";
import { expect, test } from "vitest";
import { byToken, byUserId, PASSWORD, password } from "../../support/identity.ts";
import { newAddress } from "../../support/mail.ts";
import { mailLoginShops } from "../../support/mail-login.ts";
import { put } from "../../support/pages.ts";
import { newKey, refused } from "../../support/plinth.ts";

const { shop } = await mailLoginShops();
const setPassword = ({ admin }, userId = "ann") => admin.setPassword({ userId, credential: password(PASSWORD) });
const confirmAnn = async (admin) =>
  admin.confirmEmail({ emailToken: (await admin.createEmailToken(byUserId("ann"))).emailToken, password: PASSWORD });
const subjects = async ({ site }) => (await site.pages.listMail({})).mails.map(({ subject }) => subject).sort();

test("each change is told, and a change of address to both addresses", async () => {
  const { bff, admin, email, next } = await shop({ mail: { sendNotices: true } });
  await confirmAnn(admin);
  const told = async (address) => (await next(address)).subject;
  const { token } = await bff.login({ name: email, password: PASSWORD });
  await bff.changePassword({ token, currentPassword: PASSWORD, newPassword: "a newer password" });
  expect(await told(email)).toBe("Your password for shop.example was changed");
  const { secret } = await bff.startTotp({ token });
  await bff.confirmTotp({ token, oneTimeCode: new TOTP({ secret }).generate() });
  expect(await told(email)).toBe("Your second factor for shop.example was changed");
  const newEmail = newAddress();
  const { emailToken } = await admin.createEmailToken({ ...byToken(token), newEmail });
  await bff.confirmEmail({ emailToken, token });
  for (const address of [email, newEmail])
    expect(await told(address)).toBe("Your address for shop.example was changed");
});

test("a first login by mail tells only a user who has lost something", async () => {
  const site = await shop({ mail: { sendNotices: true } });
  const { bff, email, ask, next } = site;
  await bff.loginWithMail({ loginToken: (await ask(newAddress())).loginToken });
  await bff.loginWithMail({ loginToken: (await ask()).loginToken });
  expect((await next(email)).subject).toBe("Your earlier logins at shop.example were removed");
  expect(await subjects(site)).toHaveLength(3);
});

test("notices are off by default, need a commit, are limited, and cannot fail a change", async () => {
  const off = await shop();
  await setPassword(off);
  const site = await shop({ mail: { sendNotices: true, maxPerUser: 2 } });
  const { admin, bff, store, email, next } = site;
  await confirmAnn(admin);
  await admin.createUser({ id: "bo", fields: { email: email.replace("@", "+2@") } });
  await admin.createUser({ id: "cy", fields: { email: newAddress() } });
  await refused(store.putObject({ path: "/Users/cy", fields: { email } }), "ALREADY_EXISTS");
  for (const id of ["bo", "bo", "bo", "ann", "ann", "ann"]) await setPassword(site, id);
  await put(site.site, { "/bits/mail/identity/second-factor-changed/text": "<$MISSING$>" });
  const { token } = await bff.login({ name: email, password: PASSWORD });
  const { secret } = await bff.startTotp({ token });
  await bff.confirmTotp({ token, oneTimeCode: new TOTP({ secret }).generate() });
  // Notices are composed in order, so this one comes after all the others.
  const last = newAddress();
  await admin.createUser({ id: "di", fields: { email: last } });
  await setPassword(site, "di");
  await next(last);
  expect(await subjects(site)).toEqual(Array(5).fill("Your password for shop.example was changed"));
  expect(await subjects(off)).toEqual([]);
});

test("mail takes the request's locale or the user's, and falls back to its parent and the default", async () => {
  const site = await shop({
    mail: { sendNotices: true, localeField: "locale", recoveryUrl: "https://shop.example/r", maxPerUser: 20 },
  });
  const { bff, store, email, ask, next } = site;
  const login = "/bits/mail/identity/login";
  await put(site.site, {
    [`${login}/de/subject`]: "Anmeldung",
    [`${login}/de/text`]: "<$LOCALE$>, <$LIFETIME$>: <$LINK$>",
    [`${login}/de-CH/subject`]: "Grüezi",
    [`${login}/sv/text`]: "Ingen länk",
    "/bits/mail/recovery/de/text": "Neu: <$LINK$>",
    "/bits/mail/identity/password-changed/de/subject": "Passwort geändert",
  });
  const swiss = await ask(email, { locale: "de-ch" });
  expect(swiss).toMatchObject({ subject: "Grüezi", text: expect.stringMatching(/^de, 10 Minuten: https:/) });
  expect(swiss.html).toBeFalsy();
  const setLocale = (locale) => store.putObject({ path: "/Users/ann", fields: { email, locale } });
  await setLocale("de_AT");
  expect((await ask()).subject).toBe("Anmeldung");
  expect((await ask(email, { locale: "fr" })).text).toContain("for 10 minutes");
  await bff.sendRecoveryMail({ name: email });
  expect((await next(email)).text).toMatch(/^Neu: /);
  await setPassword(site);
  expect((await next(email)).subject).toBe("Passwort geändert");

  await refused(bff.sendLoginMail({ email: newAddress(), locale: "sv" }), "TEMPLATE_INVALID", {
    path: `${login}/sv/text`,
  });
  for (const locale of ["sv", "../recovery", 7]) {
    await setLocale(locale);
    expect((await ask()).subject).toBe("Log in to shop.example");
  }
  const { pages } = await newKey(site.site, ["pages:write"]);
  await refused(pages.putTemplate({ path: `${login}/fr/text`, text: "<$LINK$>" }), "SCOPE_MISSING");
});
