// The database's own catalog says where to look, so a new table is covered without being named here.
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { expect, onTestFinished, test } from "vitest";
import { deliver, fetched, noisePng, store, stored, visit } from "../../support/delivery.ts";
import { advanceOf, noto } from "../../support/fonts.ts";
import { ANN, password, withAnn } from "../../support/identity.ts";
import { quadrants } from "../../support/images.ts";
import { boxes, newAddress, reply, startSmtp } from "../../support/mail.ts";
import { mirrorOf, png } from "../../support/mirrors.ts";
import { startOrigin, status } from "../../support/origin.ts";
import { put, renderPath } from "../../support/pages.ts";
import { addPasskey, ORIGIN } from "../../support/passkeys.ts";
import {
  client,
  filesUnder,
  newFolder,
  newKey,
  ownServer,
  postgresUrl,
  s3Url,
  storedFiles,
} from "../../support/plinth.ts";
import { query } from "../../support/postgres.mjs";
import { outcomes } from "../../support/store.ts";

/** These tables hold nothing of any site. */
const OF_THE_INSTALLATION = /^(migrations|installation|recurring_jobs|running_backups|secrets|secret_holders)$/;
/** These tables hold a site's rows only for a moment, or after a crash. */
const PASSING = ["loose_files", "pending_rebuilds", "render_leases", "storage_changes"];
const CACHING = { caching: { lifetime: { seconds: 600 } } };

/** Lets `work` query the database. An embedded one must not be in use. */
async function withDatabase({ PLINTH_DATABASE_URL: url, PLINTH_DATA_DIR: folder }, work) {
  if (url) return work((text) => query(url, text));
  const database = await PGlite.create(join(folder, "database"));
  return work(async (text) => (await database.query(text)).rows).finally(() => database.close());
}

/** Counts each table's rows that are not the default site's. */
async function countRows(ask) {
  const tables = await ask(`
    select relname as name,
      exists (select from pg_attribute where attrelid = c.oid and attname = 'site_id') as has_site
    from pg_class c where relkind in ('r', 'p') and not relispartition
      and relnamespace::regnamespace::text not in ('pg_catalog', 'information_schema')
  `);
  const counts = {};
  for (const { name, has_site } of tables.filter(({ name }) => !OF_THE_INSTALLATION.test(name))) {
    let which = has_site ? "site_id not in (select id from sites where name = 'default')" : "true";
    if (name === "sites") which = "name <> 'default'";
    counts[name] = (await ask(`select count(*)::int from ${name} where ${which}`))[0].count;
  }
  return counts;
}

const tablesWith = (counts, isWanted) => Object.keys(counts).filter((name) => isWanted(counts[name]));

async function fillSite(address, origin, smtp) {
  const mail = { recoveryUrl: "https://shop.example/reset" };
  const { site, bff, logIn } = await withAnn({ passkeys: { origins: [ORIGIN] }, mail }, { address });
  const { objectStore, content, imageCache, pages } = site;
  await objectStore.defineCollection({ collection: "/Items", fields: [{ name: "code", unique: true }] });
  await objectStore.putObject({ path: "/Items/a", fields: { code: 1 }, requestId: "first" });
  // The long texts fill the search index's tail, which becomes a segment. The short one starts another tail.
  await objectStore.defineCollection({ collection: "/Posts", fields: [{ name: "text", searchWeight: 1 }] });
  for (const [id, count] of Object.entries({ long: 100_000, longer: 110_000, short: 1 }))
    await objectStore.putObject({ path: `/Posts/${id}`, fields: { text: "green ".repeat(count) } });
  await logIn({ previousToken: await logIn() });
  const identities = ["github", "gitlab"].map((provider) => ({ provider, subject: "1" }));
  for await (const _ of site.identity.importUsers([{ users: [{ user: { id: "bob", fields: {} }, identities }] }]));
  await site.identity.setPassword({ userId: "bob", password: ANN.password });
  await site.identity.unlinkIdentity({ userId: "bob", issuer: "https://gitlab.com", subject: "1" });
  await outcomes(1, () => logIn({ name: "nobody@example.com" }));
  await addPasskey(bff, await logIn());
  await bff.startPasskeyLogin({});
  await bff.sendRecoveryMail({ name: ANN.name });
  const strict = { name: "strict", collection: "/Strict", openSignup: true, requireConfirmedEmail: true };
  await site.identity.putUserType({ userType: { ...strict, mail: { verificationUrl: mail.recoveryUrl } } });
  await bff.createUser({ userType: "strict", fields: { email: newAddress() }, credential: password(ANN.password) });
  for (const text of ["Hello", "Welcome"]) await content.saveDraft({ name: "home", text });
  await content.saveDraft({ name: "purged" });
  await content.setContentSettings({ fallbackLocales: ["en"] });
  await content.defineContentType({ prefix: "articles/", fields: [{ name: "slug", unique: true }] });
  await content.saveDraft({ name: "articles/tea", text: '{"slug":"tea"}' });
  await content.publish({ all: true });
  await content.purgeItem({ item: { name: "purged" } });
  await site.textLayout.registerFont({ data: noto("Sans Hebrew"), family: "House" });
  await put(site, { "/home": "Welcome" });

  // A notice whose template is faulty keeps waiting.
  const invited = { name: "invited", collection: "/Invited", mailLogin: { loginUrl: mail.recoveryUrl } };
  await site.identity.putUserType({ userType: { ...invited, mail: { sendNotices: true } } });
  await put(site, { "/bits/mail/identity/address-changed/text": "<$MISSING$>" });
  const { user } = await site.identity.inviteUser({ userType: "invited", email: newAddress() });
  await objectStore.putObject({ path: user.path, fields: { email: newAddress() } });
  await site.identity.inviteUser({ userType: "invited", email: newAddress() });

  const busy = newAddress();
  smtp.rules.set(busy, () => Promise.reject(reply(451, "later")));
  await pages.sendMail({ to: boxes(busy), textSource: { $case: "text", value: "It waits" } });

  const photo = stored(await store(site, await quadrants(2000, 20).jpeg().toBuffer()));
  const urls = [
    await deliver(site, photo, [{ resize: { width: 40 } }]),
    // This request is too long for the URL to hold.
    await deliver(site, fetched(origin.url(`/red?${randomBytes(700).toString("hex")}`))),
  ];

  const source = { urlTemplate: origin.url("/search?q={word}") };
  const spool = { name: "pool", minWidth: 0, minHeight: 0, maxRunImages: 1, source };
  await imageCache.putSpool({ spool, dictionary: { words: ["cat", "dog"] } });
  await imageCache.runSpool({ name: "pool" });

  const mirror = mirrorOf(site);
  await mirror.set("a", { src: origin.url("/red") });
  await mirror.define();
  await mirror.run();
  await mirror.set("a", { src: origin.url("/blue") });
  await mirror.run();
  await mirror.set("b", { src: origin.url("/limited") });
  await mirror.run({ path: "/P/b" });
  return { name: site.site, key: (await newKey(site, ["*"], { rateLimit: { callsPerSecond: 100 } })).key, urls };
}

