import { URI } from "otpauth";
import { expect } from "vitest";
import { PREVIEW } from "../../support/content.ts";
import { visit } from "../../support/delivery.ts";
import { rgbaOf } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";
import { fieldsAt, ids, take, where } from "../../support/store.ts";
import { ANN, AWKWARD, BO, SITE, sha256 } from "./sample.mjs";

/** The image at a URL's path, on whichever server now has the data. */
export async function imageAt({ httpUrl }, url) {
  const response = await visit(httpUrl + new URL(url, httpUrl).pathname);
  expect(response.status).toBe(200);
  return rgbaOf(response);
}

/**
 * Reads all of the sample through the SDK, and writes beside it. `given` is what `fillSample` returned.
 * `withoutTokens` leaves out the image URLs and the page token that the secret of that time sealed.
 */
export async function expectSample(server, given, smtp, { withoutTokens = false } = {}) {
  const plinth = client({ address: server.address, key: given.key });
  await refused(client({ address: server.address, key: given.revokedKey }).sites.getCaller({}), "API_KEY_INVALID");
  const { site } = await plinth.sites.getSite({});
  expect(site).toMatchObject({ name: SITE, config: { currency: "EUR" }, storage: { quotaBytes: 100_000_000 } });
  expect(site.storage.fontBytes).toBeGreaterThan(40_000);
  await plinth.sites.createApiKey({ label: "later", scopes: ["*"] });
  expect((await plinth.sites.listApiKeys({})).apiKeys.map(({ label }) => label)).toEqual(["shop", "later"]);

  for (const check of [expectStore, expectIdentity, expectContent, expectPictures, expectUpkeep])
    await check(plinth, given, server);
  if (!withoutTokens) {
    expect(
      (await plinth.objectStore.search({ collection: "/Items", pageToken: given.pageToken })).objects,
    ).toMatchObject([{ id: "tea" }]);
    for (const path of given.picturePaths) expect((await imageAt(server, path)).width).toBe(20);
  }

  const page = await plinth.pages.renderPage({ source: { $case: "path", value: "/" }, query: { who: "<you>" } });
  expect(page.text).toBe("<h1>For &lt;you&gt;</h1>");
  expect((await plinth.pages.getMail({ id: given.mailId })).mail.subject).toBe("Order");
  // On a clock that is behind the data's, it is not due yet.
  if (new Date() > new Date(given.time)) expect((await smtp.arrival(ANN.name)).text.trim()).toBe("On its way.");
}

async function expectStore({ objectStore: store }, { etag }) {
  const { object } = await store.getObject({ path: "/Items/odd" });
  expect([object.etag, object.fields]).toEqual([etag, { code: 2, ...AWKWARD }]);
  expect((await fieldsAt(store, "/Items/tea/Notes/1")).long).toBe("steep ".repeat(20_000));
  for (const text of ["code == 1", 'title wq "gruner"'])
    expect(await ids(store, { collection: "/Items", filter: where(text) })).toEqual(["tea"]);
  await expect(store.putObject({ path: "/Items/twin", fields: { code: 1 } })).rejects.toMatchObject({
    status: "ALREADY_EXISTS",
  });
}

async function expectIdentity({ identity }, { sessionToken, totpUrl, backupCode }) {
  const { session } = await identity.checkSession({ token: sessionToken });
  expect(session).toMatchObject({ level: "IDENTITY_LEVEL_VERIFIED", user: { id: "ann" } });
  await refused(identity.login(ANN), "SECOND_FACTOR_REQUIRED");
  await identity.login({ ...ANN, oneTimeCode: backupCode });
  const [{ users }] = await take(identity.exportUsers({}));
  expect(users[0].totpSecret).toBe(URI.parse(totpUrl).secret.base32);
  expect((await identity.login(BO)).session.user.id).toBe("bo");
  const credential = { $case: "password", value: ANN.password };
  expect((await identity.createUser({ id: "cy", fields: { email: "cy@example.com" }, credential })).user.id).toBe("cy");
}

async function expectContent({ content }, { earlierDraftId }) {
  // Release 0.1.0 stored no earlier drafts.
  const { drafts } = await content.listEarlierDrafts({ name: "hours", locale: "de" });
  expect(drafts.map(({ id }) => id)).toEqual(earlierDraftId ? [earlierDraftId] : []);
  const textOf = async (locale) => (await content.getContent({ name: "hours", locale, view: PREVIEW })).version.text;
  expect([await textOf(""), await textOf("de")]).toEqual(["Open at ten", "Ab zehn geöffnet"]);
  expect((await content.listReleases({})).releases.map(({ comment }) => comment).sort()).toEqual([
    "Open at nine",
    "Open at ten",
  ]);
}

async function expectPictures({ imageCache, textLayout }, { advance, imageId, imageDigest }) {
  const measured = await textLayout.measureText({ text: "שלום", style: { font: "Sample", size: 100 } });
  expect(measured.advance).toBeCloseTo(advance, 0);
  const chunks = (await take(imageCache.downloadImage({ imageId }))).map(({ chunk }) => chunk);
  expect(sha256(Buffer.concat(chunks))).toBe(imageDigest);
}

async function expectUpkeep({ imageCache, objectStore }, { originUrl }, server) {
  expect((await imageCache.getMirror({ name: "photos" })).mirror.collection).toBe("/Products");
  expect((await imageCache.listMirrorItems({ name: "photos" })).items).toMatchObject([{ path: "/Products/kettle" }]);
  expect((await imageAt(server, (await fieldsAt(objectStore, "/Products/kettle")).url)).width).toBe(40);

  const { spool, status } = await imageCache.getSpool({ name: "finds" });
  expect([spool.source.urlTemplate, status.imageCount]).toEqual([`${originUrl}/search?q={word}`, 2]);
  const { image } = await imageCache.takeFromSpool({ name: "finds", requestId: "first" });
  expect([`${originUrl}/blue.png`, `${originUrl}/lime.png`]).toContain(image.url);
  expect((await imageCache.getSpool({ name: "finds" })).status.imageCount).toBe(1);
}
