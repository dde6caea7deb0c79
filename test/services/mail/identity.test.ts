import { expect, test } from "vitest";
import { byName, byToken, byUserId, PASSWORD, seconds, withAnn } from "../../support/identity.ts";
import { boxes, ended, mailingServer, mailRequest, newAddress, reply } from "../../support/mail.ts";
import { put } from "../../support/pages.ts";
import { newKey, newSite, refused } from "../../support/plinth.ts";
import { outcomes } from "../../support/store.ts";

const { smtp, server } = await mailingServer({
  PLINTH_LOG_LEVEL: "debug",
  PLINTH_MAX_QUEUED_MAIL: "4",
  PLINTH_MAX_QUEUED_MAIL_BYTES: "40000",
});
const URLS = { recoveryUrl: "https://shop.example/reset?a=1", verificationUrl: "https://shop.example/confirm/{token}" };
const tokenIn = ({ text }) => /[=/]([\w-]{43})$/m.exec(text)[1];

async function shop(mail = {}, type = {}) {
  const name = newAddress();
  const made = await withAnn(
    { mail: { ...URLS, ...mail }, ...type },
    { address: server.address, fields: { email: name } },
  );
  return { ...made, name, mails: async () => (await made.site.pages.listMail({})).mails };
}

test("a login key starts a recovery, and only the mailbox gets the token", async () => {
  const { site, bff, name, mails } = await shop({ sender: { address: "keys@shop.example" } });
  // A bounce would take the link to the sender.
  await site.sites.setSiteConfig({ config: { mailer: { override_from: "x@example.com", subject_prefix: "x" } } });
  expect(await bff.sendRecoveryMail({ name: name.toUpperCase() })).toEqual({});
  const message = await smtp.arrival(name);
  const recoveryToken = tokenIn(message);
  const subject = "Choose a new password for shop.example";
  expect(message).toMatchObject({ subject, sender: "keys@shop.example", recipients: [name] });
  expect(message.text).toContain(`https://shop.example/reset?a=1&token=${recoveryToken}\n`);
  expect(message.text).toContain("for 1 hour.");
  expect(message.html).toContain(`href="https://shop.example/reset?a=1&amp;token=${recoveryToken}"`);
  expect(await bff.resetPassword({ recoveryToken, newPassword: "a newer password" })).toEqual({ userId: "ann" });

  const [mail] = await mails();
  const { pages } = await newKey(site, ["mail:send", "identity:login"]);
  expect((await pages.listMail({})).mails).toEqual([]);
  for (const call of [pages.getMail, pages.deleteMail]) await refused(call({ id: mail.id }), "NOT_FOUND");
});

test("the answer is the same for the unknown, the disabled, the unreachable and the flooded", async () => {
  const { admin, bff, store, name, mails } = await shop({ maxPerUser: 2 });
  const [disabled, listed] = [newAddress(), "a@example.com, b@example.com"];
  await admin.createUser({ id: "bo", fields: { email: disabled } });
  await admin.setUserDisabled({ userId: "bo", disabled: true });
  await store.putObject({ path: "/Users/cy", fields: { email: listed } });
  await bff.sendRecoveryMail({ name });
  await smtp.arrival(name);
  const names = [newAddress(), disabled, listed, name, name, name];
  expect(await Promise.all(names.map((name) => bff.sendRecoveryMail({ name })))).toEqual(names.map(() => ({})));
  expect((await mails()).map(({ recipients }) => recipients)).toEqual([[name], [name]]);
  // The calls past the limit have not ended the last token.
  await bff.resetPassword({ recoveryToken: tokenIn(await smtp.arrival(name, 1)), newPassword: "a newer password" });
});

test("a client is limited whatever names it tries, and each site counts for itself", async () => {
  const [one, other] = [await shop({ maxPerClient: 1 }), await shop({ maxPerClient: 1 })];
  await one.bff.sendRecoveryMail({ name: "nobody", clientAddress: "2001:db8::1" });
  await refused(one.bff.sendRecoveryMail({ name: one.name, clientAddress: "2001:db8::2" }), "OVERLOADED");
  await other.bff.sendRecoveryMail({ name: one.name, clientAddress: "2001:db8::1" });
  expect([await one.mails(), await other.mails()]).toEqual([[], []]);
});

