// An example is a valid request for a method, which the fuzzer starts from. It gets the site's `call` and `known`, the
// `dice` and a `fresh` name, and creates whatever its request consumes. A method without an example starts from the
// known values that have its fields' names.
// A sequel uses what a request has stored, as a value can be accepted and do its harm later.
import { base64 } from "../calls.ts";
import { IDENTITY_EXAMPLES, IDENTITY_SEQUELS } from "./examples-identity.ts";
import { MEDIA_EXAMPLES, MEDIA_SEQUELS } from "./examples-media.ts";
import { CONTENT_TYPE, DEFINITION, ENTRY, FIELDS } from "./site.ts";

const PAST = "2020-01-01T00:00:00Z";
const FUTURE = "2999-01-01T00:00:00Z";
const TEMPLATES = [
  '<a href="<$A$>" onclick="f(<$A$>)"><$A/q$></a><%Page path="/bit" A="1" pass="B*=A*"%>',
  '<%Date gmtime="1700000000" format="%Y %j %e"%><%Math formula="2**8/3" format="%5.2f"%>',
  '<%Styler dollars="12.5"%><%Styler number="1200"%><%CgiParam name="q" default="1"%><%URL%>',
  '<%FS uri="/Items/a/title"%><%FS mode="show-list" base.uri="/Items" fields="title" template="x"%>',
  '<%FS mode="search" uri="/Items" index_1="n" compare_1="gt" value_1="0" orderby="n" limit="2" template="x"%>',
  '<%Content name="intro"%><%IdentifyUser mode="check" anonymous.template="a" verified.template="b"%>',
  '<%Cookie name="a" value="b" expires="+1d" path="/"%><%Redirect url="/next"%>',
  '<%Clipboard mode="set" name="a/b" value="1"%><%Condition a.value="1" a.template="x"%>',
  `<%MultiPageNav start_item="10" items_per_page="5" total_items="90" template='<$CURRENT$>' numbered_page.template="x" current_page.template="x" previous_page.template="x" next_page.template="x" spacer.template="x"%>`,
  '<%Utility mode="select-time-range" type="quarters" start="2020-1" end="2021-2"%>',
  '<%TextImage text="Title" size="12"%>',
];

const condition = (field, operator, ...values) => ({ condition: { field, operator: `OPERATOR_${operator}`, values } });
const filter = (dice) =>
  dice.pick([
    condition("n", "GE_LT", 0, 5),
    condition("at", "GT", PAST),
    condition("title", dice.pick(["WORD", "WORD_START", "CONTAINS", "STARTS_WITH", "EQ"]), "kettle"),
    { any: { filters: [condition("tags", "EQ", "a"), { negate: condition("size.w", "LT", 3) }] } },
    { child: { collection: "Parts", filter: condition("n", "NE", 1) } },
    { expression: { text: 'n in [1, 2] and (title wq "red" or size.w < :w)', params: { w: 3 } } },
  ]);
const put = (fresh) => ({ path: `/Items/${fresh}`, fields: { ...FIELDS, code: fresh }, increments: { count: 1 } });
const view = (dice) => dice.pick([{}, { preview: true }, { asOf: FUTURE }]);

async function draft({ call, fresh }) {
  await call("SaveDraft", { name: fresh, text: "a" });
  return { name: fresh };
}
async function earlierDraft(world) {
  const item = await draft(world);
  await world.call("DiscardDraft", { item });
  return item;
}
const release = async (world, more = {}) =>
  (await world.call("Publish", { items: [await draft(world)], ...more })).release;
const mail = ({ known, fresh }) => ({
  to: [{ address: known.email, name: "Ann" }],
  subject: "Hello",
  text: "Hello",
  htmlPath: "/bit",
  params: { A: "a" },
  attachments: [{ filename: "a.txt", mimeType: "text/plain", data: base64("a") }],
  requestId: fresh,
});

