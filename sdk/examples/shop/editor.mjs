import { Hono } from "hono";
import { getCookie, setCookie } from "hono/cookie";
import { html } from "hono/html";
import { contentView, hasReason } from "plinth-sdk";
import { button, done, formPage, loginUnless, page, utc } from "./layout.mjs";

const DRAFTS = contentView({ preview: true });
const isEditor = (visit) => visit.isVerified && visit.user.fields.editor === true;
/** A form's time has no zone. */
const timeOf = (typed) => (typed ? new Date(`${typed}Z`) : undefined);
const when = (label) => html`<label>${label} (UTC)
  <input type="datetime-local" step="1" min="2000-01-01T00:00" max="2999-12-31T00:00" name="time"></label>`;

const IF_SCHEDULED = html`<label>If another text is scheduled for later <select name="scheduled">
  <option value="">Stop and tell me<option value="keep">Keep it<option value="drop">Drop it</select></label>`;
const SCHEDULED = new Map([
  ["keep", "SCHEDULED_VERSIONS_KEEP"],
  ["drop", "SCHEDULED_VERSIONS_DROP"],
]);

/** Returns the view in which an editor has chosen to see the shop: with the drafts, or as of a date. */
export function editorsView(c) {
  const chosen = isEditor(c.var.visit) && getCookie(c, "view");
  if (chosen === "drafts") return { preview: true };
  // A date that Plinth refuses would break every page, even the one that ends the preview.
  if (/^2\d{3}-/.test(chosen) && Date.parse(chosen)) return { asOf: new Date(chosen) };
}

const itemRow = ({ name, description, hasDraft, nextPublishTime }) => html`<tr>
  <td><a href="/edit/text?name=${encodeURIComponent(name)}">${name}</a><td>${description}
  <td>${hasDraft && html`<mark>draft</mark>`} ${nextPublishTime && html`<mark>scheduled</mark>`}`;

const releaseRow = ({ id, publishTime, items, author }) => html`<tr><td>${utc(publishTime)}
  <td>${items.map(({ name }) => name).join(", ")}<td>${author}
  <td>${publishTime > new Date() ? button("Cancel", "/edit/cancel", { id }) : button("Roll back", "/edit/roll-back", { id })}`;

const marked = ({ kind, text }) =>
  ({ DIFF_KIND_ADDED: html`<ins>${text}</ins>`, DIFF_KIND_REMOVED: html`<del>${text}</del>` })[kind] ?? text;

export function editor({ content, texts }) {
  const routes = new Hono();
  const author = (c) => c.var.visit.user.fields.name;
  routes.use(loginUnless(isEditor, "/edit", "Please log in as an editor."));

  routes.get("/", async (c) => {
    const [{ items }, { releases }] = await Promise.all([
      content.listItems({ view: DRAFTS, state: "ITEM_STATE_ANY" }),
      content.listReleases({ pageSize: 20 }),
    ]);
    return page(
      c,
      { title: "Content" },
      html`<table>${items.map(itemRow)}</table><div class="pair">
      <form method="post" action="/edit/publish" class="card">${when("Now, or at")}${IF_SCHEDULED}<button>Publish all drafts</button></form>
      <form method="post" action="/edit/view" class="card">${when("Go to")}<button>View the shop as of then</button></form></div>
      <h2>Releases</h2><table>${releases.map(releaseRow)}</table>`,
    );
  });

  formPage(
    routes,
    "/text",
    "Edit a text",
    async (c, typed) => {
      const name = c.req.query("name");
      // The etag is read first, so it is never newer than the text that is shown.
      const { item } = await content.getItem({ name });
      const { parts } = await content.diff({ name, after: { view: DRAFTS }, byWord: true });
      const saved = parts.map(({ kind, text }) => (kind === "DIFF_KIND_REMOVED" ? "" : text)).join("");
      return html`<form method="post" class="card wide"><input type="hidden" name="etag" value="${item.etag}">
        ${typed.text !== undefined && html`<p>Your text is below, not yet saved. The saved one is now:</p><blockquote>${saved}</blockquote>`}
        <label>${item.description || name} <textarea name="text" rows="5">\n${typed.text ?? saved}</textarea></label><button>Save draft</button></form>
        ${
          item.hasDraft &&
          html`<h2>Against the live text</h2><blockquote>${parts.map(marked)}</blockquote>
        ${button("Preview on the page", "/edit/view", { drafts: name })}
        <form method="post" action="/edit/publish" class="card"><input type="hidden" name="name" value="${name}">
          <input type="hidden" name="etag" value="${item.etag}">${when("Now, or at")}${IF_SCHEDULED}<button>Publish</button></form>`
        }`;
    },
    async (c, { text: typed, etag }) => {
      if (typeof typed !== "string" || !etag) return "The form was not complete.";
      const [name, text] = [c.req.query("name"), typed.replaceAll("\r\n", "\n")];
      // With the etag, this fails if another editor has saved since the form was made. A double click is no conflict.
      await content.saveDraft({ name, text, etag, author: author(c) }).catch(async (error) => {
        if (!hasReason(error, "ETAG_MISMATCH") || (await texts([name], { preview: true }))[name] !== text) throw error;
      });
      return done(c, new URL(c.req.url).search, "The draft is saved.");
    },
  );

  routes.post("/view", async (c) => {
    const { drafts: name, time } = await c.req.parseBody();
    setCookie(c, "view", name ? "drafts" : (timeOf(time)?.toJSON() ?? ""), { httpOnly: true, sameSite: "Lax" });
    return done(c, (name && (await content.getItem({ name })).item.previewUrl) || "/");
  });

  routes.post("/publish", async (c) => {
    const { name, etag, time, scheduled } = await c.req.parseBody();
    const what = name ? { items: [{ name, etag }] } : { all: true };
    const { release } = await content.publish({
      ...what,
      publishTime: timeOf(time),
      scheduled: SCHEDULED.get(scheduled),
      author: author(c),
    });
    return done(c, "/edit", release ? `Published as of ${utc(release.publishTime)}.` : "There is no draft to publish.");
  });

  routes.post("/roll-back", async (c) => {
    await content.rollBack({ releaseId: (await c.req.parseBody()).id, author: author(c) });
    return done(c, "/edit", "Rolled back.");
  });

  routes.post("/cancel", async (c) => {
    await content.cancelRelease({ id: (await c.req.parseBody()).id });
    return done(c, "/edit", "Cancelled: its texts are drafts again.");
  });
  return routes;
}