test("deleting a site leaves no row, file or job of it, and no replica serves it", async () => {
  const smtp = await startSmtp();
  onTestFinished(smtp.close);
  const origin = await startOrigin({
    "/red": await png([255, 0, 0]),
    "/blue": await png([0, 0, 255]),
    "/noise": await noisePng(16),
    "/search": '<img src="/noise">',
    "/limited": status(429, { "retry-after": "3600" }),
  });
  let server = await ownServer({
    ...smtp.settings,
    PLINTH_MAIL_RETRY_SECONDS: "600",
    PLINTH_FETCH_ALLOW: origin.host,
    PLINTH_MAINTENANCE_SECONDS: "1",
    PLINTH_BLOB_GRACE_SECONDS: "3",
  });
  const { settings } = server;
  const second = postgresUrl && ownServer({ ...settings, ...(s3Url && { PLINTH_DATA_DIR: newFolder() }) });
  const filesBefore = await storedFiles(settings);
  const { name, key, urls } = await fillSite(server.address, origin, smtp);
  const others = second ? [await second] : [];

  /** Returns what each server answers, which also fills its caches. */
  async function answers() {
    const all = [];
    // The servers are asked one at a time. Of two copies of a source that are fetched at once, the spare one
    // would be kept for five minutes.
    for (const { address, httpUrl } of [server, ...others]) {
      const plinth = client({ address, key });
      const calls = [
        () => renderPath(plinth, "/home", CACHING),
        () => advanceOf(plinth, { font: "House" }),
        () => client({ address, site: name }).sites.getCaller({}),
      ];
      const images = await Promise.all(urls.map((url) => visit(httpUrl + new URL(url).pathname)));
      all.push(...(await outcomes(calls.length, (n) => calls[n]())), ...images.map(({ status }) => status));
    }
    return new Set(all);
  }
  const copies = () => [server, ...others].map(({ settings }) => filesUnder(join(settings.PLINTH_DATA_DIR, "copies")));

  await answers();
  if (!postgresUrl) await server.stop();
  const filled = await withDatabase(settings, countRows);
  expect(tablesWith(filled, (count) => !count).filter((table) => !PASSING.includes(table))).toEqual([]);
  if (!postgresUrl) server = await ownServer(settings);
  expect(await answers()).toEqual(new Set(["OK", 200]));
  expect((await storedFiles(settings)).length).toBeGreaterThan(filesBefore.length + 7);
  if (s3Url) for (const ofOne of copies()) expect(ofOne).not.toEqual([]);

  await server.root.sites.deleteSite({ name });
  await expect.poll(answers).toEqual(new Set(["API_KEY_INVALID", "NOT_FOUND", 404]));
  await expect.poll(() => storedFiles(settings)).toEqual(filesBefore);
  await expect.poll(() => copies().flat()).toEqual([]);
  await Promise.all([server, ...others].map(({ stop }) => stop()));
  expect(tablesWith(await withDatabase(settings, countRows), Boolean)).toEqual([]);
}, 180_000);
