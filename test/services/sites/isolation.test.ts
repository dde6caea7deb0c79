// Two sites are filled with the same names, and every id and token of one is replayed on the other.
import { expect, test } from "vitest";
import { byId } from "../../support/content.ts";
import { cachedTypes, deliver, store, stored, visit } from "../../support/delivery.ts";
import { advanceOf, noto } from "../../support/fonts.ts";
import { byToken, byUserId } from "../../support/identity.ts";
import { blank, quadrants, transform } from "../../support/images.ts";
import { put, renderPath } from "../../support/pages.ts";
import { newKey, newSite, refused } from "../../support/plinth.ts";
import { take, where } from "../../support/store.ts";
import { services } from "../../support/wire.ts";

/** `fill` stores things that carry `mark` and returns their ids and tokens; `replay` gets its own site's and the other's. */
const SERVICES = {
  Sites: {
    async fill({ sites }, mark) {
      await sites.setSiteConfig({ config: { mark } });
      const { apiKey } = await sites.createApiKey({ label: "same", scopes: ["*"] });
      return { mark, keyId: apiKey.id, pageToken: (await sites.listApiKeys({ pageSize: 1 })).nextPageToken };
    },
    async replay({ sites }, own, foreign) {
      expect((await sites.getSite({})).site.config).toEqual({ mark: own.mark });
      for (const call of [sites.getApiKey, sites.revokeApiKey]) await refused(call({ id: foreign.keyId }), "NOT_FOUND");
      await refused(sites.listApiKeys({ pageToken: foreign.pageToken }), "FIELD_INVALID", { field: "page_token" });
      expect((await sites.listApiKeys({ pageToken: own.pageToken })).apiKeys.map(({ id }) => id)).toEqual([own.keyId]);
    },
  },
  ObjectStore: {
    async fill({ objectStore: store }, mark) {
      const fields = [
        { name: "code", unique: true },
        { name: "mark", wordsIndexed: true, allowedValues: [mark] },
      ];
      await store.defineCollection({ collection: "/Items", fields });
      await store.putObject({ path: "/Items/a", fields: { code: 1, mark } });
      await store.putObject({ path: `/Only_${mark}/x` });
      const { object } = await store.putObject({ path: "/Items/b", fields: { code: 2, mark }, requestId: "same" });
      const { nextPageToken } = await store.search({ collection: "/Items", pageSize: 1 });
      const [{ resumeToken }] = await take(store.export({ path: "/Items" }), 1);
      return { mark, etag: object.etag, pageToken: nextPageToken, resumeToken };
    },
    async replay({ objectStore: store }, own, foreign) {
      const marks = ({ objects }) => objects.map(({ fields }) => fields.mark);
      expect(marks(await store.batchGetObjects({ paths: ["/Items/a", `/Only_${foreign.mark}/x`] }))).toEqual([
        own.mark,
      ]);
      await refused(store.getObject({ path: `/Only_${foreign.mark}/x` }), "NOT_FOUND");
      for (const text of ["code in [1, 2]", 'mark wq ["one", "two"]']) {
        expect(marks(await store.search({ collection: "/Items", filter: where(text) }))).toEqual([own.mark, own.mark]);
      }
      expect((await store.aggregate({ collection: "/Items" })).objectCount).toBe(2);
      expect((await store.listCollections({ path: "/" })).names).toEqual(["Items", `Only_${own.mark}`]);
      expect((await store.listDefinitions({})).definitions).toMatchObject([
        { fields: [{}, { allowedValues: [own.mark] }] },
      ]);
      expect(marks((await take(store.export({ path: "/Items" }), 1))[0])).toEqual([own.mark, own.mark]);
      await refused(store.putObject({ path: "/Items/b", etag: foreign.etag }), "ETAG_MISMATCH");
      await refused(store.search({ collection: "/Items", pageToken: foreign.pageToken }), "FIELD_INVALID");
      await refused(take(store.watch({ path: "/Items", resumeToken: foreign.resumeToken }), 1), "FIELD_INVALID");
    },
  },
  Identity: {
    async fill({ identity }, mark) {
      await identity.putUserType({ userType: { openSignup: true, password: { bcryptCost: 4 } } });
      const credentials = { name: "ann@example.com", password: `the password of ${mark}` };
      await identity.createUser({
        id: "ann",
        fields: { email: credentials.name, mark },
        credential: { $case: "password", value: credentials.password },
      });
      await identity.login(credentials);
      const { token, session } = await identity.login(credentials);
      const { recoveryToken } = await identity.createRecoveryToken({ name: credentials.name });
      const { emailToken } = await identity.createEmailToken(byToken(token));
      const sessionsPage = (await identity.listSessions({ ...byToken(token), pageSize: 1 })).nextPageToken;
      const auditPage = (await identity.listAuditEvents({ pageSize: 1 })).nextPageToken;
      return { mark, credentials, token, sessionId: session.id, recoveryToken, emailToken, sessionsPage, auditPage };
    },
    async replay({ identity }, own, foreign) {
      const { token } = foreign;
      expect((await identity.checkSession({ token: own.token })).session.user.fields.mark).toBe(own.mark);
      expect((await identity.checkSession({ token })).session.level).toBe("IDENTITY_LEVEL_ANONYMOUS");
      await identity.logout({ token });
      await refused(identity.login(foreign.credentials), "LOGIN_FAILED");
      await refused(identity.updateSessionData({ token }), "SESSION_INSUFFICIENT");
      await refused(
        identity.resetPassword({ recoveryToken: foreign.recoveryToken, newPassword: "taken over at last" }),
        "TOKEN_INVALID",
      );
      await refused(identity.confirmEmail({ emailToken: foreign.emailToken }), "TOKEN_INVALID");
      await refused(
        identity.revokeSessions({ ...byUserId("ann"), sessions: { $case: "sessionId", value: foreign.sessionId } }),
        "NOT_FOUND",
      );
      await refused(identity.listSessions({ ...byUserId("ann"), pageToken: foreign.sessionsPage }), "FIELD_INVALID");
      await refused(identity.listAuditEvents({ pageToken: foreign.auditPage }), "FIELD_INVALID");
      expect((await identity.getUser(byUserId("ann"))).account.failureCount).toBe(1);
      expect((await identity.listUsers({})).accounts).toMatchObject([{ user: { fields: { mark: own.mark } } }]);
      expect((await identity.listAuditEvents({ kind: "AUDIT_KIND_LOGIN" })).events).toHaveLength(2);
      expect((await take(identity.exportUsers({})))[0].users).toMatchObject([{ user: { fields: { mark: own.mark } } }]);
    },
  },
  Content: {
    async fill({ content }, mark) {
      const releases = [];
      for (const publishTime of [undefined, new Date(Date.now() + 3_600_000)]) {
        for (const name of ["a", "b"]) await content.saveDraft({ name, text: mark });
        releases.push((await content.publish({ all: true, publishTime })).release.id);
      }
      const { version } = await content.getContent({ name: "a" });
      const { version: earlier } = await content.saveDraft({ name: "b", text: mark });
      await content.discardDraft({ item: { name: "b" } });
      const lists = [content.listItems, content.listReleases, (page) => content.listVersions({ name: "a", ...page })];
      const pageTokens = await Promise.all(lists.map(async (list) => (await list({ pageSize: 1 })).nextPageToken));
      const { previewToken } = await content.createPreviewToken({});
      return { mark, releases, version, earlier, pageTokens, previewToken };
    },
    async replay({ content }, own, foreign) {
      expect((await content.getContent({ name: "a" })).version).toEqual(own.version);
      expect((await content.listItems({ words: foreign.mark })).items).toEqual([]);
      expect(JSON.stringify(await take(content.exportContent({})))).not.toContain(`"${foreign.mark}"`);
      expect((await take(content.watchReleases({ resumeTime: new Date(0) }), 2))[1].release.id).toBe(own.releases[0]);
      for (const { id } of [foreign.version, foreign.earlier]) await refused(content.getVersion({ id }), "NOT_FOUND");
      await refused(content.restoreDraft({ id: foreign.earlier.id }), "NOT_FOUND");
      expect((await content.listEarlierDrafts({ name: "b" })).drafts).toMatchObject([{ id: own.earlier.id }]);
      expect(await content.purgeEarlierDrafts({ all: true })).toEqual({ draftCount: 1 });
      await refused(content.diff({ name: "a", before: byId(foreign.version.id) }), "NOT_FOUND");
      await refused(content.saveDraft({ name: "a", etag: foreign.version.etag }), "ETAG_MISMATCH");
      await refused(content.getRelease({ id: foreign.releases[0] }), "NOT_FOUND");
      await refused(content.rollBack({ releaseId: foreign.releases[0] }), "NOT_FOUND");
      await refused(content.cancelRelease({ id: foreign.releases[1] }), "NOT_FOUND");
      await refused(content.getContent({ name: "a", view: { previewToken: foreign.previewToken } }), "TOKEN_INVALID");
      const lists = [content.listItems, content.listReleases, (page) => content.listVersions({ name: "a", ...page })];
      for (const [at, list] of lists.entries())
        await refused(list({ pageToken: foreign.pageTokens[at] }), "FIELD_INVALID");
    },
  },
  TextLayout: {
    async fill({ textLayout }, mark) {
      for (const family of ["Same", mark]) await textLayout.registerFont({ data: noto("Sans Hebrew"), family });
      return { mark, pageToken: (await textLayout.listFonts({ pageSize: 1 })).nextPageToken };
    },
    async replay(plinth, own, foreign) {
      const { textLayout } = plinth;
      expect((await textLayout.listFonts({})).fonts.map(({ family }) => family).sort()).toEqual(["Same", own.mark]);
      await refused(advanceOf(plinth, { font: foreign.mark }), "NOT_FOUND");
      await refused(textLayout.getFont({ family: foreign.mark }), "NOT_FOUND");
      await refused(textLayout.deleteFont({ family: foreign.mark }), "NOT_FOUND");
      await refused(textLayout.listFonts({ pageToken: foreign.pageToken }), "FIELD_INVALID");
    },
  },
  ImageCache: {
    async fill(plinth) {
      const data = await quadrants(8, 8).png().toBuffer();
      const ids = [await store(plinth, data), await store(plinth, data)];
      const urls = [await deliver(plinth, stored(ids[0])), await deliver(plinth, blank({ width: 1, height: 1 }))];
      for (const url of urls) await visit(url);
      return { ids, urls, pageToken: (await plinth.imageCache.listImages({ pageSize: 1 })).nextPageToken };
    },
    async replay(plinth, own, foreign) {
      const { imageCache } = plinth;
      const imageId = foreign.ids[0];
      expect((await imageCache.listImages({})).images.map((image) => image.imageId)).toEqual(own.ids);
      await refused(imageCache.listImages({ pageToken: foreign.pageToken }), "FIELD_INVALID");
      for (const call of [imageCache.getImage, imageCache.deleteImage]) await refused(call({ imageId }), "NOT_FOUND");
      await refused(take(imageCache.downloadImage({ imageId })), "NOT_FOUND");
      await refused(imageCache.storeImage({ source: stored(imageId) }), "NOT_FOUND");
      for (const call of [deliver, transform]) await refused(call(plinth, stored(imageId)), "NOT_FOUND");
      await refused(cachedTypes(plinth, foreign.urls[1]), "NOT_FOUND");
      await refused(imageCache.purgeCache({ target: { $case: "url", value: foreign.urls[1] } }), "NOT_FOUND");
      expect(await imageCache.purgeCache({ target: { $case: "imageId", value: imageId } })).toEqual({ purgedCount: 0 });
      expect(await cachedTypes(plinth, own.urls[0])).toEqual(["image/png"]);
    },
  },
  Pages: {
    async fill(plinth, mark) {
      await put(plinth, { "/same": mark, [`/${mark}`]: "" });
      await renderPath(plinth, "/same", { caching: { lifetime: { seconds: 60 } } });
      return { mark, pageToken: (await plinth.pages.listTemplates({ pageSize: 1 })).nextPageToken };
    },
    async replay(plinth, own, foreign) {
      const { pages } = plinth;
      const path = `/${foreign.mark}`;
      expect(await renderPath(plinth, "/same", { caching: { lifetime: { seconds: 60 } } })).toMatchObject({
        text: own.mark,
        cached: true,
      });
      for (const call of [pages.getTemplate, pages.deleteTemplate, () => renderPath(plinth, path)])
        await refused(call({ path }), "NOT_FOUND");
      await refused(pages.listTemplates({ pageToken: foreign.pageToken }), "FIELD_INVALID");
      expect(await pages.replaceTemplates({ folder: "/", replace: true })).toEqual({ deletedCount: 2 });
    },
  },
};
const KEEP_NOTHING = ["ImageOps", "Installation"];

