// A probe is one call that would tell the twins apart, or change them, if rules or paths did not hold. It is a request,
// or a function of the method and the twin. `cannotHide` marks one that must fail on the first twin, and is not compared.
import { renderWithObjects } from "plinth-sdk";
import { boxes, mailRequest } from "../../support/mail.ts";
import { PHOTOS } from "../../support/mirrors.ts";
import { put, remove, streamOf, take, where } from "../../support/store.ts";
import { MARK, PAGE_TYPE, RECORDED, TEMPLATES } from "./twins.ts";

/** A taken id, a taken unique value and a restricted deletion must fail, which shows that something is there. */
const cannotHide = (probe) => ({ cannotHide: probe });

const HIDDEN = ["/Notes/hidden", "/Notes/linked", "/Notes/hidden/Replies/r", "/Users/bob", "/Secrets/x", "/Boxes/b"];
const child = (collection, text) => ({ kind: { $case: "child", value: { collection, filter: where(text) } } });
const sum = { kind: { $case: "sum", value: "n" } };
const countBy = (value) => ({ kind: { $case: "countBy", value } });

/**
 * Only a hidden note has both "plain" and "secret", which must not clear the flag `partial`. The misspelled words must not be
 * corrected to hidden ones, and a hidden "plaid" must not keep that word from being corrected to "plain".
 */
const TYPED = ["secret", "secr", "plain secret", '"secret plaid"', "secert", "plain secert", "plaid ", "zq7hid"];

const QUERIES = [
  ...["/Notes", "/Notes/*/Replies", "/Notes/hidden/Replies", "/Users", "/Secrets", "/Boxes", "/Shelves/*/Locked"].map(
    (collection) => ({ collection }),
  ),
  ...["n > 50", 'text wq "secret"', 'code = "taken"', '#id = "hidden"', "n > 50 or n < 50", "not n = 1"].map(
    (text) => ({ collection: "/Notes", filter: where(text) }),
  ),
  ...["note.n > 50", "not note.n > 50", "notes.n > 50", 'note.text wq "secret"'].map((text) => ({
    collection: "/Posts",
    filter: where(text),
  })),
  ...["../n > 50", "not ../n > 50"].map((text) => ({ collection: "/Boxes/*/Labels", filter: where(text) })),
  { collection: "/Shelves/s/Open", filter: where("../Locked/n > 50") },
  { collection: "/Shelves", filter: child("Locked", "n > 50") },
  { collection: "/Notes", filter: child("Replies", "n > 50") },
  ...TYPED.map((query) => ({ collection: "/Notes", query })),
  { collection: "/Notes", query: "plain secret", queryMatch: "QUERY_MATCH_ANY" },
  { collection: "/Notes/*/Replies", query: "secert" },
];

const PUTS = [
  { path: "/Notes/hidden", mode: "WRITE_MODE_UPDATE", fields: { n: 5 } },
  { path: "/Notes/hidden", mode: "WRITE_MODE_UPDATE", fields: { n: "no number" } },
  { path: "/Notes/hidden", mode: "WRITE_MODE_UPDATE", increments: { text: 1 } },
  { path: "/Notes/hidden", etag: "1" },
  { path: "/Notes/linked", mode: "WRITE_MODE_UPDATE", fields: { owner: "ann" } },
  { path: "/Notes/hidden/Replies/new" },
  { path: "/Secrets/x" },
  { path: "/Users/bob", mode: "WRITE_MODE_UPDATE" },
  { path: "/Posts/new", fields: { note: "hidden" } },
  { path: "/Posts/q", fields: { notes: ["hidden"] } },
];
const CONFLICTS = [
  { path: "/Notes/hidden", mode: "WRITE_MODE_CREATE", fields: { owner: "ann" } },
  { path: "/Notes/hidden", mode: "WRITE_MODE_REPLACE", fields: { owner: "ann" } },
  { path: "/Notes/hidden" },
  { path: "/Notes/new", fields: { owner: "ann", code: "taken" } },
];
const DELETES = [
  ...HIDDEN.map((path) => ({ path })),
  { path: "/Notes/hidden", etag: "1" },
  { path: "/Notes/hidden", recursive: true },
];
const BLOCKED = [{ path: "/Posts/q" }, { path: "/Shelves/s", recursive: true }];

