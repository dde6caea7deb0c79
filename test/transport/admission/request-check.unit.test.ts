import fc from "fast-check";
import { expect, test } from "vitest";
import { SetSiteConfigRequest } from "#gen/sites.js";
import { readSettings } from "../../../server/src/config/settings.ts";
import { checkRequest } from "../../../server/src/transport/admission/request-check.ts";
import { registry } from "../../support/wire.ts";

const { limits } = readSettings({});
const type = registry.getMessage("plinth.v1.SetSiteConfigRequest");
const json = fc
  .dictionary(fc.string(), fc.jsonValue({ maxDepth: 4 }))
  .filter((value) => !JSON.stringify(value).includes("__proto__"));
const encode = (config, etag = "", replace = false) =>
  Buffer.from(SetSiteConfigRequest.encode({ config, etag, replace }).finish());

test("any JSON passes", () => {
  fc.assert(
    fc.property(json, (config) => {
      expect(() => checkRequest(type, encode(config), limits)).not.toThrow();
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("damaged bytes are refused with a reason, or else decode and survive a round trip", () => {
  fc.assert(
    fc.property(json, fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 }), (config, changes) => {
      const bytes = encode(config);
      for (const [at, value] of changes) bytes[at % bytes.length] = value;
      try {
        checkRequest(type, bytes, limits);
      } catch (error) {
        expect(["FIELD_INVALID", "REQUEST_MALFORMED"]).toContain(error.reason);
        return;
      }
      const decoded = SetSiteConfigRequest.decode(bytes);
      expect(SetSiteConfigRequest.decode(encode(decoded.config, decoded.etag, decoded.replace))).toEqual(decoded);
    }),
    { seed: 2, numRuns: 2000 },
  );
});
