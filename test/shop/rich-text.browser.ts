// Shows rendered rich text in Chromium, which has the last word on what runs.
import { afterAll, expect, test } from "vitest";
import { renderRichText, renderRichTexts } from "../../sdk/dist/rich-text.js";
import { startTestServer } from "../../server/dist/testing/index.js";
import { checkLayout, launchChromium, PHONE } from "../support/chromium.ts";
import { HOSTILE } from "../support/hostile-markup.ts";
import { quadrants } from "../support/images.ts";

const [browser, { plinth, httpUrl, stop }] = await Promise.all([launchChromium(), startTestServer()]);
afterAll(() => stop());

const STYLE = "body { font: 17px/1.5 sans-serif; max-width: 700px } img { max-width: 100%; height: auto }";

/** Opens a page on the test server's own origin. Its script counts the calls of `hit`. */
async function show(main, device = {}) {
  const page = await (await browser.newContext(device)).newPage();
  const body = `<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width">
    <style>${STYLE}</style><script>hits = 0; hit = () => void hits++</script><main>${main}</main>`;
  await page.route(`${httpUrl}/page`, (route) => route.fulfill({ contentType: "text/html", body }));
  await page.goto(`${httpUrl}/page`);
  return page;
}

test("an article shows its image at a width that suits the screen", async () => {
  const { imageId } = await plinth.picture(await quadrants(2000, 1000).jpeg().toBuffer()).store();
  const markdown = `# Matcha\n\n![A bowl](plinth:image/${imageId})\n\nIt is *greener* than [sencha](plinth:entry/sencha).

| Tea | Grams |\n|---|--:|\n| Usucha | 2 |\n| Koicha | 4.5 |\n\n1. Sift.\n2. Whisk at \`80 °C\`.\n\n> Drink it at once.`;
  const html = await renderRichText(plinth, { markdown }, { linkTo: (name) => `/${name}`, images: { eager: 1 } });
  const page = await show(html, PHONE);
  const image = await page.getByAltText("A bowl").evaluate(async (img) => {
    await img.decode();
    const chosen = img.srcset.split(", ").find((candidate) => candidate.startsWith(`${img.currentSrc} `));
    return [chosen.split(" ")[1], img.width, img.height];
  });
  expect(image).toEqual(["960w", 374, 187]);
  expect(await page.getByRole("link").getAttribute("href")).toBe("/sencha");
  await checkLayout(page, "rich-text");
});

async function hitsOf(page) {
  await page.evaluate(() => {
    addEventListener("click", (event) => event.target.protocol === "javascript:" || event.preventDefault());
    for (const link of document.links) link.click();
  });
  await page.waitForTimeout(300);
  return page.evaluate("hits");
}

test("hostile markup runs nothing and stays in its place, also when the page parses it again", async () => {
  expect(await hitsOf(await show(HOSTILE[0])), "the unrendered link runs").toBe(1);
  const texts = await renderRichTexts(
    plinth,
    HOSTILE.flatMap((text) => [{ html: text }, { markdown: text }]),
  );
  const page = await show(texts.map((html) => `<article>${html}</article>`).join(""));
  await page.locator("main").evaluate((main) => {
    main.innerHTML += "";
  });
  expect(await hitsOf(page)).toBe(0);
  expect(await page.locator("body > main > article").count()).toBe(texts.length);
});
