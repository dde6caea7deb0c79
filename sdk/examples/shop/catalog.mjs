import { Hono } from "hono";
import { html } from "hono/html";
import { splitHighlights } from "plinth-sdk";
import { button, img, money, page } from "./layout.mjs";

export const catalog = new Hono();

const pictureOf = ({ picture }) => picture ?? { blank: { width: 800, height: 800, color: "#e8e0d5" } };

/** A ticked value that nothing matches stays in the list, or the visitor could not untick it. */
const withChosen = (counts, chosen) => [
  ...counts,
  ...[...new Set(chosen)]
    .filter((value) => !counts.some((count) => count.value === value))
    .map((value) => ({ value, objectCount: 0 })),
];

function markedName({ fields, highlights }) {
  const ranges = highlights?.find(({ field }) => field === "name")?.ranges;
  return splitHighlights(fields.name, ranges).map(({ text, isMatch }) => (isMatch ? html`<mark>${text}</mark>` : text));
}

const facet = (name, counts, chosen = []) =>
  html`<fieldset><legend>${name}</legend>${withChosen(counts, chosen)
    .toSorted((a, b) => a.value.localeCompare(b.value))
    .map(
      ({ value, objectCount }) => html`<label><input type="checkbox" name="${name}" value="${value}"
    ${chosen.includes(value) && "checked"}> ${value} <small>${objectCount}</small></label>`,
    )}</fieldset>`;

catalog.get("/", async (c) => {
  const { plinth, products, texts } = c.var;
  const { q = "", after } = c.req.query();
  const chosen = { kind: c.req.queries("kind"), glaze: c.req.queries("glaze") };
  const [{ headline, welcome }, { docs, facets, totalSize, nextPageToken, partial, correctedQuery }] =
    await Promise.all([
      texts(["headline", "welcome"]),
      products.page({
        query: q,
        highlight: true,
        facets: chosen,
        // Without an order, the best match comes first.
        orderBy: q.trim() ? [] : ["name"],
        pageSize: 12,
        pageToken: after,
        count: true,
      }),
    ]);
  const sizes = "(max-width: 45rem) 45vw, 13rem";
  const pictures = await plinth.srcsets(
    docs.map(({ fields }) => ({ picture: pictureOf(fields), widths: [240, 480], sizes })),
  );
  const next = new URL(c.req.url);
  next.searchParams.set("after", nextPageToken);
  const corrected = new URL(c.req.url);
  corrected.searchParams.set("q", correctedQuery);
  corrected.searchParams.delete("after");

  return page(
    c,
    { title: headline ?? "Pottery" },
    html`<p class="lead">${welcome}</p><div class="catalog">
    <form role="search"><input type="search" name="q" value="${q}" maxlength="200" aria-label="Search" placeholder="Search">
      ${Object.keys(chosen).map((name) => facet(name, facets[name], chosen[name]))}<button>Show</button></form>
    <section><p>${totalSize} found${partial && ", with only some of those words"}${
      correctedQuery && html`. Did you mean <a href="${corrected.search}">${correctedQuery}</a>?`
    }</p><ul class="grid">${docs.map(
      (doc, index) => html`<li><a href="/products/${encodeURIComponent(doc.id)}">${img(pictures[index])}
      <b>${markedName(doc)}</b> ${money(doc.fields.cents)}</a>`,
    )}</ul>
      ${nextPageToken && html`<a href="${next.search}" rel="next">Next page</a>`}</section></div>`,
  );
});

/** The social card is the image that a shared link shows. Plinth draws it when someone first asks for it. */
const socialCard = (plinth, { name, cents }, picture) =>
  plinth
    .picture(picture)
    .resize({ width: 630, height: 630, fit: "FIT_COVER" })
    .pad({ right: 570, background: "#2b2521" })
    .label({ text: "KILN", at: { x: 690, y: 100 }, style: { size: 28, letterSpacing: 8, color: "#e8a87c" } })
    .text({
      text: name,
      left: 690,
      top: 150,
      width: 450,
      height: 300,
      minSize: 32,
      style: { font: "serif", size: 76, color: "white" },
    })
    .label({ text: money(cents), at: { x: 690, y: 550 }, style: { size: 48, color: "white" } })
    .output("jpeg")
    .toUrl();

catalog.get("/products/:id", async (c) => {
  const { plinth, products, texts } = c.var;
  const product = await products.get(c.req.param("id"));
  if (!product) return c.notFound();
  const { name, cents, description } = product.fields;
  const picture = pictureOf(product.fields);
  const [set, card, { delivery }] = await Promise.all([
    plinth.picture(picture).toSrcset({ alt: name, sizes: "(max-width: 45rem) 90vw, 32rem", eager: true }),
    socialCard(plinth, product.fields, picture),
    texts(["delivery"]),
  ]);
  const head = html`<meta property="og:title" content="${name}"><meta property="og:image" content="${card}">
    <meta name="twitter:card" content="summary_large_image">`;
  return page(
    c,
    { title: name, head },
    html`<div class="product">${img(set)}<div><p class="price">${money(cents)}</p>
    <p>${description}</p>${button("Add to cart", "/cart", { add: product.id })}<p class="note">${delivery}</p></div></div>`,
  );
});
