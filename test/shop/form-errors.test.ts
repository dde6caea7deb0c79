// These tests cover errors around the shop's forms. They need no browser, and change products and sessions directly.
import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { promisify } from "node:util";
import { afterAll, expect, test } from "vitest";
import { setUp } from "../../sdk/examples/shop/setup.mjs";
import { newSite, sharedAddress } from "../support/plinth.ts";

const password = "a long and rare password";
const site = await newSite();
const keys = await setUp(site, "http://localhost");
const { userType } = await site.identity.getUserType({ name: "user" });
await site.identity.putUserType({ userType: { ...userType, password: { bcryptCost: 4 } } });
const env = { ...keys, PORT: "0", PLINTH_GRPC_ADDRESS: sharedAddress };
const shop = spawn(process.execPath, ["sdk/examples/shop/server.mjs"], { env, stdio: ["ignore", "pipe", "inherit"] });
const origin = `http://127.0.0.1:${/\d+/.exec(await once(shop.stdout, "data"))}`;
afterAll(() => shop.kill());

/** Returns a logged-in visitor. `go` gets a page, or posts a form, and follows redirects; `hidden` is the page's hidden fields. */
async function newUser(fields = {}) {
  const email = `${randomUUID()}@example.com`;
  const credential = { $case: "password", value: password };
  await site.identity.createUser({ fields: { name: "Tester", email, ...fields }, credential });
  const jar = new Map();
  async function go(path, form) {
    const response = await fetch(origin + path, {
      ...(form && { method: "POST", body: new URLSearchParams(form) }),
      headers: { origin, cookie: [...jar.values()].join("; ") },
      redirect: "manual",
    });
    for (const cookie of response.headers.getSetCookie()) jar.set(cookie.split("=")[0], cookie.split(";")[0]);
    const text = await response.text();
    const next = new URL(response.headers.get("location") ?? "", origin + path);
    if (response.status === 303) return go(next.pathname + next.search);
    const inputs = [...text.matchAll(/type="hidden" name="(\w+)" value="(.*?)"/gs)];
    return { status: response.status, text, hidden: Object.fromEntries(inputs.map((match) => match.slice(1))) };
  }
  const logIn = () => go("/login?next=/cart", { email, password });
  await logIn();
  return { go, logIn };
}

async function newProduct(cents) {
  return (await site.collection("/Products").create({ name: "Mug", cents })).id;
}

test("an order is placed once, with an address, and only at the total that was shown", async () => {
  const [{ go }, id] = [await newUser(), await newProduct(1000)];
  await go("/cart", { add: id });
  const stale = await go("/checkout");
  await site.collection("/Products").patch(id, { cents: 1500 });
  const again = await go("/checkout", { ...stale.hidden, address: "1 Kiln Lane" });
  expect(again.text).toMatch(/a price may have changed.*€15.00.*1 Kiln Lane/s);
  expect((await go("/checkout", again.hidden)).text).toMatch(/role="alert">[^<]*address/);
  for (const message of ["Thank you", "has been placed"]) {
    const { text } = await go("/checkout", { ...again.hidden, address: "1 Kiln Lane" });
    expect(text).toMatch(new RegExp(`${message}.*Orders \\(1\\).*€15.00`, "s"));
  }
});

test("an order is its customer's alone, outlives its product, and goes with its customer", async () => {
  const [buyer, other, id] = [await newUser(), await newUser(), await newProduct(700)];
  await buyer.go("/cart", { add: id });
  const { hidden } = await buyer.go("/checkout");
  expect((await buyer.go("/checkout", { ...hidden, address: "2 Glaze Row" })).text).toContain(`/products/${id}`);
  expect((await other.go("/account")).text).toContain("Orders (0)");
  expect((await other.go("/checkout", { ...hidden, address: "Elsewhere" })).text).not.toContain("has been placed");
  await site.collection("/Products").delete(id);
  expect((await buyer.go("/account")).text).toMatch(/1 × Mug<.*2 Glaze Row/s);
  const orders = site.collection("/Orders");
  await site.identity.deleteUser({ userId: (await orders.get(hidden.seen)).fields.customer });
  expect(await orders.get(hidden.seen)).toBeUndefined();
});

test("a product that is deleted leaves the cart, and its count", async () => {
  const [{ go }, kept, gone] = [await newUser(), await newProduct(100), await newProduct(200)];
  for (const add of [kept, gone]) await go("/cart", { add });
  const { hidden } = await go("/checkout");
  await site.collection("/Products").delete(gone);
  const { status, text } = await go("/checkout", { ...hidden, address: "Here" });
  expect([status, text]).toEqual([422, expect.stringMatching(/Cart \(1\).*no longer sold.*Total<th>€1.00/s)]);
  expect((await go("/cart", { remove: gone })).status).toBe(200);
});

test("a product with no image yet is shown", async () => {
  const [{ go }, id] = [await newUser(), await newProduct(100)];
  for (const path of ["/", `/products/${id}`]) {
    const [, src] = /<img [^>]*?\bsrc="(.*?)"/.exec((await go(path)).text);
    expect((await fetch(src.replaceAll("&amp;", "&"))).status).toBe(200);
  }
});

test("an editor's text outlives a lapsed login, a double click and a form without its fields", async () => {
  await site.content.saveDraft({ name: "hours", text: "Nine" });
  const { go, logIn } = await newUser({ editor: true });
  const path = "/edit/text?name=hours";
  const draft = async () => (await site.texts(["hours"], { preview: true })).hours;
  const { etag } = (await go(path)).hidden;
  for (const form of [{ etag }, { text: "No etag" }]) expect((await go(path, form)).status).toBe(422);
  await go("/logout", { soft: "yes" });
  const held = await go(path, { etag, text: "Ten\r\nto six" });
  expect([held.status, await draft()]).toEqual([403, "Nine"]);
  expect(held.text).toContain(`action="${path}"`);
  await logIn();
  for (const _ of [1, 2]) expect((await go(path, held.hidden)).text).toContain("The draft is saved.");
  expect(await draft()).toBe("Ten\nto six");
  expect((await go(path, { etag, text: "Eleven" })).text).toContain("Someone else has changed this");
});

test("neither an impossible date nor a form that is cut short is a fault of the shop's", async () => {
  const { go } = await newUser({ editor: true });
  await go("/edit/view", { time: "0000-01-01T00:00" });
  expect((await go("/edit")).status).toBe(200);
  const headers = { origin, "content-type": "multipart/form-data; boundary=x" };
  expect((await fetch(`${origin}/login`, { method: "POST", headers, body: "--x" })).status).toBe(400);
});

test("the example names a taken port before it starts anything", async () => {
  const env = { PORT: new URL(origin).port };
  await expect(promisify(execFile)(process.execPath, ["scripts/example/main.mjs"], { env })).rejects.toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("EADDRINUSE"),
  });
});