test("every service is covered here", () => {
  expect([...Object.keys(SERVICES), ...KEEP_NOTHING].sort()).toEqual(services.map(({ name }) => name).sort());
});

const FIRST_POST = { prefix: "posts/", pageSize: 1 };
const ENTRIES = {
  async fill({ content }, mark) {
    const fields = [
      { name: "slug", type: "FIELD_TYPE_SLUG", unique: true },
      { name: "title", type: "FIELD_TYPE_TEXT", searchWeight: 1 },
      { name: "next", references: "posts/" },
    ];
    for (const prefix of ["posts/", `${mark}/`]) await content.defineContentType({ prefix, fields });
    const { settings } = await content.setContentSettings({ fallbackLocales: [mark] });
    const entries = { a: { slug: "same", title: mark, next: "b" }, b: { title: mark }, [mark]: {} };
    for (const [id, entry] of Object.entries(entries))
      await content.saveDraft({ name: `posts/${id}`, locale: mark, text: JSON.stringify(entry) });
    await content.publish({ all: true });
    await content.saveDraft({ name: "posts/later", text: "{}" });
    const { release } = await content.publish({ all: true, publishTime: new Date(Date.now() + 3_600_000) });
    const pages = [await content.listContentTypes({ pageSize: 1 }), await content.searchContent(FIRST_POST)];
    return { mark, settings, release, pageTokens: pages.map((page) => page.nextPageToken) };
  },
  async replay({ content }, own, foreign) {
    expect((await content.getContentSettings({})).settings).toEqual(own.settings);
    expect((await content.getContent({ name: "posts/a" })).version.locale).toBe(own.mark);
    const fallback = { locales: [foreign.mark, own.mark] };
    expect(await content.searchContent({ ...FIRST_POST, fallback, count: true, expand: ["next"] })).toMatchObject({
      entries: [{ fields: { title: own.mark } }],
      includedEntries: [{ fields: { title: own.mark } }],
      totalSize: 3,
      nextChangeTime: own.release.publishTime,
    });
    expect((await content.searchContent({ prefix: "posts/", fallback, query: foreign.mark })).entries).toEqual([]);
    const { types } = await content.listContentTypes({});
    expect(types.map(({ prefix }) => prefix)).toEqual([`${own.mark}/`, "posts/"].sort());
    for (const call of [content.getContentType, content.deleteContentType, content.searchContent])
      await refused(call({ prefix: `${foreign.mark}/` }), "NOT_FOUND");
    await refused(content.listContentTypes({ pageToken: foreign.pageTokens[0] }), "FIELD_INVALID");
    await refused(content.searchContent({ ...FIRST_POST, pageToken: foreign.pageTokens[1] }), "FIELD_INVALID");
    await content.saveDraft({ name: "posts/c", text: JSON.stringify({ next: foreign.mark }) });
    await expect(content.publish({ all: true })).rejects.toThrow(foreign.mark);
  },
};

test.each(Object.entries({ ...SERVICES, "Typed content": ENTRIES }))(
  "%s keeps sites apart",
  async (_, { fill, replay }) => {
    const [one, two] = [await newKey(await newSite(), ["*"]), await newKey(await newSite(), ["*"])];
    const [ofOne, ofTwo] = [await fill(one, "one"), await fill(two, "two")];
    await replay(one, ofOne, ofTwo);
    await replay(two, ofTwo, ofOne);
  },
);
