import { expect, test } from "vitest";
import { asOf, inMs, newContent, PREVIEW, textOf } from "../../support/content.ts";
import { EXPLICIT, put, render, renderPath } from "../../support/pages.ts";
import { newKey, refused } from "../../support/plinth.ts";
import { streamOf } from "../../support/store.ts";

const WRITES = { allowWrites: true };
const HOURS = '<%Content name="hours"%>';
const at = (seconds, ms = 0) => new Date(seconds * 1000 + ms);

async function withHistory() {
  const made = await newContent();
  const versions = [
    { name: "hours", text: "At eight", comment: "first", publishTime: at(1000, 500) },
    { name: "hours", text: "At nein", comment: "typo", publishTime: at(2000) },
    { name: "hours", text: "At nine", comment: "<fixed>", publishTime: at(2000, 700) },
    { name: "hours", text: "Next year", publishTime: inMs(3e10) },
    { name: "hours", text: "At ten" },
    { name: "hours", locale: "de", text: "Um neun", publishTime: at(1500) },
    { name: "note", text: "<i><$WHO$></i>", publishTime: at(1500) },
    { name: "about", text: "<p><$WHO$></p>", mimeType: "text/html; charset=utf-8", publishTime: at(1500) },
  ];
  await made.editor.importContent(streamOf({ items: [{ name: "hours", description: "Opening" }], versions }));
  return made;
}

const { site, editor } = await withHistory();
await put(site, { "/bits/default": "Dear <$WHO$>" });

test.each([
  [HOURS, "At nine"],
  ['<%Content name="hours" locale="de-CH"%>', "Um neun"],
  ['<%Content mode="content-data" name="note"%>', "<i><$WHO$></i>"],
  ['<%Content name="note" parse WHO="Ann"%>', "<i>Ann</i>"],
  ['<%Content name="none" default.path="/bits/default"%>', "Dear <$WHO$>"],
  ['<%Content name="none" default.path="/bits/default" parse WHO="Ann"%>', "Dear Ann"],
  ['<%Content name="none" default.template=""%>', ""],
  [
    `<%Content mode="content-show" name="hours" template='<$NAME$> <$TEXT$> <$COMMENT$> <$DESCRIPTION$> <$EFFECTIVE_TIME$> <$MIME_TYPE$>'%>`,
    "hours At nine <fixed> Opening 2000 text/plain",
  ],
  [
    `<%Content mode="content-show-dates" name="hours" template='<$EFFECTIVE_TIME$><$COMMENT$> '%>`,
    "2000<fixed> 1000first ",
  ],
  [`<%Content mode="show_dates" template='<$EFFECTIVE_TIME$> '%>`, "2000 1500 1000 "],
])("%s", async (template, text) => expect(await render(site, template, EXPLICIT)).toBe(text));

test("a missing item, or mode, is named", async () => {
  await refused(render(site, '<%Content name="none"%>'), "NOT_FOUND", { name: "none", line: "1" });
  expect((await refused(render(site, '<%Content mode="burn"%>'), "TEMPLATE_INVALID")).message).toContain(
    "content-store",
  );
  await refused(render(site, '<%Content mode="<$X$>" name="hours"%>', { params: { X: "show" } }), "TEMPLATE_INVALID");
});

test("under automatic escaping, only HTML is markup, and nothing is parsed", async () => {
  await put(site, { "/bits/old": '<%Content name="about" parse WHO="Ann"%>' }, EXPLICIT);
  expect(await render(site, '<%Content name="note" parse WHO="Ann"%>')).toBe("&lt;i&gt;&lt;$WHO$&gt;&lt;/i&gt;");
  for (const template of [
    '<%Content name="about" parse WHO="Ann"%>',
    '<%Page template={<%Content name="about"%>} WHO="Ann"%>',
    '<%Page path="/bits/old"%>',
  ])
    expect(await render(site, template)).toBe("<p><$WHO$></p>");
});

test("drafts show only in a preview view, whatever the key and the template say", async () => {
  const { versions } = await editor.listVersions({ name: "hours" });
  const [draft, scheduled, live, , oldest] = versions.map(
    ({ id }) => `<%Content data_id="${id}" default.template="-"%>`,
  );
  const state = '<%Content mode="content-if-preview" template="P" default.template="L"%>';
  const flag = (value) => `<%Content mode="content-set-preview" value="${value}"%>`;
  const template = [HOURS, state, draft, scheduled, live, oldest].join();
  expect(await render(site, template)).toBe("At nine,L,-,-,At nine,At eight");
  expect(await render(site, template, { view: PREVIEW })).toBe("At ten,P,At ten,Next year,At nine,At eight");
  expect(await render(site, template, { view: asOf(at(1200)) })).toBe("At eight,L,-,-,-,At eight");
  expect(await render(site, flag(0) + state + HOURS, { view: PREVIEW })).toBe("LAt nine");
  for (const asking of ['<%Content name="hours" preview="1"%>', flag(1) + HOURS]) {
    expect(await render(site, flag(0) + asking, { view: PREVIEW })).toBe("At ten");
    expect((await refused(render(site, asking), "TEMPLATE_INVALID")).message).toContain("preview view");
  }
  expect(await render(site, `${flag(0)}<%Content name="hours" preview="0"%>`)).toBe("At nine");

  const ids = `<%Content name="hours" template='<$DATA_ID$> <$PREVIEW_ID$> <$CURRENT_ID$> <$EFFECTIVE_TIME$>'%>`;
  expect(await render(site, ids, { view: PREVIEW })).toBe(`${versions[0].id} ${versions[0].id} ${versions[2].id} 2000`);
});

