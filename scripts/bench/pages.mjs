import assert from "node:assert/strict";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { PagesDefinition } from "../../sdk/dist/index.js";
import { compare, median, report, reportRatio } from "./measure.mjs";

const IN_FLIGHT = 8;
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
};

/** Starts a proxy between Plinth and PostgreSQL that counts statements, including BEGIN and COMMIT. */
async function countingProxy(stage, databaseUrl) {
  const url = new URL(databaseUrl);
  const target = { host: url.hostname, port: Number(url.port) };
  const counter = { statements: 0 };
  const server = createServer({ noDelay: true }, (client) => {
    const database = connect({ ...target, noDelay: true });
    client.pipe(database).pipe(client);
    client.on("error", () => database.destroy());
    database.on("error", () => client.destroy());
    let unread = Buffer.alloc(0);
    // Only the first message has no letter before its length.
    let letters = 0;
    client.on("data", (chunk) => {
      unread = Buffer.concat([unread, chunk]);
      while (unread.length >= letters + 4 && unread.length >= letters + unread.readUInt32BE(letters)) {
        if (letters && "QE".includes(String.fromCharCode(unread[0]))) counter.statements++;
        unread = unread.subarray(letters + unread.readUInt32BE(letters));
        letters = 1;
      }
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  stage.defer(() => server.close());
  url.host = `127.0.0.1:${server.address().port}`;
  return { counter, url: url.href };
}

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

export async function run(stage, { rounds }) {
  const storage = await stage.postgres();
  if (!storage) return console.log("Skipped: neither Docker nor PostgreSQL 15+ was found.");
  const secret = { PLINTH_SECRET: "shared-by-the-two-servers-of-this-benchmark" };
  const plinth = await stage.plinth({ ...storage, ...secret, PLINTH_MAX_RENDER_SECONDS: "60" });
  await fillSite(plinth);
  const render = await renderer(stage, plinth);

  const { counter, url } = await countingProxy(stage, storage.PLINTH_DATABASE_URL);
  const renderCounted = await renderer(stage, await stage.plinth({ PLINTH_DATABASE_URL: url, ...secret }));
  for (const [path, label] of [
    ["/plain.html", "a search and 10 content items"],
    ["/busy.html", "the same, 4 look-ups in each row"],
  ]) {
    const counts = [];
    for (const rows of ROW_COUNTS) {
      // The minimum of several rounds is taken, as the server's own jobs run queries too.
      let min = Infinity;
      for (let round = 0; round < 5; round++) {
        const before = counter.statements;
        await renderCounted(path, rows);
        min = Math.min(min, counter.statements - before);
      }
      report(`${label}, ${rows} rows`, min, " queries");
      counts.push(min);
    }
    reportRatio("queries for 500 rows against 5", counts.at(-1) / counts[0], { max: 1 });
  }

  const contenders = { plain: () => render("/plain.html", 50), busy: () => render("/busy.html", 50) };
  const rates = await compare(contenders, { callers: IN_FLIGHT, rounds });
  report("the page with 50 rows", rates.plain, "/s");
  report("the same, 4 look-ups in each row", rates.busy, "/s");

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
