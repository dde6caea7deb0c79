import { expect, test } from "vitest";
import { newWorkspace } from "../../support/cli.ts";
import { refused } from "../../support/plinth.ts";

test("a config refuses an integer that a double may have rounded", async () => {
  const { plinth, cli } = await newWorkspace();
  const config = { shop: { ids: [1, 2 ** 53] } };
  const field = "config.shop.ids[1]";
  await refused(plinth.sites.setSiteConfig({ config }), "FIELD_INVALID", { field });
  await refused(plinth.sites.createSite({ name: `${plinth.site}_b`, config }), "FIELD_INVALID", { field });
  expect((await cli('sites update --config {"id":9007199254740993}')).stderr).toContain(
    "9007199254740993 is too large",
  );
  const { site } = await plinth.sites.setSiteConfig({ config: { id: Number.MAX_SAFE_INTEGER } });
  expect(site.config).toEqual({ id: Number.MAX_SAFE_INTEGER });
});
