// Concurrent writers, whose calls share transactions, must get the outcomes that they would get one after the other.
// The feed gives that order. A model applies each acknowledged call at its place there, and must refuse each refused
// call for the same reason at some place during its round.
import fc from "fast-check";
import { expect, test } from "vitest";
import { newKey, newSite } from "../../support/plinth.ts";
import { put, remove, searchAll, take } from "../../support/store.ts";

const ROUNDS = 8;
const CALLS = 40;
const COLLECTIONS = ["/Users", "/Things"];
const PAST = "2001-01-01T00:00:00.000Z";

const sometimes = (arbitrary, oneIn) =>
  fc.oneof({ weight: oneIn - 1, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary });
const aWrite = fc.record({
  id: fc.nat(15),
  isChild: sometimes(fc.constant(true), 6),
  mode: sometimes(fc.constantFrom("CREATE", "UPDATE", "UPDATE"), 4),
  hasEtag: sometimes(fc.constant(true), 6),
  isDeletion: sometimes(fc.constant(true), 12),
  code: sometimes(fc.nat(9), 8),
  role: sometimes(fc.constantFrom("buyer", "seller"), 8),
  size: sometimes(fc.integer({ min: 0, max: 12 }), 4),
  until: sometimes(fc.constant(PAST), 12),
  pad: sometimes(fc.constant("x".repeat(3000)), 12),
});
const aCall = fc.record({
  writes: fc.oneof({ weight: 4, arbitrary: fc.tuple(aWrite) }, { weight: 1, arbitrary: fc.tuple(aWrite, aWrite) }),
  isAdmin: fc.boolean(),
  copies: fc.constantFrom(0, 1, 1, 1, 1, 1, 1, 1, 2),
});

/** Makes a call's request. Each put signs its object, so the feed tells whose change it is. `copies: 0` has no id. */
function toRequest({ writes, copies }, name, state) {
  const puts = writes.map(({ id, isChild, mode, hasEtag, isDeletion, until, ...given }, at) => {
    const isAlone = writes.length === 1;
    const path = `${COLLECTIONS[id >> 3]}/${isAlone ? id : id - (id % 2) + at}${isChild ? "/Notes/1" : ""}`;
    // No user is deleted or expires, as that would erase their changes from the feed.
    const mayGo = isAlone && !path.startsWith("/Users/");
    const fields = JSON.parse(JSON.stringify({ ...given, by: name, until: mayGo && !isChild ? until : undefined }));
    const more = {
      increments: { n: 1 },
      mode: mode && `WRITE_MODE_${mode}`,
      etag: hasEtag && state.get(path)?.etag,
    };
    const signature = put(`/Deletions/${name}`, { by: name });
    return isDeletion && mayGo ? [remove(path, { recursive: true }), signature] : [put(path, fields, more)];
  });
  return { writes: puts.flat(), requestId: copies ? name : "" };
}

/** Returns the state after a call and the fields that it stores, or else the reason for which it is refused. */
function model(before, { request, isAdmin }) {
  const state = new Map(before);
  const dropTree = (root) => {
    for (const path of state.keys()) if (`${path}/`.startsWith(`${root}/`)) state.delete(path);
  };
  const stored = [];
  for (const { $case, value } of request.writes.map(({ kind }) => kind)) {
    const { path, mode, etag } = value;
    const old = state.get(path);
    const collection = path.replace(/\/[^/]+$/, "");
    if (old && mode === "WRITE_MODE_CREATE") return { reason: "ALREADY_EXISTS" };
    if (!old && (mode === "WRITE_MODE_UPDATE" || $case === "delete")) return { reason: "NOT_FOUND" };
    if (etag && etag !== old?.etag) return { reason: "ETAG_MISMATCH" };
    if ($case === "delete") {
      dropTree(path);
      continue;
    }
    if (path.includes("/Notes/") && !state.has(path.replace("/Notes/1", ""))) return { reason: "NOT_FOUND" };
    const fields = { ...old?.fields, ...value.fields, ...(value.increments && { n: (old?.fields.n ?? 0) + 1 }) };
    if (COLLECTIONS.includes(collection) && fields.size > 10) return { reason: "FIELD_INVALID" };
    state.set(path, { fields, collection });
    stored.push({ path, fields, collection, old: old?.fields });
  }
  const codes = [...state.values()].flatMap(({ fields, collection }) =>
    COLLECTIONS.includes(collection) && "code" in fields ? collection + fields.code : [],
  );
  if (new Set(codes).size < codes.length) return { reason: "ALREADY_EXISTS" };
  const needsAdmin = ({ collection, fields, old }) => collection === "/Users" && fields.role !== old?.role;
  if (!isAdmin && stored.some(needsAdmin)) return { reason: "SCOPE_MISSING" };
  for (const { path, fields } of stored) if (fields.until) dropTree(path);
  return { state, stored };
}