export const EXAMPLES = {
  ...IDENTITY_EXAMPLES,
  ...MEDIA_EXAMPLES,

  CreateSite: ({ fresh }) => ({ name: fresh, config: { a: 1 } }),
  DeleteSite: ({ call, fresh }) => call("CreateSite", { name: fresh }).then(() => ({ name: fresh })),
  SetSiteConfig: () => ({ config: { a: "b", mailer: { subject_prefix: "a" } }, replace: true }),
  CreateApiKey: () => ({ label: "a", scopes: ["objects:read"], expireTime: FUTURE }),
  GetApiKey: async ({ call }) => ({ id: (await call("CreateApiKey", { scopes: ["*"] })).apiKey.id }),
  RevokeApiKey: async ({ call }) => ({ id: (await call("CreateApiKey", { scopes: ["*"] })).apiKey.id }),

  async DefineCollection({ call, dice, fresh }) {
    await call("PutObject", { path: `/${fresh}/a`, fields: FIELDS });
    return { collection: `/${fresh}`, ...DEFINITION, searchDefaults: { filter: filter(dice), orderBy: ["n"] } };
  },
  async DeleteDefinition({ call, fresh }) {
    await call("DefineCollection", { collection: `/${fresh}`, ...DEFINITION });
    return { collection: `/${fresh}` };
  },
  GetObject: () => ({ path: "/Items/a", fields: ["title", "size.w"] }),
  BatchGetObjects: () => ({ paths: ["/Items/a", "/Items/none"], fields: ["n"] }),
  PutObject: ({ fresh }) => ({ ...put(fresh), requestId: fresh }),
  DeleteObject: ({ call, fresh }) => call("PutObject", put(fresh)).then(() => ({ path: `/Items/${fresh}` })),
  Commit: ({ fresh }) => ({ writes: [{ put: put(fresh) }, { delete: { path: `/Items/${fresh}` } }] }),
  Search: ({ dice }) => ({
    collection: "/Items",
    filter: filter(dice),
    orderBy: [dice.pick(["n", "-title", "size.w"])],
  }),
  Aggregate: ({ dice }) => ({
    collection: "/Items",
    filter: filter(dice),
    aggregations: [{ sum: "n" }, { maximum: "at" }, { countBy: "tags", maxValues: 5 }],
  }),
  Watch: async ({ call }) => ({
    path: "/Items",
    resumeToken: (await call("Export", { path: "/Items" })).resumeToken,
  }),
  Import: ({ fresh }) => [
    { objects: [{ path: `/Items/${fresh}`, fields: FIELDS, createTime: PAST, updateTime: PAST }] },
  ],

  SaveDraft: ({ dice, fresh }) =>
    dice.pick([
      { name: fresh, text: "Some text", locale: "en-GB", mimeType: "text/html" },
      { name: `posts/${fresh}`, text: ENTRY, locale: "en-GB" },
    ]),
  GetContent: ({ dice }) => ({ name: "intro", locale: "de-CH", fallback: { locales: ["en"] }, view: view(dice) }),
  Publish: async (world) => ({ items: [await draft(world)] }),
  Revert: async (world) => ({
    time: (await release(world)).publishTime,
    items: [{ name: "intro" }],
    overwriteDrafts: true,
  }),
  BatchGetContent: ({ dice }) => ({ names: ["intro", "none"], view: view(dice) }),
  ListItems: ({ dice }) => ({ view: view(dice), prefix: "in", words: "one" }),
  UpdateItem: () => ({ name: "intro", description: "a" }),
  GetRelease: ({ known }) => ({ id: known.releaseId }),
  GetVersion: ({ known }) => ({ id: known.versionId }),
  Diff: ({ known }) => ({ name: "intro", before: { versionId: known.versionId }, after: { view: { preview: true } } }),
  DiscardDraft: async (world) => ({ item: await draft(world) }),
  ListEarlierDrafts: earlierDraft,
  RestoreDraft: async (world) => ({
    id: (await world.call("ListEarlierDrafts", await earlierDraft(world))).drafts[0].id,
  }),
  PurgeEarlierDrafts: async (world) => ({ items: [await earlierDraft(world)] }),
  Unpublish: (world) =>
    release(world).then(() => ({ items: [{ name: world.fresh }], scheduled: "SCHEDULED_VERSIONS_DROP" })),
  CancelRelease: async (world) => ({ id: (await release(world, { publishTime: FUTURE })).id }),
  RollBack: async (world) => ({ releaseId: (await release(world)).id }),
  CreatePreviewToken: () => ({ lifetime: "60s" }),
  WatchReleases: () => ({ resumeTime: PAST }),
  ImportContent: ({ fresh: name }) => [
    {
      items: [{ name, description: "a" }],
      releases: [{ publishTime: PAST, comment: "a" }],
      versions: [{ name, text: "a", publishTime: PAST, updateTime: PAST }],
      earlierDrafts: [{ name, text: "b", updateTime: PAST, discardTime: PAST }],
    },
  ],
  PurgeItem: async (world) => ({ item: await draft(world) }),
  SetContentSettings: () => ({ fallbackLocales: ["en-GB", "de"] }),
  async DefineContentType({ call, fresh }) {
    await call("SaveDraft", { name: `${fresh}/a`, text: ENTRY, mimeType: "application/json" });
    await call("Publish", { items: [{ name: `${fresh}/a` }] });
    return { prefix: `${fresh}/`, ...CONTENT_TYPE, searchLanguage: "en" };
  },
  async DeleteContentType({ call, fresh }) {
    await call("DefineContentType", { prefix: `${fresh}/`, ...CONTENT_TYPE });
    return { prefix: `${fresh}/` };
  },
  SearchContent: ({ dice }) => ({
    prefix: "posts/",
    view: view(dice),
    locale: "de-CH",
    fallback: { locales: ["en"] },
    filter: dice.pick([
      condition("n", "GE_LT", 0, 5),
      condition("next.title", "WORD", "kettle"),
      condition("item.n", "NE", 2),
    ]),
    expand: ["body", "next", "item"],
    aggregations: [{ sum: "n" }, { countBy: "tags", maxValues: 5 }],
    ...dice.pick([{ orderBy: ["-title"] }, { query: "ketle", highlight: true }]),
  }),

  PutTemplate: ({ dice, fresh }) => ({ path: `/${fresh}`, text: dice.pick(TEMPLATES) }),
  GetTemplate: () => ({ path: "/bit" }),
  DeleteTemplate: ({ call, fresh }) => call("PutTemplate", { path: `/${fresh}` }).then(() => ({ path: `/${fresh}` })),
  ReplaceTemplates: ({ fresh }) => ({ folder: `/${fresh}`, templates: [{ path: `/${fresh}/a`, text: "a" }] }),
  RenderPage: ({ dice, known }) => ({
    template: dice.pick(TEMPLATES),
    url: known.pageUrl,
    ...dice.pick([
      { params: { A: "a" }, query: { q: "a" } },
      { params: { A: "a" }, caching: { lifetime: "1s" } },
    ]),
  }),
  // These messages are sent without waiting for an answer, which the server allows for one step only.
  RenderPageWithObjects: ({ dice }) => [
    { start: { page: { template: '<%Own a="1"%>' }, objects: ["Own"] } },
    {
      runNumber: 1,
      ...dice.pick([
        { setClipboard: { name: "a/b", value: [{ c: 1 }] } },
        { getClipboard: "a" },
        {
          call: {
            name: "Page",
            args: { template: { parts: [{ trusted: "<$A$>" }] } },
            rows: [{ args: { A: { parts: [{ heldNumber: 1 }] } } }],
          },
        },
      ]),
    },
    { runNumber: 1, result: { parts: [{ outside: "a" }, { heldNumber: 1 }] } },
  ],
  SendMail: mail,
  GetMail: async (world) => ({ id: (await world.call("SendMail", mail(world))).mail.id }),
  DeleteMail: async (world) => ({ id: (await world.call("SendMail", mail(world))).mail.id }),
};