const importing = (objects, mode) => (call) => take(call(streamOf({ objects, mode })));

/** Watches while the first twin's hidden objects change, until a visible one does. The objects are put back afterwards. */
const watching = (path, last) =>
  async function watch(call, { site, isMarked }) {
    const store = site.objectStore;
    const stream = call({ path })[Symbol.asyncIterator]();
    await stream.next();
    const hidden = [`/Notes/${MARK}2`, `/Secrets/${MARK}`, `/Shelves/s/Locked/${MARK}`];
    for (const path of isMarked ? hidden : []) {
      await store.putObject({ path, fields: { owner: "bob", text: MARK } });
      await store.putObject({ path, fields: { n: 7 } });
      await store.deleteObject({ path });
    }
    await store.putObject({ path: last });
    await store.deleteObject({ path: last });
    const changes = [];
    while (changes.at(-1)?.object.path !== last) {
      const { change } = (await stream.next()).value;
      if (change) changes.push(change);
    }
    await stream.return();
    return changes;
  };

/** Runs a probe on the item "probed/x" with these versions, under a type that refers to the notes. Both are then removed. */
const withItem = (versions, probe) =>
  async function run(call, { site: { content } }) {
    await content.defineContentType({ ...PAGE_TYPE, prefix: "probed/" });
    await content.updateItem({ name: "probed/x" });
    await content.importContent(streamOf({ versions }));
    try {
      // Ids and times differ between the twins, so only the outcome is compared.
      await probe(call, content);
      return "accepted";
    } finally {
      await content.purgeItem({ item: { name: "probed/x" } });
      await content.deleteContentType({ prefix: "probed/" });
    }
  };
const version = (fields, year = undefined) => ({
  name: "probed/x",
  text: JSON.stringify(fields),
  mimeType: "application/json",
  publishTime: year && new Date(year),
});

const templates = Object.keys(TEMPLATES);
const mail = (subjectPath, more = {}) => mailRequest({ to: boxes("ann@example.com"), subjectPath, text: "x", ...more });
const mirror = { name: PHOTOS.name };