test("an address is verified, and changed by a mail to the new one alone", async () => {
  const { bff, name, mails } = await shop();
  await bff.sendVerificationMail(byName(name));
  const first = await smtp.arrival(name);
  expect(first.text).toContain(`https://shop.example/confirm/${tokenIn(first)}\n`);
  await bff.confirmEmail({ emailToken: tokenIn(first), password: PASSWORD });
  await bff.sendVerificationMail(byName(name));
  expect(await mails()).toHaveLength(1);

  const newEmail = newAddress();
  const { token } = await bff.login({ name, password: PASSWORD });
  await refused(bff.sendVerificationMail({ ...byName(name), newEmail }), "FIELD_INVALID", { field: "new_email" });
  await refused(bff.sendVerificationMail({ ...byUserId("ann"), newEmail }), "SCOPE_MISSING");
  await refused(bff.sendVerificationMail({ ...byToken("none"), newEmail }), "SESSION_INSUFFICIENT");
  await refused(bff.sendVerificationMail({ ...byToken(token), newEmail: "a,b@example.com" }), "FIELD_INVALID", {
    field: "new_email",
  });
  await bff.sendVerificationMail({ ...byToken(token), newEmail });
  const second = await smtp.arrival(newEmail);
  expect(second).toMatchObject({ subject: "Confirm your new address for shop.example", recipients: [newEmail] });
  expect(await bff.confirmEmail({ emailToken: tokenIn(second), token })).toEqual({ userId: "ann", email: newEmail });
});

test("many users cannot flood one mailbox", async () => {
  const { admin } = await shop({ maxPerUser: 1 });
  await admin.createUser({ id: "bo", fields: { email: newAddress() } });
  await admin.sendVerificationMail({ ...byUserId("ann"), newEmail: "cy@example.com" });
  await refused(admin.sendVerificationMail({ ...byUserId("bo"), newEmail: "Cy+2@example.com" }), "OVERLOADED");
  await refused(admin.sendVerificationMail({ ...byUserId("ann"), newEmail: "di@example.com" }), "OVERLOADED");
  await admin.sendVerificationMail(byUserId("bo"));
});

test("a site's template never has the token, and neither has a record or the log", async () => {
  const { site, bff, name, mails } = await shop();
  await put(site, { "/bits/mail/recovery/subject": "<$LINK$>", "/bits/mail/recovery/text": "Hej: <$LINK$>\n" });
  smtp.rules.set(name, (stage, message) => {
    if (stage === "data") throw reply(554, `blocked: ${message.text}`);
  });
  await bff.sendRecoveryMail({ name });
  const mail = await ended(site, { mail: (await mails())[0] });
  const [message] = smtp.to(name, smtp.seen);
  expect(message.text).toMatch(/^Hej: /);
  expect(mail).toMatchObject({ state: "MAIL_STATE_FAILED", lastErrorMessage: "DATA failed: 554" });
  await expect.poll(() => JSON.stringify(server.log())).toContain(mail.id);
  expect(JSON.stringify([mail, server.log()])).not.toContain(tokenIn(message));
  const newPassword = "a newer password";
  await refused(bff.resetPassword({ recoveryToken: mail.subject.slice(-43), newPassword }), "TOKEN_INVALID");
  await bff.resetPassword({ recoveryToken: tokenIn(message), newPassword });
});

test("only identity:admin changes the templates of Identity's mail", async () => {
  const { site } = await shop();
  const { pages } = await newKey(site, ["pages:write", "identity:recover", "site:admin"]);
  const denied = (call) => refused(call, "SCOPE_MISSING", { scope: "identity:admin" });
  const text = '<img src="https://other.example/<$LINK/q$>">';
  for (const flow of ["recovery", "verification", "address-change"]) {
    const template = { path: `/bits/mail/${flow}/html`, text };
    await denied(pages.putTemplate(template));
    await denied(pages.replaceTemplates({ templates: [template] }));
  }
  const approved = { path: "/bits/mail/recovery/text", text: "Hej: <$LINK$>" };
  await site.pages.putTemplate(approved);
  await denied(pages.putTemplate({ ...approved, escaping: "ESCAPING_EXPLICIT" }));
  await denied(pages.deleteTemplate({ path: approved.path }));
  await denied(pages.replaceTemplates({ folder: "/bits", replace: true }));
  // A deployment that leaves them as they are needs no more than pages:write.
  await pages.replaceTemplates({ templates: [approved, { path: "/bits/mail/shipped/text", text: "Shipped" }] });
});

test("Identity's mail reads nothing that a lesser key can write", async () => {
  const { site, admin, store, name, mails } = await shop();
  const opening = '<img src="https://other.example/?';
  await put(site, { "/bits/logo": opening, "/objects/Logo": opening, "/objects/Page": opening });
  await site.sites.setSiteConfig({ config: { logo: opening } });
  await store.putObject({ path: "/Brands/own", fields: { logo: opening } });
  await site.content.saveDraft({ name: "logo", text: opening, mimeType: "text/html" });
  await site.content.publish({ all: true });
  const html = (text, more) => put(site, { "/bits/mail/recovery/html": text }, more);
  const path = '<%Header path="/bits/logo"%>';
  const others = ['<%Utility mode="config-param" name="logo"%>', '<%FS/raw uri="/Brands/own/logo"%>'];
  for (const tag of [path, "<%Logo%>", '<%Content name="logo"%>', ...others]) {
    await html(`${tag}<$LINK$>">`);
    await refused(admin.sendRecoveryMail({ name }), "TEMPLATE_INVALID");
  }
  for (const mark of ["::logo::", '<!-- #include template="../../logo" -->']) {
    await html(`${mark}::LINK::">`, { syntax: "TEMPLATE_SYNTAX_CAM" });
    await refused(admin.sendRecoveryMail({ name }), "TEMPLATE_INVALID");
  }
  expect(await mails()).toEqual([]);

  await put(site, { "/bits/mail/verification/logo": "<h1>Shop</h1>" });
  await html('<%Page path="/bits/mail/verification/logo"%><$LINK$>', { syntax: "TEMPLATE_SYNTAX_XAO" });
  await admin.sendRecoveryMail({ name });
  expect((await smtp.arrival(name)).html).toMatch(/^<h1>Shop<\/h1>https:\/\/shop.example\/reset/);
});