async function searchItems({ attempt, dice }) {
  const aggregations = [{ sum: "n" }, { sum: "size.w" }, { minimum: "title" }, { countBy: "size" }];
  await attempt("Aggregate", { collection: "/Items", aggregations });
  await attempt("Search", { collection: "/Items", filter: filter(dice), orderBy: ["size.w"], pageSize: 2 });
}

export const SEQUELS = {
  ...IDENTITY_SEQUELS,
  ...MEDIA_SEQUELS,
  async DefineCollection({ attempt }, { collection }) {
    await attempt("PutObject", { path: `${collection}/b`, fields: FIELDS });
    await attempt("Search", { collection });
  },
  PutObject: searchItems,
  Import: searchItems,
  SaveDraft: ({ attempt }, { name, locale = "" }) => attempt("Publish", { items: [{ name, locale }] }),
  SetContentSettings: ({ attempt }) => attempt("GetContent", { name: "intro", locale: "fr" }),
  DefineContentType: ({ attempt }, { prefix }) =>
    attempt("SearchContent", { prefix, query: "kettle", expand: ["next"] }),
  ImportContent: ({ attempt }) => attempt("ExportContent", {}),
  PutTemplate: ({ attempt, known }, { path }) =>
    attempt("RenderPage", { path, params: { A: "a" }, url: known.pageUrl }),
  SetSiteConfig: (world) => world.attempt("SendMail", mail(world)),
};
