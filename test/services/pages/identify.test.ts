import { TOTP } from "otpauth";
import { expect, test } from "vitest";
import { ANN, PASSWORD, withAnn } from "../../support/identity.ts";
import { EXPLICIT, put, render, renderPath, respond } from "../../support/pages.ts";
import { newKey, refused } from "../../support/plinth.ts";
import { fill, ids } from "../../support/store.ts";

const WRITES = { allowWrites: true };
const BRANCHES = ["anonymous", "identified", "verified"]
  .map((status) => `${status}.template='${status}:<$NAME$>:<$VERIFIED$><$ERRCODE$>'`)
  .join(" ");
const CHECK = `<%IdentifyUser ${BRANCHES}%>`;
const loginWith = (more = "") =>
  `<%IdentifyUser mode="login" username={<%CgiParam name="name"%>} password={<%CgiParam name="password"%>} ${BRANCHES} ${more}%>`;
const VERIFIED = `verified:${ANN.name}:1`;
const cookiesOf = ({ setCookies }) => Object.fromEntries(setCookies.map((header) => header.split(";")[0].split("=")));

test("a visitor logs in, is checked, and logs out softly and then wholly", async () => {
  const { site } = await withAnn();
  expect(await render(site, CHECK)).toBe("anonymous::");
  const login = await respond(site, `${CHECK} ${loginWith()} ${CHECK}`, { query: ANN, ...WRITES });
  expect(login.text).toBe(`anonymous:: ${VERIFIED} ${VERIFIED}`);
  expect(login.setCookies).toEqual([expect.stringMatching(/^plinth_user=.+HttpOnly/)]);
  const cookies = cookiesOf(login);
  expect(await render(site, CHECK, { cookies })).toBe(VERIFIED);

  const logout = (more) => `<%IdentifyUser mode="logout" ${more}%>${CHECK}<%Clipboard name="/IdentifyUser/user/id"%>`;
  expect(await render(site, logout(""), { cookies, ...WRITES, ...EXPLICIT })).toBe(`identified:${ANN.name}:ann`);
  expect(await render(site, logout('hard_logout="0"'), { cookies, ...WRITES })).toBe(`identified:${ANN.name}:ann`);
  const gone = await respond(site, logout(""), { cookies, ...WRITES });
  expect([gone.text, cookiesOf(gone)]).toEqual(["anonymous::", { plinth_user: "" }]);
  expect(await render(site, CHECK, { cookies })).toBe("anonymous::");
  expect(await render(site, logout(""), WRITES)).toBe("anonymous::");
});

test("a failed login says why, but not whether the name exists", async () => {
  const { site } = await withAnn({ lockout: { maxFailures: 2 } });
  const attempt = async (query) => {
    const { text, setCookies } = await respond(site, loginWith(), { query: { ...ANN, ...query }, ...WRITES });
    expect(setCookies).toEqual([]);
    return text.replace("anonymous::", "");
  };
  expect(await attempt({ password: "" })).toBe("NO_PASSWORD");
  for (const query of [{ name: "" }, { name: "nobody" }, { name: "n".repeat(9000) }, { password: "x".repeat(9000) }])
    expect(await attempt(query)).toBe("BAD_PASSWORD");
  await attempt({ password: "wrong" });
  await attempt({ password: "wrong" });
  expect(await attempt({})).toBe("FAIL_LOCKED");
  const flag = '<%Clipboard name="/IdentifyUser/user/fail_locked"%>';
  expect(await render(site, loginWith() + flag, { query: ANN, ...WRITES })).toBe("anonymous::FAIL_LOCKED1");
});

test("a login asks for the second factor", async () => {
  const { site, bff, logIn } = await withAnn();
  const token = await logIn();
  const { secret } = await bff.startTotp({ token });
  const { backupCodes } = await bff.confirmTotp({ token, oneTimeCode: new TOTP({ secret }).generate() });
  const attempt = (more) => render(site, loginWith(more), { query: ANN, ...WRITES });
  expect(await attempt()).toBe("anonymous::NEEDS_CODE");
  expect(await attempt(`one_time_code="${backupCodes[0]}"`)).toBe(VERIFIED);
});

