// Random commits must do to references what a model does that keeps no index and rereads all objects until nothing changes.
import fc from "fast-check";
import { expect, test } from "vitest";
import { newStore, put, remove, streamOf, take } from "../../support/store.ts";
import { define, everything, ref } from "./references.ts";
import { present } from "./watching.ts";

const RUNS = Number(process.env.RUNS ?? 5);
const COMMITS = 60;
const IDS = ["a", "b", "c"];
const ACTIONS = ["RESTRICT", "CASCADE", "SET_NULL"];

/** `shape` says how the field holds its ids: as one, as a list, or in a list of objects. */
const LINKS = [
  { source: "/A", name: "peer", target: "/A", shape: "one" },
  { source: "/A", name: "bs", target: "/B", shape: "list" },
  { source: "/A", name: "own", target: "/A/*/C", shape: "one" },
  { source: "/B", name: "rows", target: "/A", shape: "nested" },
  { source: "/B", name: "far", target: "/A/a/C", shape: "one" },
  { source: "/A/*/C", name: "sibling", target: "/A/*/C", shape: "one" },
  { source: "/A/*/C", name: "b", target: "/B", shape: "one" },
];

const anId = fc.constantFrom(...IDS);
const aPath = fc.oneof(
  anId.map((id) => `/A/${id}`),
  anId.map((id) => `/B/${id}`),
  fc.tuple(anId, anId).map(([parent, id]) => `/A/${parent}/C/${id}`),
);
const someIds = fc.oneof(
  { weight: 3, arbitrary: fc.constant([]) },
  { weight: 2, arbitrary: fc.array(anId, { minLength: 1, maxLength: 2 }) },
);
const aWrite = fc.record({ path: aPath, kind: fc.nat(4), ids: fc.tuple(...LINKS.map(() => someIds)) });
const aRun = fc.record({
  actions: fc.tuple(...LINKS.map(() => fc.constantFrom(...ACTIONS))),
  commits: fc.array(fc.array(aWrite, { minLength: 1, maxLength: 3 }), { minLength: COMMITS, maxLength: COMMITS }),
});

const isIn = (source, path) => new RegExp(`^${source.replace("*", "\\w+")}/\\w+$`).test(path);
const isWithin = (tree, path) => path === tree || path.startsWith(`${tree}/`);
const toValue = ({ shape }, ids) => ({ one: ids[0], list: ids, nested: ids.map((id) => ({ id })) })[shape];
const targetOf = (link, path, id) => `${link.target.replace("*", path.split("/")[2])}/${id}`;

function declaration({ name, target, shape, action }) {
  if (shape === "nested") return { name, type: "FIELD_TYPE_OBJECT", list: true, fields: [ref("id", target, action)] };
  return ref(name, target, action, { list: shape === "list" });
}

function edgesOf(links, path, fields) {
  return links
    .filter(({ source }) => isIn(source, path))
    .flatMap((link) => {
      const ids = [fields[link.name]].flat().map((value) => (link.shape === "nested" ? value?.id : value));
      return [...new Set(ids.filter(Boolean))].map((id) => ({ link, path, id, target: targetOf(link, path, id) }));
    });
}

const allEdges = (links, state) => [...state].flatMap(([path, fields]) => edgesOf(links, path, fields));

/** Returns the state after a commit, or the reason for which it is refused. */
function model(links, before, writes, seen) {
  const state = new Map(structuredClone([...before]));
  const kept = new Set(before.keys());
  const deleteTree = (tree) => {
    for (const path of state.keys()) if (isWithin(tree, path)) state.delete(path) && kept.delete(path);
  };
  for (const { path, fields } of writes) {
    const parent = path.split("/").slice(0, -2).join("/");
    if (fields ? parent && !state.has(parent) : !state.has(path)) return "NOT_FOUND";
    if (fields) state.set(path, structuredClone(fields));
    else deleteTree(path);
  }
  const dangling = (action) =>
    allEdges(links, state).filter(({ link, target }) => !state.has(target) && (!action || link.action === action));
  const isOld = ({ link, path, id }) =>
    kept.has(path) && edgesOf([link], path, before.get(path)).some((edge) => edge.id === id);
  if (!dangling().every(isOld)) return "FIELD_INVALID";
  for (let edges = dangling("CASCADE"); edges.length; edges = dangling("CASCADE")) {
    seen.add("cascade");
    deleteTree(edges[0].path);
  }
  if (dangling("RESTRICT").length) return "IN_USE";
  for (const { link, path, id } of dangling("SET_NULL")) {
    seen.add(`unlinked ${link.shape}`);
    const fields = state.get(path);
    const value = fields[link.name];
    if (link.shape === "nested") fields[link.name] = value.map((row) => (row.id === id ? { id: null } : row));
    else fields[link.name] = link.shape === "list" ? value.filter((one) => one !== id) : null;
  }
  return state;
}

