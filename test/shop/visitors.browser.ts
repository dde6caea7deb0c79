import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import sharp from "sharp";
import { expect, onTestFinished, test } from "vitest";
import { example, newVisitor, PASSWORD, PHONE } from "./browser.ts";

const names = (page) => page.locator(".grid b").allInnerTexts();
const download = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());

test("search narrows by words and facets, and pages", async () => {
  const { page, text, submit, follow } = await newVisitor();
  await page.goto("/");
  const seen = await names(page);
  for (const _ of [2, 3]) {
    await follow("Next page");
    seen.push(...(await names(page)));
  }
  expect([new Set(seen).size, await page.getByText("Next page").count()]).toEqual([36, 0]);

  await page.getByLabel("teapot").check();
  await page.getByLabel("mug").check();
  await submit("Show");
  expect(await text("section > p")).toBe("12 found");
  expect(await text("search, [role=search]")).toMatch(/bowl 6.*cobalt 2/s);
  await submit("Show", { Search: "COB" });
  expect(await names(page)).toEqual(["Cobalt mug", "Cobalt teapot"]);
  await submit("Show", { Search: `"><b>')` });
  expect(await page.getByLabel("Search").inputValue()).toBe(`"><b>')`);
  expect((await page.goto("/?after=nonsense")).status()).toBe(422);
  expect((await page.goto("/products/nothing")).status()).toBe(404);
});

test("the search box forgives plurals and typos, and looks in descriptions", async () => {
  const { page, text, submit, follow } = await newVisitor();
  await page.goto("/");
  for (const [typed, name] of [
    ["mugs", / mug$/],
    ["amber glaze", /^Amber /],
    ["teapto", / teapot$/],
  ]) {
    await submit("Show", { Search: typed });
    expect(await names(page)).toEqual(Array(6).fill(expect.stringMatching(name)));
  }
  expect(await page.locator(".grid mark").allInnerTexts()).toEqual(Array(6).fill("teapot"));
  await follow(/^teapot$/);
  expect(await text("section > p")).toBe("6 found");
  await submit("Show", { Search: "amber spaceship" });
  expect(await text("section > p")).toBe("6 found, with only some of those words");
});

test("a ticked facet stays when nothing matches it", async () => {
  const { page, text, submit, checkLayout } = await newVisitor();
  await page.goto("/?kind=vase");
  await submit("Show", { Search: "amber mug" });
  expect(await text("section > p")).toBe("0 found");
  expect(await text("[role=search]")).toMatch(/mug 1.*vase 0/s);
  await checkLayout("search-without-matches");
  await page.getByLabel("vase").uncheck();
  await submit("Show");
  expect(await names(page)).toEqual(["Amber mug"]);
  await checkLayout("search");
});

test.each([
  [undefined, 240],
  [PHONE, 480],
])("images have placeholders, and the size that the screen needs (%#)", async (device, width) => {
  const { page, follow, checkLayout } = await newVisitor(device);
  await page.goto("/", { waitUntil: "networkidle" });
  const image = page.locator(".grid img").first();
  expect(await image.getAttribute("style")).toContain("url(");
  await expect.poll(() => image.evaluate((img) => img.naturalWidth)).toBeGreaterThan(0);
  expect((await sharp(await download(await image.evaluate((img) => img.currentSrc))).metadata()).width).toBe(width);
  await checkLayout("front");
  await follow("Amber teapot");
  await checkLayout("product");
});

test("each product has a social card of its own", async () => {
  const { page } = await newVisitor();
  const cards = [];
  for (const id of ["cobalt-teapot", "rust-jug"]) {
    await page.goto(`/products/${id}`);
    cards.push(await download(await page.locator('meta[property="og:image"]').getAttribute("content")));
    expect(await sharp(cards.at(-1)).metadata()).toMatchObject({ format: "jpeg", width: 1200, height: 630 });
  }
  const title = (card) => sharp(card).extract({ left: 690, top: 150, width: 450, height: 300 }).raw().toBuffer();
  expect((await title(cards[0])).equals(await title(cards[1]))).toBe(false);
  if (process.env.SCREENSHOTS) await sharp(cards[0]).toFile(`${process.env.SCREENSHOTS}/card.png`);
});

test("a cart survives sign-up and login, and a merely identified visitor must log in to check out", async () => {
  const { page, text, submit, follow, signUp, checkLayout } = await newVisitor(PHONE);
  for (const id of ["amber-mug", "amber-mug", "plum-vase", "rust-jug"]) {
    await page.goto(`/products/${id}`);
    await submit("Add to cart");
  }
  await page.locator("tr", { hasText: "Rust jug" }).getByRole("button").click();
  await page.getByText("Removed: Rust jug").waitFor();
  await checkLayout("cart");
  await signUp("<i>Zoë & co</i>");
  expect(await text("nav")).toMatch(/Hello, <i>Zoë & co<\/i>\s+Cart \(3\)/);

  await follow("Hello");
  await submit("Log out");
  expect(await text("nav")).toContain("Hello, <i>Zoë");
  await follow("Cart");
  await follow("Check out");
  await submit("Log in", { Password: "not the password" });
  expect(await text("[role=alert]")).toBe("That address or password is wrong.");
  await checkLayout("login");
  await submit("Log in", { Password: PASSWORD });
  expect(await text("table")).toMatch(/2 × Amber mug\s+€36.00.*Total\s+€81.00/s);
  await submit("Place order", { "Deliver to": "1 <u>Kiln</u> Lane" });
  expect(await text("table")).toMatch(/1 <u>Kiln<\/u> Lane\s+€81.00/);
  expect(await text("nav")).toContain("Cart (0)");

  await submit("Log out and forget me");
  expect(await text("nav")).not.toContain("Hello");
});