test("logins and logouts need allow_writes, and a forced one an administrator's key and the author's word", async () => {
  const { site } = await withAnn();
  for (const template of [
    loginWith(),
    '<%IdentifyUser mode="logout"%>',
    '<%IdentifyUser mode="show-messages" template="M"%>',
  ])
    expect((await refused(render(site, template, { query: ANN }), "TEMPLATE_INVALID")).message).toContain(
      "allow_writes",
    );

  const forced = (name) => `<%IdentifyUser mode="login" force username="${name}" ${BRANCHES}%>`;
  await put(site, { "/force": forced(ANN.name) });
  expect((await renderPath(site, "/force", WRITES)).text).toBe(VERIFIED);
  expect(await render(site, forced("nobody"), WRITES)).toBe("anonymous::BAD_PASSWORD");
  await refused(renderPath(await newKey(site, ["pages:render", "identity:login"]), "/force", WRITES), "SCOPE_MISSING");
  expect(await render(site, loginWith("force"), { query: { name: ANN.name }, ...WRITES })).toBe(
    "anonymous::NO_PASSWORD",
  );
  for (const [template, X] of [
    [forced("<$X$>"), ANN.name],
    [`<%IdentifyUser mode="login" username="${ANN.name}" force="<$X$>"%>`, "1"],
    ['<%IdentifyUser type="<$X$>"%>', "user"],
    ['<%IdentifyUser mode="<$X$>"%>', "logout"],
  ]) {
    const { message } = await refused(render(site, template, { params: { X }, ...WRITES }), "TEMPLATE_INVALID");
    expect(message).toContain("cannot come from outside");
  }
});

test("the user is on the clipboard, for FS", async () => {
  const { site, store, logIn } = await withAnn({}, { fields: { city: "<Bern>" } });
  await fill(store, { "/Users/ann/Addresses/home": {}, "/Users/ann/Addresses/work": {} });
  const cookies = { plinth_user: await logIn() };
  const user = 'base.clipboard="/IdentifyUser/user/object"';
  const list = `<%FS mode="show-list" ${user} uri="Addresses" template='<$ID$> '%>`;
  const drop = `<%IdentifyUser%>${list}<%FS mode="delete-property" ${user} uri="Addresses" name="<%ID/f%>"%>${list}`;
  expect(await render(site, drop, { cookies, params: { ID: "home" }, ...WRITES })).toBe("home work work ");
  expect(await ids(store, { collection: "/Users/ann/Addresses" })).toEqual(["work"]);

  // Without objects:read, there is only what the session shows.
  await put(site, {
    "/city": `<%IdentifyUser%><%FS ${user} uri="city" default="-"%>`,
    "/list": `<%IdentifyUser%>${list}`,
  });
  const narrow = await newKey(site, ["pages:render", "identity:login"]);
  expect((await renderPath(narrow, "/city", { cookies })).text).toBe("&lt;Bern&gt;");
  await refused(renderPath(narrow, "/list", { cookies }), "SCOPE_MISSING", { scope: "objects:read" });
  await site.identity.logout({ token: cookies.plinth_user, soft: true });
  expect((await renderPath(narrow, "/city", { cookies })).text).toBe("-");
  await put(site, { "/out": '<%IdentifyUser%><%IdentifyUser mode="logout" hard_logout%><%FS uri="/Users/ann/city"%>' });
  await refused(renderPath(narrow, "/out", { cookies, ...WRITES }), "SCOPE_MISSING", { scope: "objects:read" });
});

test("a user who is merely identified shows only identified_fields, whatever the key may read", async () => {
  const type = { session: { identifiedFields: ["nick"] } };
  const { site, store, logIn } = await withAnn(type, { fields: { nick: "An", city: "Bern" } });
  await fill(store, { "/Users/ann/Addresses/home": { street: "Main" } });
  const cookies = { plinth_user: await logIn() };
  await site.identity.logout({ token: cookies.plinth_user, soft: true });
  const show = (tags, more) => render(site, `<%IdentifyUser%>${tags}`, { cookies, ...more });
  const user = 'base.clipboard="/IdentifyUser/user/object"';
  const fields = `<%FS ${user} uri="nick"%> <%FS ${user} uri="city" default="-"%>`;
  expect(await show(fields)).toBe("An -");
  const hash = `<%FS mode="show-hash" ${user} fields="nick,city" as="me" template='<$NICK$>:<$CITY$>'%>`;
  expect(await show(`${hash}<%FS base.clipboard="me" uri="city"%><%Clipboard name="me/city"%>`)).toBe("An:");
  // Reading the object by its path does not widen what the session shows.
  expect(await show('<%FS uri="/Users/ann/city"%><%Clipboard name="/IdentifyUser/user/object/city"%>')).toBe("Bern");
  for (const args of ['mode="show-list" uri="Addresses"', 'uri="Addresses/home/street"', 'mode="delete-property"']) {
    const { message } = await refused(
      show(`<%FS ${user} ${args} name="city" template="x"%>`, WRITES),
      "TEMPLATE_INVALID",
    );
    expect(message).toContain("identified_fields");
  }
  await put(site, { "/bits/fields": fields });
  expect(await show(`${fields} <%Page path="/bits/fields"%>`, EXPLICIT)).toBe("An Bern An -");
});

