import { expect, test } from "vitest";
import { example, newEditor, newVisitor, PHONE } from "./browser.ts";

/** Formats a time for a datetime-local field. */
const typed = (ms) => new Date(ms).toISOString().slice(0, 19).replace(/:00$/, "");

test("a text is edited, compared, previewed, published and rolled back", async () => {
  const [editor, visitor] = [await newEditor(0), await newVisitor()];
  const live = () => visitor.read("/products/cobalt-teapot", ".note");
  const old = await live();
  const changed = old.replace("two", "<b>three</b>");
  expect(await editor.page.locator("table").first().getByRole("link").count()).toBe(5);
  await editor.follow("delivery");
  await editor.submit("Save draft", { "The note": changed });
  expect(await editor.text("del")).toBe("two");
  expect((await editor.page.locator("ins").allInnerTexts()).join("")).toBe("<b>three</b>");
  await editor.checkLayout("edit");

  await editor.submit("Preview on the page");
  expect([await editor.text("h1"), await editor.text(".note"), await live()]).toEqual(["Cobalt teapot", changed, old]);
  await editor.submit("Back to live");
  expect(await editor.read("/products/cobalt-teapot", ".note")).toBe(old);

  await editor.page.goto("/edit/text?name=delivery");
  await editor.submit("Publish");
  expect(await live()).toBe(changed);
  await editor.submit("Roll back");
  expect(await live()).toBe(old);
});

test("a release is scheduled, seen as of a date, cancelled, and goes live by itself", async () => {
  const [editor, visitor] = [await newEditor(0, PHONE), await newVisitor()];
  const day = 86_400_000;
  async function titleAsOf(ms) {
    await editor.page.goto("/edit");
    await editor.submit("View the shop as of then", { "Go to": typed(ms) });
    return editor.text("h1");
  }
  await editor.follow("headline");
  await editor.submit("Save draft", { "The front page": "Winter sale" });
  await editor.submit("Publish", { "Now, or at": typed(Date.now() - day) });
  expect(await editor.text("[role=alert]")).toContain("publish_time");
  await editor.page.goto("/edit");
  await editor.submit("Publish all drafts", { "Now, or at": typed(Date.now() + day) });
  await editor.checkLayout("content");
  expect(await titleAsOf(Date.now() - day)).toBe("Pottery");
  expect(await titleAsOf(Date.now() + day / 2)).toBe("Pottery for every day");
  expect(await titleAsOf(Date.now() + 2 * day)).toBe("Winter sale");
  expect(await visitor.read("/", "h1")).toBe("Pottery for every day");

  await editor.follow("Edit");
  await editor.submit("Cancel");
  expect(await titleAsOf(Date.now() + 2 * day)).toBe("Pottery for every day");
  await editor.follow("Edit");
  await editor.submit("Publish all drafts", { "Now, or at": typed(Date.now() + 15_000) });
  await expect.poll(() => visitor.read("/", "h1"), { interval: 1000 }).toBe("Winter sale");
  await editor.follow("Edit");
  await editor.submit("Roll back");
});

test("of two editors who save at once, the second gets a conflict and keeps the text", async () => {
  const [first, second] = [await newEditor(0), await newEditor(1)];
  for (const editor of [first, second]) await editor.follow("footer");
  await first.submit("Save draft", { "The foot": "First" });
  await second.submit("Save draft", { "The foot": "\nSecond\n</textarea>" });
  expect(await second.text("[role=alert]")).toContain("Someone else has changed this");
  expect(await second.page.locator("form blockquote").innerText()).toBe("First");
  expect(await second.page.locator("textarea").inputValue()).toBe("\nSecond\n</textarea>");
  await second.checkLayout("conflict");

  await second.submit("Save draft");
  await first.submit("Publish");
  expect(await first.text("[role=alert]")).toContain("Someone else has changed this");
  await second.submit("Publish");
  expect(await second.text("footer")).toContain("Second\n</textarea>");
  await second.submit("Roll back");
});

test("a visitor can neither edit nor see drafts", async () => {
  const [editor, visitor] = [await newEditor(0), await newVisitor()];
  await editor.follow("banner");
  await editor.submit("Save draft", { "The strip": "A secret offer" });
  await visitor.signUp();
  await visitor.page.context().addCookies([{ name: "view", value: "drafts", url: example.shop }]);
  expect(await visitor.read("/edit", "h1")).toBe("Log in");
  await visitor.page.request.post("/edit/publish", { form: {}, headers: { origin: example.shop } });
  expect(await visitor.read("/", ".banner")).toBe("Free delivery from €60");
  await editor.submit("Publish");
  await editor.submit("Roll back");
});