export const PROBES = {
  "ObjectStore.GetObject": [
    ...HIDDEN.map((path) => ({ path })),
    { path: "/Posts/p", expand: ["note", "notes"] },
    { path: "/Posts/p", expand: ["note"], fields: ["note.text"] },
  ],
  "ObjectStore.BatchGetObjects": [
    ...HIDDEN.map((path) => ({ paths: ["/Posts/p", path] })),
    { paths: ["/Posts/p", "/Posts/q"], expand: ["notes"] },
  ],
  "ObjectStore.ListCollections": ["/", "/Shelves/s", "/Notes/hidden"].map((path) => ({ path })),
  "ObjectStore.Search": [
    ...QUERIES.map((query) => ({ ...query, count: true })),
    { collection: "/Notes", orderBy: ["-n"], pageSize: 1 },
    { collection: "/Notes", distinct: "text", count: true },
    { collection: "/Notes", skip: 1 },
    { collection: "/Notes", query: "plain", highlight: true },
    { collection: "/Notes", query: "plain", orderBy: ["-n"], pageSize: 1 },
    { collection: "/Posts", expand: ["note", "notes"] },
  ],
  "ObjectStore.Aggregate": QUERIES.map((query) => ({ ...query, aggregations: [sum, countBy("text")] })),
  "ObjectStore.ListReferrers": [
    ...["/Posts/q", "/Notes/hidden"].map((path) => ({ path })),
    (call, { imageId }) => call({ imageId }),
  ],
  "ObjectStore.Export": ["/", "/Notes", "/Notes/hidden", "/Shelves/s", "/Boxes", "/Secrets"].map(
    (path) => async (call) => take(call({ path })),
  ),
  "ObjectStore.Watch": [watching("/", "/Posts/last"), watching("/Shelves/s", "/Shelves/s/Open/last")],

  "ObjectStore.PutObject": [
    ...PUTS,
    ...CONFLICTS.map(cannotHide),
    // The record of another caller's request holds the object that it wrote.
    cannotHide(RECORDED),
  ],
  "ObjectStore.DeleteObject": [...DELETES, ...BLOCKED.map(cannotHide)],
  "ObjectStore.Commit": [
    ...PUTS.map((request) => ({ writes: [put("/Posts/first"), put(request.path, {}, request)] })),
    ...DELETES.map((request) => ({ writes: [put("/Posts/first"), remove(request.path, request)] })),
    ...CONFLICTS.map((request) => cannotHide({ writes: [put(request.path, {}, request)] })),
    ...BLOCKED.map((request) => cannotHide({ writes: [remove(request.path, request)] })),
  ],
  "ObjectStore.Import": ["CREATE", "SKIP", "REPLACE"].flatMap((mode) => [
    importing([{ path: "/Secrets/x" }], `IMPORT_MODE_${mode}`),
    importing([{ path: "/Notes/hidden/Replies/r" }], `IMPORT_MODE_${mode}`),
    importing([{ path: "/Posts/new", fields: { note: "hidden" } }], `IMPORT_MODE_${mode}`),
    ...(mode === "SKIP"
      ? []
      : [cannotHide(importing([{ path: "/Notes/hidden", fields: { owner: "ann" } }], `IMPORT_MODE_${mode}`))]),
  ]),
  "ObjectStore.DefineCollection": [
    { collection: "/Secrets", fields: [{ name: "n", maxValue: 50, type: "FIELD_TYPE_INTEGER" }] },
    { collection: "/Notes", fields: [{ name: "text", unique: true }], replace: true },
    { collection: "/Shelves/*/Locked", rules: { read: where("true") } },
    // A new reference is checked against the objects that it leads to.
    { collection: "/Shelves/s/Open", fields: [{ name: "text", references: "/Secrets" }] },
  ],
  "ObjectStore.DeleteDefinition": [{ collection: "/Notes" }, { collection: "/Users" }],

  "Content.SearchContent": [
    ...[{ expand: ["note", "notes"] }, { expand: ["note"], fields: ["note.text"] }],
    ...["note.n > 50", "not note.n > 50", "notes.n > 50", 'note.text wq "secret"'].map((text) => ({
      filter: where(text),
    })),
  ].map((request) => async (call) => {
    const { entries, includedObjects, totalSize } = await call({ prefix: "pages/", count: true, ...request });
    return { entries: entries.map(({ fields }) => fields), includedObjects, totalSize };
  }),
  // These check an entry's references, which must not show whether a hidden object exists.
  "Content.Publish": [withItem([version({ note: "hidden" })], (call) => call({ items: [{ name: "probed/x" }] }))],
  "Content.RollBack": [
    withItem([version({ note: "hidden" }, "2001"), version({}, "2002")], async (call, content) =>
      call({ releaseId: (await content.getContent({ name: "probed/x" })).version.releaseId }),
    ),
  ],
  "Content.ImportContent": [
    withItem([], (call) => call(streamOf({ versions: [version({ note: "hidden" }, "2001")] }))),
  ],
  "Content.DefineContentType": [
    withItem([version({ other: "hidden" }, "2001")], (call) =>
      call({ prefix: "probed/", fields: [{ name: "other", references: "/Notes" }], replace: true }),
    ),
  ],

  "Pages.RenderPage": [
    ...templates.map((path) => ({ path })),
    ...Object.values(TEMPLATES).map((template) => ({ template })),
    { path: "/deleting", allowWrites: true },
  ],
  "Pages.RenderPageWithObjects": templates.map(
    (path) => (call) => renderWithObjects({ pages: { renderPageWithObjects: call } }, { path }, { Unused: () => "" }),
  ),
  "Pages.SendMail": [
    ...templates.map((path) => async (call) => (await call(mail(path))).mail.subject),
    cannotHide(async (call, { site }) => {
      const request = mail("/property", { requestId: "shared" });
      await site.pages.sendMail(request);
      return call(request);
    }),
  ],

  "ImageCache.PutMirror": [{ mirror: { ...PHOTOS, name: "another", collection: "/Secrets" } }],
  "ImageCache.GetMirror": [mirror],
  "ImageCache.ListMirrors": [{}],
  "ImageCache.ListMirrorItems": [mirror],
  "ImageCache.RunMirror": [(call) => take(call(mirror))],
  "ImageCache.DeleteMirror": [{ ...mirror, deleteImages: true }],
  "ImageCache.DeleteImage": [cannotHide((call, { imageId }) => call({ imageId }))],
};