test("a key sees only the content that it may", async () => {
  await put(site, { "/hours": `<%Content name="hours" template='<$TEXT$>[<$DESCRIPTION$><$PREVIEW_ID$>]'%>` });
  const reader = await newKey(site, ["pages:render", "content:read"]);
  const { previewToken } = await editor.createPreviewToken({});
  expect((await renderPath(reader, "/hours")).text).toBe("At nine[]");
  expect((await renderPath(reader, "/hours", { view: { previewToken } })).text).toContain("At ten");
  await refused(renderPath(reader, "/hours", { view: PREVIEW }), "SCOPE_MISSING", { scope: "content:preview" });
  await refused(renderPath(reader, "/hours", { view: asOf(inMs(4e10)) }), "SCOPE_MISSING", {
    scope: "content:preview",
  });
  await refused(renderPath(await newKey(site, ["pages:render"]), "/hours"), "SCOPE_MISSING", { scope: "content:read" });
});

test.each(["store", "publish", "publish-all", "revert", "revert-all", "add"])(
  "content-%s needs allow_writes",
  async (mode) => {
    const template = `<%Content mode="content-${mode}" name="hours" time="1000" text="x" form.template="F"%>`;
    const { message } = await refused(
      render(site, template, { query: { name: "n", description: "d" } }),
      "TEMPLATE_INVALID",
    );
    expect(message).toContain("allow_writes");
  },
);

test("an editor's page stores, publishes and reverts, and reads what it wrote", async () => {
  const { site: own, editor: content } = await withHistory();
  const edit = (template, more) => render(own, template, { ...WRITES, ...more });
  const store = '<%Content mode="content-store" name="hours" text=" 0\n" comment="shut"%>';
  expect(await edit(HOURS + store + HOURS, { view: PREVIEW })).toBe("At ten0");
  const publish = `<%Content mode="content-publish" name="hours" scheduled="keep" template='[<$CURRENT_ID$>]'%>`;
  const text = await edit(HOURS + publish + HOURS + publish);
  expect(text).toBe(`At nine[${(await content.getContent({ name: "hours" })).version.id}]0[]`);

  expect(await edit(`<%Content mode="content-revert" name="hours" time="1000"%>${HOURS}`)).toBe("0");
  expect(await textOf(content, "hours", PREVIEW)).toBe("At eight");
  const revertAll = '<%Content mode="content_revert_all" time="2000" overwrite_drafts%>';
  expect(await edit(`${revertAll}<%Content mode="content_publish_all" scheduled="drop"%>${HOURS}`)).toBe("At nine");
  expect(await textOf(content, "hours", asOf(inMs(4e10)))).toBe("At nine");
  await refused(edit('<%Content mode="content-store" name="huors" text="x"%>'), "NOT_FOUND");
  await refused(edit('<%Content mode="content-revert" name="hours" time="soon"%>'), "TEMPLATE_INVALID");
  const typed = '<%Content mode="content-store" name="hours" mime_type="<$X$>"%>';
  await refused(edit(typed, { params: { X: "text/html" } }), "TEMPLATE_INVALID");
});

test.each([
  ['mode="content-revert-all" time="1000"', "overwrite_drafts"],
  ['mode="content-revert" name="hours" time="1000"', "overwrite_drafts"],
  ['mode="content-publish" name="hours"', "scheduled"],
  ['mode="content-publish-all"', "scheduled"],
])("%s loses nothing without %s", async (args, choice) => {
  const { message } = await refused(render(site, `<%Content ${args}%>`, WRITES), "WOULD_LOSE_DATA", { name: "hours" });
  expect(message).toContain(choice);
});

test("content-store keeps an item's type", async () => {
  const { site: own } = await withHistory();
  const template = '<%Content mode="content-store" name="about" text="<p>New</p>"%><%Content name="about"%>';
  expect(await render(own, template, { ...WRITES, view: PREVIEW })).toBe("<p>New</p>");
});

