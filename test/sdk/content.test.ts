import { expect, test } from "vitest";
import { newSite } from "../support/plinth.ts";

test("texts are read live, as drafts, as of a time and by locale", async () => {
  const site = await newSite();
  await site.content.saveDraft({ name: "hours", text: "nine" });
  await site.content.saveDraft({ name: "hours", locale: "de", text: "neun" });
  await site.content.publish({ all: true });
  await site.content.saveDraft({ name: "hours", text: "ten" });
  const { previewToken } = await site.content.createPreviewToken({});

  const views = [{}, { preview: true }, { previewToken }, { locale: "de-CH" }, { asOf: new Date(0) }];
  const seen = await Promise.all(views.map((view) => site.texts(["hours", "jobs"], view)));
  expect(seen).toEqual([...["nine", "ten", "ten", "neun"].map((hours) => ({ hours })), {}]);
  await expect(site.texts([], { preview: true, asOf: new Date() })).rejects.toThrow("not both");
});