async function newStoreWith(links) {
  const store = await newStore();
  for (const source of new Set(links.map((link) => link.source)))
    await define(store, source, ...links.filter((link) => link.source === source).map(declaration));
  return store;
}

async function expectReferrers(store, links, state) {
  for (const path of state.keys()) {
    const { referrers } = await store.listReferrers({ path });
    const expected = allEdges(links, state).filter(({ target }) => target === path);
    expect(referrers.map((one) => `${one.path} ${one.field.split(".")[0]}`).sort()).toEqual(
      expected.map((edge) => `${edge.path} ${edge.link.name}`).sort(),
    );
  }
}

test("commits, referrers, the feed and a round trip agree with the model", { timeout: RUNS * 30_000 }, async () => {
  const seen = new Set();
  for (const { actions, commits } of fc.sample(aRun, { seed: 27, numRuns: RUNS })) {
    const links = LINKS.map((link, at) => ({ ...link, action: actions[at] }));
    const store = await newStoreWith(links);
    const resumeToken = await present(store, "/");
    let state = new Map();
    for (const [round, commit] of commits.entries()) {
      const writes = commit.map(({ path, kind, ids }) => {
        if (kind === 0) return { path };
        // Most writes name only targets that exist or come in the same commit, or few would be accepted.
        const exists = (target) => kind === 1 || state.has(target) || commit.some((other) => other.path === target);
        const values = links.flatMap((link, at) => {
          const own = ids[at].filter((id) => exists(targetOf(link, path, id)));
          return isIn(link.source, path) && own.length ? [[link.name, toValue(link, own)]] : [];
        });
        return { path, fields: Object.fromEntries(values) };
      });
      const expected = model(links, state, writes, seen);
      const request = writes.map(({ path, fields }) =>
        fields ? put(path, fields, { mode: "WRITE_MODE_REPLACE" }) : remove(path, { recursive: true }),
      );
      const outcome = await store.commit({ writes: request }).then(
        () => "OK",
        (error) => error.reason.slice("ERROR_REASON_".length),
      );
      const story = JSON.stringify({ actions, state: [...state], writes });
      expect(outcome, story).toBe(typeof expected === "string" ? expected : "OK");
      seen.add(outcome);
      if (outcome === "OK") state = expected;
      if (writes.some(({ fields }) => !fields))
        expect(await everything(store), story).toEqual(Object.fromEntries(state));
      if (round % 20 === 19) await expectReferrers(store, links, state);
    }

    const exported = (await take(store.export({ path: "/" }))).flatMap(({ objects }) => objects);
    const copy = await newStoreWith(links);
    await take(copy.import(streamOf(...exported.map((object) => ({ objects: [object] })))));
    expect(await everything(copy)).toEqual(Object.fromEntries(state));
    await expectReferrers(copy, links, state);

    await store.putObject({ path: "/End/end" });
    const watched = new Map();
    for await (const { change } of store.watch({ path: "/", resumeToken })) {
      if (change?.object.path === "/End/end") break;
      if (change?.kind === "CHANGE_KIND_DELETED") watched.delete(change.object.path);
      else if (change) watched.set(change.object.path, change.object.fields);
    }
    expect(watched).toEqual(state);
  }
  expect([...seen]).toEqual(expect.arrayContaining(["OK", "FIELD_INVALID", "IN_USE", "cascade", "unlinked one"]));
});