const each = (service, names) => names.split(" ").map((name) => `${service}.${name}`);

/** The other RPCs, by the reason that they need no probe. Those whose scope no restricted caller has need no entry. */
export const REASONS = {
  "It returns definitions, which hold no object's values.": each("ObjectStore", "GetDefinition ListDefinitions"),
  "The service has no access to the store.": ["ImageOps.*", "TextLayout.*"],
  "It concerns content, and returns no object and makes no reference to one live.": each(
    "Content",
    "SaveDraft GetContent BatchGetContent ListItems GetItem UpdateItem ListVersions GetVersion Diff Revert DiscardDraft " +
      "ListEarlierDrafts RestoreDraft Unpublish CancelRelease ListReleases GetRelease WatchReleases CreatePreviewToken " +
      "RevokePreviewTokens ExportContent PurgeItem PurgeEarlierDrafts GetContentType ListContentTypes DeleteContentType " +
      "GetContentSettings SetContentSettings",
  ),
  "It concerns keys or the site. sites/key-paths.test.ts shows that it widens no paths.": each(
    "Sites",
    "GetCaller GetSite SetSiteConfig CreateApiKey GetApiKey ListApiKeys RevokeApiKey",
  ),
  "It reaches only the user whose password, session or mailed token it is given, or whom it creates.": each(
    "Identity",
    "CreateUser Login CheckSession Logout Reauthenticate FinishLogin StartSession UpdateSessionData AddStatusMessage " +
      "TakeStatusMessages ListSessions RevokeSessions UpdateProfile ChangePassword SendRecoveryMail ResetPassword " +
      "StartProviderLogin FinishProviderLogin ListIdentities UnlinkIdentity " +
      "SendLoginMail LoginWithMail " +
      "SendVerificationMail ConfirmEmail StartTotp ConfirmTotp RenewBackupCodes DisableTotp",
  ),
  "It reaches only the user whose session or passkey it is given.": each(
    "Identity",
    "StartPasskeyRegistration FinishPasskeyRegistration StartPasskeyLogin FinishPasskeyLogin ListPasskeys " +
      "RenamePasskey DeletePasskey",
  ),
  "It runs no template. sites/key-paths.test.ts shows that a key with paths stores none.": each(
    "Pages",
    "PutTemplate GetTemplate ListTemplates DeleteTemplate ReplaceTemplates GetMail ListMail DeleteMail",
  ),
  "It concerns images, and reads no object.": each(
    "ImageCache",
    "StoreImage UploadImage DownloadImage GetImage ListImages Deliver DeliverSet BatchDeliverSet GetCacheStatus " +
      "PurgeCache Grab ResolveGrab ListPageImages PutSpool GetSpool ListSpools ListSpoolWords DeleteSpool RunSpool " +
      "ListSpoolImages TakeFromSpool",
  ),
};