test("content-add shows its form until that is right, and then publishes", async () => {
  const { site: own } = await withHistory();
  const template = `<%Content mode="content-add" form.template='<$ERRSTR$>|<$NAME.HTML$>' success.template='<%Content name="<$NAME$>"%>'%>`;
  const submit = (query) => render(own, template, { query, ...WRITES });
  expect(await submit({})).toBe('|<input name="name" value="">');
  expect(await submit({ name: '"x' })).toBe('Description is required|<input name="name" value="&quot;x">');
  expect(await submit({ name: "hours", description: "d" })).toContain("exists|");
  await own.content.unpublish({ items: [{ name: "note" }] });
  expect(await submit({ name: "note", description: "d" })).toContain("exists|");
  expect(await submit({ name: "news", description: "d", preview_url: "javascript:1" })).toContain(
    "preview_url must be",
  );
  expect(await submit({ name: "news", description: "d", text: "<b>", mime_type: "text/html" })).toBe("&lt;b&gt;");
});

test("HTML content is not escaped, but adds no part to a path", async () => {
  await refused(render(site, '<%Page path="/bits/<%Content name=about%>"%>'), "TEMPLATE_INVALID");
  await refused(render(site, '<%SetArg name="<%Content name=about%>"%>'), "TEMPLATE_INVALID");
});

test("a view that is not allowed shows neither a draft by its id nor a preview's branch", async () => {
  const { site } = await newContent();
  const { version } = await site.content.saveDraft({ name: "plans", text: "Not yet" });
  const branch = '<%Content mode="content-if-preview" template="For editors"%>';
  for (const template of [branch, `<%Content data_id="${version.id}"%>`]) {
    for (const view of [{}, asOf(new Date(Date.now() + 1e9))])
      await refused(render(site, template, { view: { ...view, previewToken: "made-up" } }), "TOKEN_INVALID");
  }
  await put(site, { "/branch": branch });
  const reader = await newKey(site, ["pages:render", "content:read"]);
  await refused(renderPath(reader, "/branch", { view: PREVIEW }), "SCOPE_MISSING");
  const { previewToken } = await site.content.createPreviewToken({});
  expect((await renderPath(reader, "/branch", { view: { previewToken } })).text).toBe("For editors");
});

test("a version's id is not found under another item's name", async () => {
  const { id } = (await editor.getContent({ name: "hours" })).version;
  const tags = ["hours", "note"].map((name) => `<%Content name="${name}" data_id="${id}" default.template="-"%>`);
  expect(await render(site, tags.join())).toBe("At nine,-");
});

test.each([
  [`<%Content mode="show-list" template='[<$ID$>]'%>`, "[about][hours][note]"],
  [`<%Content mode="show-list" locale="de" template='[<$ID$>]'%>`, "[hours]"],
  [
    `<%Content mode="show-list" fields="*" header.template='<$NUMBER$>:' footer.template="." template='<$NAME$>=<$DESCRIPTION$><$PREVIEW_ID$> '%>`,
    "3:about= hours=Opening note= .",
  ],
  [
    `<%Content mode="show-hash" name="hours" fields="current_id" template='<%Content mode="show-property" name="hours/Data/<$CURRENT_ID$>/text"%>'%>`,
    "At nine",
  ],
  [`<%Content mode="search" orderby="-name" start_item="2" items_per_page="1" template='<$ID$>'%>`, "hours"],
  [`<%Content mode="search" distinct="description" template='<$ID$> '%>`, "about hours "],
  [`<%Content mode="search" index_1="description" compare_1="ws" value_1="open" template='<$ID$>'%>`, "hours"],
  [`<%Content mode="search" index_1="description" compare_1="wq" value_1="open" template='<$ID$>'%>`, ""],
  [`<%Content mode="search" index_1="Data/text" compare_1="cs" value_1="who" template='<$ID$> '%>`, "about note "],
  ...[
    ["first", "hours"],
    ["typo", ""],
  ].map(([comment, found]) => [
    `<%Content mode="search" index_1="Data/text" compare_1="eq" value_1="At eight" index_2="Data/comment" compare_2="eq" value_2="${comment}" expression="[1 and 2]" template='<$ID$>'%>`,
    found,
  ]),
  [
    `<%Content mode="search" name="hours/Data" index_1="effective_time" compare_1="gelt" value_1="1000|2000" fields="text" template='<$TEXT$>'%>`,
    "At eight",
  ],
  [`<%Content mode="show-dates" template='<$COMMENT$>,'%>`, "<fixed>,,first,"],
])("%s lists items", async (template, text) => expect(await render(site, template, EXPLICIT)).toBe(text));

