// Lists posts as a community site does: for a signed-in user, under a rule, with each post's author and category.
import assert from "node:assert/strict";
import { connect, where } from "../../sdk/dist/index.js";
import { compare, report, reportRatio } from "./measure.mjs";

const IN_FLIGHT = 32;
const PAGE_SIZE = 20;
const [POSTS, AUTHORS, CATEGORIES, READERS] = [10_000, 499, 8, 20];
const PASSWORD = "marble otter 47";

const post = (n) => ({
  title: `Post number ${n}`,
  summary: "A few lines that a list of posts shows beneath each title, so that a reader can choose what to open.",
  state: n % 10 ? "published" : "draft",
  score: (n * 7919) % 5000,
  author: `a${(n * 31) % AUTHORS}`,
  category: `c${(n * 5 + (n >> 3)) % CATEGORIES}`,
  owner: `reader${n % READERS}`,
});

export async function run(stage, { rounds }) {
  const postgres = await stage.postgres();
  if (!postgres) console.log("Skipped on PostgreSQL: neither Docker nor PostgreSQL 15+ was found.");
  for (const [name, storage] of Object.entries({ ...(postgres && { PostgreSQL: postgres }), embedded: {} })) {
    const pages = await contenders(stage, storage);
    const rates = await compare(pages, { callers: IN_FLIGHT, rounds });
    report(`${name}: a plain page of ${PAGE_SIZE}`, rates.plain, "/s");
    report("for a user, under a rule", rates.ruled, "/s");
    report("and with two references expanded", rates.expanded, "/s");
    reportRatio("its time against the plain page", rates.plain / rates.expanded, { max: 2 });
    report("the same, with only the targets' names", rates.chosen, "/s");
    reportRatio("its time against the plain page", rates.plain / rates.chosen, { max: 2 });
    const lone = await compare({ plain: pages.plain, expanded: pages.expanded }, { callers: 1, rounds, roundMs: 300 });
    report("a lone plain page", 1000 / lone.plain, " ms");
    reportRatio("a lone expanded page against it", lone.plain / lone.expanded, { max: 2 });
  }
}

export async function contenders(stage, storage) {
  const server = await stage.plinth(storage);
  const tokens = await load(server);
  const { secret } = await server.sites.createApiKey({ scopes: ["objects:read"] });
  const plinth = connect({ address: server.address, key: secret });
  stage.defer(() => plinth.close());
  const posts = plinth.collection("/Posts");
  async function page(collection, n, more) {
    const filter = where("score").lt(1000 + ((n * 37) % 4000));
    const { docs } = await collection.page({ filter, orderBy: ["-score"], pageSize: PAGE_SIZE, ...more });
    assert.equal(docs.length, PAGE_SIZE);
    return docs;
  }
  const asReader = (n) => posts.as(tokens[n % READERS]);
  const expanding = (fields) => async (n) => {
    const docs = await page(asReader(n), n, { expand: ["author", "category"], fields });
    assert.ok(docs.every(({ fields: { author, category } }) => author.fields.name && category.fields.name));
  };
  return {
    plain: (n) => page(posts, n),
    ruled: (n) => page(asReader(n), n),
    expanded: expanding([]),
    chosen: expanding(["*", "author.name", "category.name"]),
  };
}

/** Stores the objects, and returns a session token for each reader. */
async function load(server) {
  const rules = { read: { expression: { text: "true" } } };
  await server.collection("/Authors").define({ rules });
  await server.collection("/Categories").define({ rules });
  await server.collection("/Posts").define({
    fields: [
      { name: "score", type: "FIELD_TYPE_INTEGER", indexed: true },
      { name: "author", type: "FIELD_TYPE_TEXT", references: "/Authors" },
      { name: "category", type: "FIELD_TYPE_TEXT", references: "/Categories" },
    ],
    rules: { read: { expression: { text: 'state = "published" or owner = :user.id' } } },
  });
  async function* batches() {
    const some = (length, objectOf) => ({ objects: Array.from({ length }, (_, n) => objectOf(n)) });
    yield some(AUTHORS, (n) => ({ path: `/Authors/a${n}`, fields: { name: `Author ${n}`, city: "Rye", posts: 20 } }));
    yield some(CATEGORIES, (n) => ({ path: `/Categories/c${n}`, fields: { name: `Category ${n}`, slug: `c-${n}` } }));
    for (let at = 0; at < POSTS; at += 1000)
      yield some(1000, (n) => ({ path: `/Posts/${at + n}`, fields: post(at + n) }));
  }
  for await (const _progress of server.objectStore.import(batches()));

  await server.identity.putUserType({ userType: { password: { bcryptCost: 4 } }, replace: true });
  const tokens = [];
  for (let n = 0; n < READERS; n++) {
    const email = `reader${n}@example.com`;
    await server.identity.createUser({ id: `reader${n}`, fields: { email }, password: PASSWORD });
    tokens.push((await server.identity.login({ name: email, password: PASSWORD })).token);
  }
  return tokens;
}