test("no password, hash or token reaches a template", async () => {
  const { site } = await withAnn();
  const clip = (name) => `<%Clipboard name="/IdentifyUser/user/${name}" default="-"%>`;
  await put(site, {
    "/bits/in": `<%Condition a.arg="password" a.template="shown"%>${["key", "cookie_value", "object/password_hash"].map(clip).join("")}`,
  });
  const template = `<%IdentifyUser mode="login" username="${ANN.name}" password="${PASSWORD}" verified.path="/bits/in"%>`;
  expect(await render(site, template, WRITES)).toBe("---");
});

test("stop ends the page, from any depth", async () => {
  const { site, logIn } = await withAnn();
  await put(site, { "/bits/guard": '<%IdentifyUser anonymous.template="Log in" stop%>, ' });
  const page = 'Top <%Page path="/bits/guard"%>private';
  expect(await render(site, page)).toBe("Top Log in");
  expect(await render(site, page, { cookies: { plinth_user: await logIn() } })).toBe("Top , private");
});

test("the config names a type's cookie and its place on the clipboard", async () => {
  const { site } = await withAnn({ session: { cookieName: "sid" } });
  const { message } = await refused(render(site, loginWith(), { query: ANN, ...WRITES }), "TEMPLATE_INVALID");
  expect(message).toContain('"sid" as identify_user/user/cookie_name');
  await site.sites.setSiteConfig({ config: { identify_user: { user: { cookie_name: "sid", cb_uri: "/me" } } } });
  const cookies = cookiesOf(await respond(site, loginWith(), { query: ANN, ...WRITES }));
  expect(await render(site, '<%IdentifyUser%><%Clipboard name="/me/id"%>', { cookies })).toBe("ann");
  await refused(render(site, '<%IdentifyUser type="staff"%>'), "NOT_FOUND");
});

test("session data is read, and a status message is shown on one page", async () => {
  const { site, bff } = await withAnn();
  const cookies = cookiesOf(await respond(site, '<%IdentifyUser mode="add-message" message="<Saved>"%>', WRITES));
  await bff.updateSessionData({ token: cookies.plinth_user, data: { cart: { size: 2, items: ["<tea>"] } } });
  const data = `<%IdentifyUser mode="show-data" name="cart/size"%><%IdentifyUser mode="show-data" name="x" default="-"%><%IdentifyUser%><%Clipboard name="/IdentifyUser/user/data/cart/items/0"%>`;
  expect(await render(site, data, { cookies })).toBe("2-&lt;tea&gt;");
  const messages = `<%IdentifyUser mode="show-messages" template='<$MESSAGE$>' default.template="none"%>`;
  expect(await render(site, messages + messages, { cookies, ...WRITES })).toBe("&lt;Saved&gt;&lt;Saved&gt;");
  expect(await render(site, messages, { cookies, ...WRITES })).toBe("none");
});

test("a page that asks who the visitor is, is never cached", async () => {
  const { site, logIn } = await withAnn();
  const caching = { lifetime: { seconds: 60 } };
  expect(await render(site, CHECK, { caching, cookies: { plinth_user: await logIn() } })).toBe(VERIFIED);
  expect(await render(site, CHECK, { caching })).toBe("anonymous::");
});

test("stop also ends a CAM page that includes the check", async () => {
  const { site } = await withAnn();
  await put(site, { "/bits/guard": '<%IdentifyUser anonymous.template="Log in" stop%>' });
  const page = '<!-- #include template="/bits/guard" -->For members';
  expect(await render(site, page, { syntax: "TEMPLATE_SYNTAX_CAM" })).toBe("Log in");
});
