// Walks the descriptor set, so it covers every RPC that is ever added.
import { describe, expect, test } from "vitest";
import { expandScopes, GRANTABLE_SCOPES } from "../../../server/src/api/scopes.ts";
import { newKey, newSite, refused, sharedAddress } from "../../support/plinth.ts";
import { methods, openCall, rawCall } from "../../support/wire.ts";

const site = await newSite();
const revoked = await newKey(site, ["*"]);
await revoked.sites.getCaller({});
await site.sites.revokeApiKey({ id: revoked.id });

test("the descriptor set holds the methods", () => {
  expect(methods.map(({ path }) => path)).toContain("/plinth.v1.ImageOps/Transform");
});

describe.each(methods)("$path", ({ path, scope }) => {
  // No body is ever sent, so each refusal also proves that the key is checked before the body is read.
  const attempt = (caller) => openCall(caller, path).outcome;

  test("has a scope that exists", () => {
    expect([...GRANTABLE_SCOPES, "root", "any"]).toContain(scope);
  });

  test("refuses no key, an unknown key and a revoked key", async () => {
    for (const key of [undefined, "guess", `plinth_${"0".repeat(64)}`, revoked.key]) {
      const error = await refused(attempt({ address: sharedAddress, key }), "API_KEY_INVALID");
      expect(error).toMatchObject({ code: 16, domain: "plinth" });
    }
  });

  test.runIf(scope !== "any")("refuses a key with every other scope", async () => {
    const others = GRANTABLE_SCOPES.filter((other) => !expandScopes([other]).has(scope));
    const error = await refused(attempt(await newKey(site, others)), "SCOPE_MISSING", { scope });
    expect(error.code).toBe(7);
  });

  test("refuses a key of another site", async () => {
    await refused(attempt({ ...(await newKey(site, ["*"])), site: "default" }), "SCOPE_MISSING");
  });

  test("lets in a key with just its scope", async () => {
    const caller = scope === "root" ? site : await newKey(site, [scope === "any" ? "mail:send" : scope]);
    // The request check is the first thing past the key check.
    await refused(rawCall(caller, path, [0xff]), "REQUEST_MALFORMED");
  });
});
