import { Metadata } from "plinth-sdk";
import { expect, test } from "vitest";
import { advanceOf, noto } from "../../support/fonts.ts";
import { newSite, ownServer, refused, storedFiles } from "../../support/plinth.ts";

test("fonts outlast a kill, equal ones share a file, and files that nothing uses are collected", async () => {
  const quickly = { PLINTH_MAINTENANCE_SECONDS: "1", PLINTH_BLOB_GRACE_SECONDS: "1", PLINTH_MAX_FONTS: "2" };
  const first = await ownServer(quickly);
  const files = () => storedFiles(first.settings);
  const data = noto("Sans Mono");
  const { site } = await newSite(first.address);
  await first.root.textLayout.registerFont({ data, family: "a" });
  await first.root.textLayout.registerFont({ data, family: "b" });
  expect(await files()).toHaveLength(1);
  await first.root.textLayout.registerFont({ data }, { metadata: Metadata({ "plinth-site": site }) });
  await refused(first.root.textLayout.registerFont({ data: noto("Sans Hebrew") }), "LIMIT_EXCEEDED", {
    limit: "fonts",
  });
  await first.stop("SIGKILL");

  const { root } = await ownServer(first.settings);
  await root.textLayout.deleteFont({ family: "a" });
  await root.sites.deleteSite({ name: site });
  await expect.poll(files).toHaveLength(1);
  expect(await advanceOf(root, { font: "b" })).toBe(240);
  await root.textLayout.deleteFont({ family: "b" });
  await expect.poll(files).toHaveLength(0);
});
