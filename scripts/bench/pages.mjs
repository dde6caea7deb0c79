import assert from "node:assert/strict";
import { connect, PagesDefinition, renderWithObjects, where } from "../../sdk/dist/index.js";
import { countingProxy } from "../../test/support/counting-proxy.mjs";
import { compare, median, report, reportRatio } from "./measure.mjs";

const IN_FLIGHT = 8;
const MAX_STATEMENTS = 10;
const ROW_COUNTS = [5, 50, 500];
const LINE_COUNTS = [1000, 10_000, 100_000];
const CONTENT_NAMES = Array.from({ length: 10 }, (_, at) => `block_${at}`);

const pageWith = (row) => `${CONTENT_NAMES.map((name) => `<p><%Content name="${name}"%></p>`).join("")}
  <%FS mode="search" uri="/Products" index_1="price" compare_1="ge" value_1="0" orderby="price" items_per_page="<$ROWS$>"
    fields="name,price,maker" header.template='<$TOTAL_ITEMS$><ul>' path="${row}" footer.template="</ul>"%>`;
const TEMPLATES = {
  "/plain.html": pageWith("/bits/plain"),
  "/busy.html": pageWith("/bits/busy"),
  "/bits/plain": '<li><a href="/p/<$ID/q$>"><$NAME$></a> <$PRICE$></li>',
  "/bits/busy": `<li><%FS uri="/Products/<$ID$>/note"%> <%FS uri="/Makers/<$MAKER$>/name"%>
    <%Content name="block_0"%> <%Content name="about_<$ID$>"%></li>`,
  "/lines.html": '<%Clipboard mode="array-list" name="lines" path="/bits/lines"%>',
  "/bits/lines": `<%Page path="/bits/line" TEXT="<$VALUE$>"%>`.repeat(10),
  "/bits/line": "<li><$TEXT$></li>",
  "/tiny.html": "<p>Tea</p>",
  "/own.html": '<%Price net="10"%>'.repeat(20),
};

async function fillSite({ objectStore, content, pages }) {
  const numbers = Array.from({ length: ROW_COUNTS.at(-1) }, (_, at) => at);
  const put = (path, fields) => ({ kind: { $case: "put", value: { path, fields } } });
  await objectStore.defineCollection({
    collection: "/Products",
    fields: [{ name: "price", type: "FIELD_TYPE_REAL", indexed: true }],
  });
  await objectStore.commit({
    writes: numbers.flatMap((n) => [
      put(`/Makers/m${n}`, { name: `Maker ${n}` }),
      put(`/Products/p${n}`, { name: `Tea & cups ${n}`, price: n, maker: `m${n}`, note: `Note ${n}` }),
    ]),
  });
  const names = [...CONTENT_NAMES, ...numbers.map((n) => `about_p${n}`)];
  async function* history() {
    yield { versions: names.map((name) => ({ name, text: `The text of ${name}.`, publishTime: new Date(0) })) };
  }
  await content.importContent(history());
  await pages.replaceTemplates({ templates: Object.entries(TEMPLATES).map(([path, text]) => ({ path, text })) });
}

async function renderer(stage, plinth) {
  const renderPage = await stage.method(plinth, PagesDefinition, "renderPage", "*");
  return async (path, rows, more) => {
    const { text } = await renderPage({
      source: { $case: "path", value: path },
      params: { ROWS: String(rows) },
      ...more,
    });
    assert.equal(text.split("<li>").length - 1, rows);
  };
}

/** Returns a function that fetches the plain page's data, as a BFF that renders the page itself would. */
async function dataFetcher(stage, { address, sites }) {
  const client = connect({ address, key: (await sites.createApiKey({ scopes: ["*"] })).secret });
  stage.defer(() => client.close());
  const search = {
    collection: "/Products",
    filter: where("price").ge(0),
    orderBy: ["price"],
    fields: ["name", "price", "maker"],
    pageSize: 50,
    count: true,
  };
  return async () => {
    const [{ versions }, { objects }] = await Promise.all([
      client.content.batchGetContent({ names: CONTENT_NAMES }),
      client.objectStore.search(search),
    ]);
    assert.deepEqual([versions.length, objects.length], [10, 50]);
  };
}