test('"remember me" lasts for weeks, and a login leads to no other site', async () => {
  const email = await (await newVisitor()).signUp();
  const days = [];
  for (const remember of [false, true]) {
    const { page, read, submit } = await newVisitor();
    await page.goto("/login?next=//localhost:1");
    await page.getByLabel("Remember me").setChecked(remember);
    await submit("Log in", { "E-mail": email, Password: PASSWORD });
    expect(page.url()).toBe(`${example.shop}/`);
    const [, until] = /until (.*)\./.exec(await read("/account", ".note"));
    days.push(Math.round((Date.parse(until) - Date.now()) / 86_400_000));
  }
  expect(days).toEqual([0, 30]);
});

test("a refused sign-up keeps what was typed", async () => {
  const { page, text, submit } = await newVisitor();
  await page.goto("/signup");
  await submit("Sign up", { Name: '"Quoted"', "E-mail": example.editors[0], Password: "password" });
  expect([await text("[role=alert]"), await page.getByLabel("Name").inputValue()]).toEqual([
    expect.stringContaining("common"),
    '"Quoted"',
  ]);
  await submit("Sign up", { Password: PASSWORD });
  expect(await text("[role=alert]")).toBe("That address has an account already.");
});

test("a forgotten password is reset by the link in the mail, once", async () => {
  const email = await (await newVisitor()).signUp();
  const { page, text, read, submit, follow } = await newVisitor();
  await page.goto("/login");
  await follow("Forgot your password?");
  await submit("Send a link", { "E-mail": email });
  await expect.poll(() => read(example.mail, "body")).toContain(email);
  await follow("/reset?token=");
  const link = page.url();
  await submit("Save", { Password: "another rare password" });
  await submit("Log in", { "E-mail": email, Password: "another rare password" });
  expect(await text("nav")).toContain("Hello, Tester");
  await page.goto(link);
  await submit("Save", { Password: "yet another password" });
  expect(await text("[role=alert]")).toContain("has been used");
});

test("a mailed link confirms the address only with the account's session or password", async () => {
  const owner = await newVisitor();
  const email = await owner.signUp();
  await owner.page.goto("/account");
  await owner.submit("Confirm my address");
  const { page, text, read, submit, follow, signUp, checkLayout } = await newVisitor(PHONE);
  await signUp();
  await expect.poll(() => read(example.mail, "body")).toContain(email);
  await follow("/confirm?token=");
  const link = page.url();
  await submit("Confirm");
  expect(await text("[role=alert]")).toBe("Please give the password of that account.");
  await checkLayout("confirm");
  expect(await owner.read("/account", "main")).toContain("Confirm my address");
  await submit("Confirm", { Password: PASSWORD });
  expect(await text("main")).toContain(`${email} is confirmed.`);

  await owner.page.goto(link);
  await owner.submit("Confirm");
  expect(await owner.text("main")).toContain(`${email} is confirmed.`);
  expect(await owner.read("/account", "main")).not.toContain("Confirm my address");
});

test("a phone's photo becomes an upright avatar that does not tell where it was taken", async () => {
  const { page, text, submit, signUp, checkLayout } = await newVisitor(PHONE);
  const upload = async (buffer) => {
    await page.getByLabel("Your photo").setInputFiles({ name: "IMG_1.jpg", mimeType: "image/jpeg", buffer });
    await submit("Upload");
  };
  // The photo is red on the left, which its EXIF orientation turns to the top.
  const photo = await sharp({ create: { width: 2016, height: 3024, channels: 3, background: "red" } })
    .extend({ right: 2016, background: "blue" })
    .withMetadata({ orientation: 6 })
    .withExifMerge({ IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 0/1" } })
    .jpeg()
    .toBuffer();
  await signUp();
  await page.goto("/account");
  await upload(Buffer.from("not an image"));
  expect(await text("[role=alert]")).toContain("not an image");
  await upload(photo);
  const url = await page.locator(".avatar").getAttribute("src");
  const avatar = sharp(await download(url));
  const { width, height, exif } = await avatar.metadata();
  expect([width, height, exif]).toEqual([256, 256, undefined]);
  const [red, , blue] = await avatar.extract({ left: 250, top: 5, width: 1, height: 1 }).raw().toBuffer();
  expect(red - blue).toBeGreaterThan(200);
  await checkLayout("account");
  await upload(photo);
  expect((await fetch(url)).status).toBe(404);
});

test("another site's form cannot post, even one that gets the cookie", async () => {
  const { page, read, submit, signUp } = await newVisitor();
  await signUp();
  // Another port is the same site to a cookie, so only the shop's own check stands in the way.
  const other = createServer((_, response) =>
    response
      .setHeader("content-type", "text/html")
      .end(`<form method="post" action="${example.shop}/logout"><button>Win</button></form>`),
  );
  await once(other.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => other.close().closeAllConnections());
  await page.goto(`http://localhost:${other.address().port}`);
  await submit("Win");
  expect(await page.innerText("body")).toBe("Forbidden");
  expect(await read("/", "nav")).toContain("Hello");
});

test("the shop imports only the SDK, Hono and Node", () => {
  const folder = "sdk/examples/shop";
  const code = readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`, "utf8"));
  const packages = [...code.join("\n").matchAll(/^import .* from "((?!\.\/|node:)[^/"]*)/gm)].map(([, name]) => name);
  expect(new Set(packages)).toEqual(new Set(["@hono", "hono", "plinth-sdk"]));
});