test("FS's modes show drafts only in a preview, and notes only to a key that may read them", async () => {
  const { site: own, editor: content } = await withHistory();
  const { version } = await content.saveDraft({ name: "secret", text: "Soon" });
  const all = `<%Content mode="show-list" fields="*" template='<$ID$>:<$DESCRIPTION$>:<$PREVIEW_ID$> '%>
    <%Content mode="show-list" name="*/Data" fields="text" template='<$TEXT$>,'%>`;
  const live = await render(own, all);
  expect(live).toContain("about:: hours:Opening: note:: \n");
  expect(live).not.toMatch(/Soon|At ten|Next year/);
  const preview = await render(own, all, { view: PREVIEW });
  for (const text of [`secret::${version.id}`, "Soon", "At ten", "Next year"]) expect(preview).toContain(text);
  await refused(render(own, `<%Content mode="show-property" name="secret/Data/${version.id}/text"%>`), "NOT_FOUND");

  await put(own, { "/all": all });
  const reader = await newKey(own, ["pages:render", "content:read"]);
  expect((await renderPath(reader, "/all")).text).toContain("hours:: ");
  await refused(renderPath(await newKey(own, ["pages:render"]), "/all"), "SCOPE_MISSING", { scope: "content:read" });
});

test("FS's modes delete an item, a note or a draft, and reach the store by another uri", async () => {
  const { site: own, editor: content } = await withHistory();
  const purge = '<%Content mode="delete-object" id="note"%>';
  await refused(render(own, purge), "TEMPLATE_INVALID");
  await put(own, { "/purge": purge });
  const publisher = await newKey(own, ["pages:render", "content:read", "content:publish"]);
  await refused(renderPath(publisher, "/purge", WRITES), "SCOPE_MISSING", { scope: "site:admin" });
  const drop = (name) => `<%Content mode="delete-property" uri="hours" name="${name}"%>`;
  const list = `<%Content mode="show-list" fields="description" template='<$ID$><$DESCRIPTION$> '%>`;
  expect(await render(own, purge + drop("description") + drop("preview_id") + list, WRITES)).toBe("about hours ");
  expect((await content.getItem({ name: "hours" })).item.hasDraft).toBe(false);
  await refused(render(own, drop("Data"), WRITES), "TEMPLATE_INVALID");
  await own.objectStore.putObject({ path: "/Teas/t1", fields: { name: "Mint" } });
  expect(await render(own, '<%Content mode="show-property" uri="/Teas/t1/name"%>')).toBe("Mint");
});

test("an explicit content-add checks its form as XAO does", async () => {
  const { site: own, editor: content } = await withHistory();
  const submit = (form, query) =>
    render(own, `<%Content mode="content-add" form.template='${form}' success.template="made"%>`, {
      ...EXPLICIT,
      ...WRITES,
      query,
    });
  expect(await submit("[<$NAME.ERRSTR$>|<$NAME.MAXLENGTH$>|<$TEXT.MAXLENGTH$><$ERRSTR.HTML$>]")).toBe("[|30|100000]");
  for (const [name, error] of [
    ["", "Required field!"],
    ["ab", "Value is too short!"],
    ["a".repeat(31), "Value is too long!"],
    ["a-b", "Wrong content name"],
    ["hours", "That name is already in use"],
  ])
    expect(await submit("<$NAME.ERRSTR$>", { name, description: "d" })).toBe(error);
  expect(await submit("<$ERRSTR$><$NAME.HTML$>", { name: '"a"' })).toBe(
    'Description: Required field!<br />\n<input type="text" name="name" value="&quot;a&quot;" maxlength="30" size="30">',
  );
  const badUrl = { name: "news", description: "d", preview_url: "javascript:1" };
  expect(await submit("<$PREVIEW_URL.ERRSTR$>", badUrl)).toContain("preview_url must be");
  await put(own, { "/bits/fillout-form/html-text": "<$NAME$>=<$VALUE$>" }, EXPLICIT);
  expect(await submit("<$NAME.HTML$>", { name: "ab" })).toBe("name=ab");
  expect(await submit("", { name: "news", description: "a<b>c", text: "a<b>c" })).toBe("made");
  expect(await textOf(content, "news")).toBe("a<b>c");
  expect((await content.getItem({ name: "news" })).item.description).toBe("a b c");
});

test("a served explicit page's revert replaces a draft, which stays among the earlier drafts", async () => {
  const { site: own, editor: content } = await withHistory();
  const text = '<%Content mode="content-revert" name="hours" time="1000"%>';
  await refused(render(own, text, { ...EXPLICIT, ...WRITES }), "WOULD_LOSE_DATA");
  await own.pages.putTemplate({ path: "/revert.html", text, ...EXPLICIT });
  await own.pages.renderPage({ path: "/revert.html", serving: { editor: true }, ...WRITES });
  expect(await textOf(content, "hours", PREVIEW)).toBe("At eight");
  expect(JSON.stringify(await content.listEarlierDrafts({ name: "hours" }))).toContain("discardTime");
});