test.each([1, 2])("concurrent writers get the outcomes of a sequence, with seed %i", async (seed) => {
  const site = await newSite();
  const { objectStore: admin } = site;
  const { objectStore: writer } = await newKey(site, ["objects:write"]);
  const fields = [
    { name: "code", unique: true },
    { name: "size", type: "FIELD_TYPE_REAL", maxValue: 10, indexed: true },
    { name: "until", type: "FIELD_TYPE_TIME" },
  ];
  for (const collection of COLLECTIONS) await admin.defineCollection({ collection, fields, expiryField: "until" });
  const [{ resumeToken }] = await take(admin.watch({ path: "/" }), 1);
  const feed = admin.watch({ path: "/", resumeToken })[Symbol.asyncIterator]();
  async function nextPut() {
    for (;;) {
      const { change } = (await feed.next()).value;
      if (change?.object.etag) return change;
    }
  }
  async function send(call) {
    const store = call.isAdmin ? admin : writer;
    const attempt = () =>
      store.commit(call.request).catch((error) => ({ reason: error.reason.slice("ERROR_REASON_".length) }));
    const outcomes = await Promise.all(Array.from({ length: call.copies || 1 }, attempt));
    return { ...call, outcomes };
  }

  let state = new Map();
  const callsByCommit = new Map();
  const reasons = new Set();
  const rounds = fc.sample(fc.array(aCall, { minLength: CALLS, maxLength: CALLS }), {
    seed,
    numRuns: ROUNDS,
    unbiased: true,
  });
  for (const [round, plans] of rounds.entries()) {
    const calls = await Promise.all(
      plans.map((plan, at) =>
        send({ ...plan, name: `${round}-${at}`, request: toRequest(plan, `${round}-${at}`, state) }),
      ),
    );
    const acknowledged = new Map(
      calls.filter(({ outcomes }) => outcomes.some(({ objects }) => objects)).map((call) => [call.name, call]),
    );
    const states = [state];
    while (acknowledged.size) {
      const first = await nextPut();
      const call = acknowledged.get(first.object.fields.by);
      expect(call, "a change is of no acknowledged call, or is applied twice").toBeDefined();
      acknowledged.delete(call.name);
      const expected = model(state, call);
      expect(expected.reason).toBeUndefined();
      const logged = [first.object];
      while (logged.length < expected.stored.length) logged.push((await nextPut()).object);
      expect(logged).toMatchObject(expected.stored.map(({ path }) => ({ path })));
      expect(logged.map(({ fields }) => fields)).toEqual(expected.stored.map(({ fields }) => fields));
      for (const { objects } of call.outcomes) if (objects) expect(objects.filter(({ etag }) => etag)).toEqual(logged);
      ({ state } = expected);
      for (const { path, etag } of logged) if (state.has(path)) state.get(path).etag = etag;
      states.push(state);
      callsByCommit.set(+first.commitTime, (callsByCommit.get(+first.commitTime) ?? 0) + 1);
    }
    for (const call of calls)
      for (const { reason } of call.outcomes.filter(({ objects }) => !objects)) {
        expect(states.map((one) => model(one, call).reason)).toContain(reason);
        reasons.add(reason);
      }
    for (const collection of COLLECTIONS) {
      const bySize = await searchAll(admin, { collection, orderBy: ["size"] });
      const expected = [...state].filter(([, object]) => object.collection === collection);
      expect(new Map(bySize.map(({ path, fields }) => [path, fields]))).toEqual(
        new Map(expected.map(([path, { fields }]) => [path, fields])),
      );
    }
  }
  await feed.return();
  expect(reasons.size).toBe(5);
  // Separate transactions cannot commit four calls in one millisecond.
  expect(Math.max(...callsByCommit.values())).toBeGreaterThanOrEqual(4);
});