/** Compares a render that offers an object of the caller's with RenderPage, on each transport. */
async function compareWithObjects(stage, { address, sites }, rounds) {
  const { secret } = await sites.createApiKey({ scopes: ["*"] });
  const objects = { Price: ({ net }) => (net * 1.19).toFixed(2) };
  for (const transport of ["grpc", "http"]) {
    const client = connect({ address, key: secret, transport });
    stage.defer(() => client.close());
    const contenders = { own: () => renderWithObjects(client, { path: "/own.html" }, objects) };
    for (const name of ["tiny", "plain"]) {
      const request = { path: `/${name}.html`, params: { ROWS: "50" } };
      contenders[name] = () => client.pages.renderPage(request);
      contenders[`${name}Offering`] = () => renderWithObjects(client, request, objects);
    }
    const rates = await compare(contenders, { callers: IN_FLIGHT, rounds });
    report(`${transport}: a tiny page by RenderPage`, rates.tiny, "/s");
    report(`${transport}: the same with an unused object`, rates.tinyOffering, "/s");
    report(`${transport}: the page with 50 rows by RenderPage`, rates.plain, "/s");
    report(`${transport}: the same with an unused object`, rates.plainOffering, "/s");
    report(`${transport}: runs of a caller's object, 20 to a page`, rates.own * 20, "/s");
  }
}

export async function run(stage, { rounds }) {
  const storage = await stage.postgres();
  if (!storage) return console.log("Skipped: neither Docker nor PostgreSQL 15+ was found.");
  const secret = { PLINTH_SECRET: "shared-by-the-two-servers-of-this-benchmark" };
  const plinth = await stage.plinth({ ...storage, ...secret, PLINTH_MAX_RENDER_SECONDS: "60" });
  await fillSite(plinth);
  const render = await renderer(stage, plinth);

  const proxy = await countingProxy(storage.PLINTH_DATABASE_URL);
  stage.defer(proxy.close);
  const renderCounted = await renderer(stage, await stage.plinth({ PLINTH_DATABASE_URL: proxy.url, ...secret }));
  for (const [path, label] of [
    ["/plain.html", "a search and 10 content items"],
    ["/busy.html", "the same, 4 look-ups in each row"],
  ]) {
    const counts = [];
    for (const rows of ROW_COUNTS) {
      const count = await proxy.count(() => renderCounted(path, rows));
      const target = `  (target ≤ ${MAX_STATEMENTS}: ${count <= MAX_STATEMENTS ? "met" : "MISSED"})`;
      report(`${label}, ${rows} rows`, count, ` statements${path === "/plain.html" && rows === 50 ? target : ""}`);
      counts.push(count);
    }
    reportRatio("statements for 500 rows against 5", counts.at(-1) / counts[0], { max: 1 });
  }

  const contenders = {
    plain: () => render("/plain.html", 50),
    busy: () => render("/busy.html", 50),
    byHand: await dataFetcher(stage, plinth),
    empty: await stage.emptyCall(),
  };
  const rates = await compare(contenders, { callers: IN_FLIGHT, rounds });
  report("an empty gRPC call", rates.empty, "/s");
  report("the page's data alone, in two calls through the SDK", rates.byHand, "/s");
  report("the page with 50 rows", rates.plain, "/s");
  report("the page against the empty call", rates.plain / rates.empty, "×");
  report("the page against fetching its data", rates.plain / rates.byHand, "×");
  report("the page with 4 look-ups in each row", rates.busy, "/s");
  await compareWithObjects(stage, plinth, rounds);

  const times = LINE_COUNTS.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [at, count] of LINE_COUNTS.entries()) {
      const data = { lines: Array.from({ length: count / 10 }, (_, n) => `Tea & cups ${n}`) };
      const start = performance.now();
      await render("/lines.html", count, { data });
      if (round) times[at].push(performance.now() - start);
    }
  }
  const medians = times.map(median);
  for (const [at, count] of LINE_COUNTS.entries())
    report(`a page of ${count.toLocaleString("en")} lines`, medians[at], " ms");
  reportRatio("time for a line among 100,000 against 10,000", medians[2] / medians[1] / 10, { max: 1.5 });
}
