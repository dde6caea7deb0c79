// Two sites are filled with the same names, and every id and token of one is replayed on the other.
import { expect, test } from "vitest";
import { newKey, newSite, refused } from "../support/plinth.ts";
import { services } from "../support/wire.ts";

/** `fill` stores things that carry `mark` and returns their ids and tokens; `replay` gets its own site's and the other's. */
const SERVICES = {
  Sites: {
    async fill({ sites }, mark) {
      await sites.setSiteConfig({ config: { mark } });
      const { apiKey } = await sites.createApiKey({ label: "same", scopes: ["*"] });
      return { mark, keyId: apiKey.id, pageToken: (await sites.listApiKeys({ pageSize: 1 })).nextPageToken };
    },
    async replay({ sites }, own, foreign) {
      expect((await sites.getSite({})).site.config).toEqual({ mark: own.mark });
      await refused(sites.revokeApiKey({ id: foreign.keyId }), "NOT_FOUND");
      await refused(sites.listApiKeys({ pageToken: foreign.pageToken }), "FIELD_INVALID", { field: "page_token" });
      expect((await sites.listApiKeys({ pageToken: own.pageToken })).apiKeys.map(({ id }) => id)).toEqual([own.keyId]);
    },
  },
};
const KEEP_NOTHING = ["ImageOps"];

test("every service is covered here", () => {
  expect([...Object.keys(SERVICES), ...KEEP_NOTHING].sort()).toEqual(services.map(({ name }) => name).sort());
});

test.each(Object.entries(SERVICES))("%s keeps sites apart", async (_, { fill, replay }) => {
  const [one, two] = [await newKey(await newSite(), ["*"]), await newKey(await newSite(), ["*"])];
  const [ofOne, ofTwo] = [await fill(one, "one"), await fill(two, "two")];
  await replay(one, ofOne, ofTwo);
  await replay(two, ofTwo, ofOne);
});