test("a test copy of a site mails its links to override_to, and not to the users", async () => {
  const { site, admin, bff, name, mails } = await shop();
  const [tester, staff] = [newAddress(), newAddress()];
  await admin.createUser({ fields: { email: staff } });
  await site.sites.setSiteConfig({ config: { mailer: { override_to: tester, override_except: [staff] } } });
  for (const one of [name, staff]) await bff.sendRecoveryMail({ name: one });
  await bff.sendVerificationMail(byName(name));
  expect((await mails()).map(({ recipients }) => recipients)).toEqual([[tester], [staff], [tester]]);
  await bff.resetPassword({ recoveryToken: tokenIn(await smtp.arrival(tester)), newPassword: "a newer password" });

  await site.sites.setSiteConfig({ config: { mailer: { override_to: "qa", override_except: ["shop@"] } } });
  for (const one of [name, "nobody"]) await refused(bff.sendRecoveryMail({ name: one }), "MAIL_NOT_CONFIGURED");
});

test("only identity:admin diverts a site's mail", async () => {
  const { site } = await shop();
  const { sites } = await newKey(site, ["site:admin", "identity:recover"]);
  const set = (mailer, as = sites) => as.setSiteConfig({ config: { mailer }, replace: true });
  const denied = (mailer) => refused(set(mailer), "SCOPE_MISSING", { scope: "identity:admin" });
  const mailer = { override_to: "qa@shop.example", override_except: ["@staff."] };
  await denied(mailer);
  await set(mailer, site.sites);
  await denied({ ...mailer, override_to: ["qa@shop.example", "me@other.example"] });
  await denied({ ...mailer, override_except: [] });
  await set({ ...mailer, subject_prefix: "[test]" });
  await set({});
  await denied(mailer);
});

test("a fault of the site's shows alike for every name", async () => {
  const { site, admin, bff, name } = await shop({ verificationUrl: "" });
  await put(site, { "/bits/mail/recovery/text": "No link", "/bits/mail/recovery/html": "" });
  for (const tried of [name, "nobody"]) {
    await refused(bff.sendRecoveryMail({ name: tried }), "TEMPLATE_INVALID");
    await refused(bff.sendVerificationMail(byName(tried)), "MAIL_NOT_CONFIGURED", {
      setting: "mail.verification_url",
    });
  }
  for (const recoveryUrl of ["javascript:alert(1)", "/reset", "https://{token}.example/"]) {
    const field = "user_type.mail.recovery_url";
    await refused(admin.putUserType({ userType: { mail: { recoveryUrl } } }), "FIELD_INVALID", { field });
  }
});

test("a link that has expired is not sent", async () => {
  const { site, bff, name, mails } = await shop({}, { recoveryTokenFor: seconds(0.1) });
  smtp.rules.set(name, () => Promise.reject(reply(450, "later")));
  await bff.sendRecoveryMail({ name });
  expect((await ended(site, { mail: (await mails())[0] })).lastErrorMessage).toBe("its link has expired");
});

test("a site's outbox has a cap, and Identity's mail one of its own that tells of no account", async () => {
  const { site, bff, name } = await shop();
  smtp.rules.set(name, () => Promise.reject(reply(451, "later")));
  const send = (more, { pages } = site) => pages.sendMail(mailRequest({ to: boxes(name), text: "Hello", ...more }));
  const full = (call, limit = "queued_mail") => refused(call, "LIMIT_EXCEEDED", { limit });

  await ended(site, await send({ to: boxes(newAddress()) }));
  await full(send({ text: "a".repeat(40_000) }), "queued_mail_bytes");
  const { id } = (await send({ requestId: "first" })).mail;
  expect(await outcomes(5, () => send({}))).toEqual(["LIMIT_EXCEEDED", "LIMIT_EXCEEDED", "OK", "OK", "OK"]);
  expect((await send({ requestId: "first" })).mail.id).toBe(id);
  await send({}, await newSite(server.address));

  expect(await outcomes(4, () => bff.sendRecoveryMail({ name }))).toEqual(Array(4).fill("OK"));
  for (const one of [name, "nobody@example.com"]) await full(bff.sendRecoveryMail({ name: one }));
  await site.pages.deleteMail({ id });
  await send({});
});
