// Proves for each RPC of the descriptor that rules and paths hold, by its probes on twin sites (see twins.ts).
import { describe, expect, test } from "vitest";
import { mailingServer } from "../../support/mail.ts";
import { refused } from "../../support/plinth.ts";
import { methods, rawCall, TRANSPORTS } from "../../support/wire.ts";
import { PROBES, REASONS } from "./probes.ts";
import { CALLERS, contents, enter, MARK, plantTwins } from "./twins.ts";

const { address } = (await mailingServer()).server;

const CLOSED_SCOPES = ["root", "identity:admin", "identity:recover"];
const nameOf = ({ path }) => path.replace("/plinth.v1.", "").replace("/", ".");
const excused = Object.values(REASONS).flat();
const isExcused = (name) => excused.includes(name) || excused.includes(name.replace(/\..*/, ".*"));
const uncapitalize = (name) => name[0].toLowerCase() + name.slice(1);
const describeProbe = (probe, at) => `probe ${at}: ${JSON.stringify(probe) ?? "a function"}`;

/** Sites differ in their times, etags, tokens and request ids. Whether each is there is still compared. */
const VARYING = /(Time|etag|Token|request[-_]id|^date|content-length)$/;

/** Runs a probe, and returns as text all that came back: headers, messages, trailers and the error. */
async function observe(name, probe, twin) {
  const [service, method] = name.split(".").map(uncapitalize);
  const seen = {};
  const note = (part) => (metadata) => Object.assign(seen, { [part]: Object.fromEntries(metadata) });
  const call = (request, options) =>
    twin.plinth[service][method](request, { ...options, onHeader: note("header"), onTrailer: note("trailer") });
  try {
    seen.result = await (typeof probe === "function" ? probe(call, twin) : call(probe));
  } catch (error) {
    if (!error.reason) throw error;
    seen.error = { ...error, message: error.message, cause: undefined };
  }
  const decoded = (_, value) => (value?.type === "Buffer" ? String(Buffer.from(value.data)) : value);
  const steady = (key, value) => (VARYING.test(key) || key === "requestId" ? Boolean(value) : value);
  const { result, error } = seen;
  return { all: JSON.stringify(seen, decoded), steady: JSON.stringify({ result, error }, steady), error };
}

test("every RPC has probes, a reason to need none, or a scope that no restricted caller has", () => {
  const open = methods.filter(({ scope }) => !CLOSED_SCOPES.includes(scope)).map(nameOf);
  expect(open.filter((name) => !PROBES[name] && !isExcused(name))).toEqual([]);
  expect([...Object.keys(PROBES), ...excused].filter((name) => !open.includes(name) && !/\*$/.test(name))).toEqual([]);
});

// This is the control. With a key that has no limits, the same comparison must find the twins apart, or changed.
test.each(Object.keys(PROBES))("the probes of %s get through for a key without limits", async (name) => {
  const twins = await Promise.all((await plantTwins(address)).map((twin) => enter(twin, {}, "grpc")));
  const before = await contents(twins[0]);
  const blind = [];
  for (const [at, given] of PROBES[name].entries()) {
    const probe = given.cannotHide ?? given;
    const [marked, other] = await Promise.all(twins.map((twin) => observe(name, probe, twin)));
    if (marked.steady === other.steady) blind.push(`${describeProbe(probe, at)} gave ${marked.steady}`);
  }
  // Once a probe has written, the later ones meet other objects than they were made for.
  const hasWritten = JSON.stringify(await contents(twins[0])) !== JSON.stringify(before);
  expect(hasWritten ? [] : blind).toEqual([]);
});

describe.each(Object.entries(CALLERS))("%s", async (_, caller) => {
  const planted = await plantTwins(address);

  describe.each(TRANSPORTS)("over %s", async (transport) => {
    const entered = () => Promise.all(planted.map((twin) => enter(twin, caller, transport)));

    test.each(Object.keys(PROBES))("learns and changes nothing hidden by %s", async (name) => {
      const twins = await entered();
      const before = await Promise.all(twins.map(contents));
      for (const [at, given] of PROBES[name].entries()) {
        const [probe, label] = [given.cannotHide ?? given, describeProbe(given, at)];
        const marked = await observe(name, probe, twins[0]);
        expect.soft(marked.all, label).not.toContain(MARK);
        expect.soft(marked.error?.status, label).not.toBe("INTERNAL");
        if (given.cannotHide) expect.soft(marked.error, label).toBeDefined();
        else expect.soft(marked.steady, label).toBe((await observe(name, probe, twins[1])).steady);
      }
      expect(await Promise.all(twins.map(contents))).toEqual(before);
    });

    test("still reads what it may", async () => {
      const [{ plinth }] = await entered();
      const { objects } = await plinth.objectStore.search({ collection: "/Posts" });
      expect(objects.map(({ id }) => id)).toEqual(["p", "q"]);
    });

    test("is refused by every RPC that cannot honour its limits", async () => {
      const [{ key, token }] = await entered();
      const honoursSessions = (name) =>
        /^ObjectStore\.|^Sites\.GetCaller/.test(name) || /^Pages\./.test(PROBES[name] && name);
      const closed = methods.filter((method) =>
        caller.session ? !honoursSessions(nameOf(method)) : CLOSED_SCOPES.includes(method.scope),
      );
      const headers = caller.session && { "plinth-session": caller.session(token) };
      expect(closed.length).toBeGreaterThan(20);
      for (const { path } of closed)
        await refused(rawCall({ address, key, transport }, path, [], headers), "SCOPE_MISSING");
    });
  });
});
