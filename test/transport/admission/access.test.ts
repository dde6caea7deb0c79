// Walks the descriptor set, so it covers every RPC that is ever added, over each transport.
import { describe, expect, test } from "vitest";
import { expandScopes, GRANTABLE_SCOPES } from "../../../server/src/api/scopes.ts";
import { newKey, newSite, refused, sharedAddress } from "../../support/plinth.ts";
import { methods, rawCall, TRANSPORTS, withhold } from "../../support/wire.ts";

const site = await newSite();
const revoked = await newKey(site, ["*"]);
await revoked.sites.getCaller({});
await site.sites.revokeApiKey({ id: revoked.id });

test("the descriptor set holds the methods", () => {
  expect(methods.map(({ path }) => path)).toContain("/plinth.v1.ImageOps/Transform");
});

describe.each(methods)("$path", ({ path, scope }) => {
  // No body is ever sent, so each refusal also proves that the key is checked before the body is read.
  const expectRefusal = (caller, reason, expected, send = withhold) =>
    Promise.all(
      TRANSPORTS.map(async (transport) =>
        expect(await refused(send({ ...caller, transport }, path), reason), transport).toMatchObject(expected),
      ),
    );

  test("has a scope that exists", () => {
    expect([...GRANTABLE_SCOPES, "root", "any"]).toContain(scope);
  });

  test("refuses no key, an unknown key and a revoked key", async () => {
    for (const key of [undefined, "guess", `plinth_${"0".repeat(64)}`, revoked.key])
      await expectRefusal({ address: sharedAddress, key }, "API_KEY_INVALID", { code: 16, domain: "plinth" });
  });

  test.runIf(scope !== "any")("refuses a key with every other scope", async () => {
    const others = GRANTABLE_SCOPES.filter((other) => !expandScopes([other]).has(scope));
    await expectRefusal(await newKey(site, others), "SCOPE_MISSING", { code: 7, metadata: { scope } });
  });

  test("refuses a key of another site", async () => {
    await expectRefusal({ ...(await newKey(site, ["*"])), site: "default" }, "SCOPE_MISSING", { code: 7 });
  });

  test("lets in a key with just its scope", async () => {
    const caller = scope === "root" ? site : await newKey(site, [scope === "any" ? "mail:send" : scope]);
    // The request check is the first thing past the key check.
    await expectRefusal(caller, "REQUEST_MALFORMED", { code: 3 }, (target) => rawCall(target, path, [0xff]));
  });
});
