// The cart is the session's data, a count for each product, so it is there before a login and after it.
import { Hono } from "hono";
import { html } from "hono/html";
import { fieldPath } from "plinth-sdk";
import { button, done, field, formPage, loginUnless, money, page } from "./layout.mjs";

export const cart = new Hono();

async function readCart({ var: { products, visit } }) {
  const counts = visit.session.data ?? {};
  const sold = await products.getMany(Object.keys(counts));
  const gone = Object.keys(counts).filter((id) => !sold.some((product) => product.id === id));
  if (gone.length) {
    await visit.updateData({ removeFields: gone.map((id) => fieldPath(id)) });
    await visit.addMessage("What is no longer sold has been taken out of your cart.");
  }
  const lines = sold.map(({ id, fields }) => ({
    product: id,
    name: fields.name,
    count: counts[id],
    cents: counts[id] * fields.cents,
  }));
  return { lines, cents: lines.reduce((sum, line) => sum + line.cents, 0) };
}

const table = ({ lines, cents }) =>
  html`<table>${lines.map(
    (line) => html`<tr><td>${line.count} × ${line.name}
  <td>${money(line.cents)}<td>${button("Remove", "/cart", { remove: line.product })}`,
  )}<tr><th>Total<th>${money(cents)}<td></table>`;

cart.get("/cart", async (c) => {
  const contents = await readCart(c);
  const body = contents.lines.length && html`${table(contents)}<a href="/checkout" class="button">Check out</a>`;
  return page(c, { title: "Your cart" }, body || html`<p>It is empty.</p>`);
});

cart.post("/cart", async (c) => {
  const { products, visit } = c.var;
  const { add, remove } = await c.req.parseBody();
  const product = await products.get(add ?? remove);
  if (!product) return done(c, "/cart", "That is no longer sold.");
  const line = fieldPath(product.id);
  await visit.updateData(add ? { increments: { [line]: 1 } } : { removeFields: [line] });
  return done(c, "/cart", `${add ? "Added" : "Removed"}: ${product.fields.name}.`);
});

const isFresh = (visit) => visit.loggedInWithin({ minutes: 5 });
cart.use("/checkout", loginUnless(isFresh, "/checkout", "Please log in to check out."));

formPage(
  cart,
  "/checkout",
  "Check out",
  async (c, typed) => {
    const contents = await readCart(c);
    return html`${table(contents)}<form method="post" class="card">
      <input type="hidden" name="seen" value="${c.var.visit.session.dataEtag}"><input type="hidden" name="cents" value="${contents.cents}">
      ${field("Deliver to", "address", { value: typed.address, autocomplete: "street-address" })}<button>Place order</button></form>`;
  },
  async (c, { address, seen, cents }) => {
    const { orders, visit } = c.var;
    const contents = await readCart(c);
    // An order is named after the cart that was seen, so that a double click makes one.
    const isAsSeen = seen === visit.session.dataEtag && Number(cents) === contents.cents;
    if (!isAsSeen && (await orders.get(seen))) return done(c, "/account", "That order has been placed.");
    if (!contents.lines.length) return done(c, "/cart");
    if (!isAsSeen) return "Your cart or a price may have changed. Please check it, and order again.";
    await orders.put(seen, { ...contents, address });
    await visit.updateData({ removeFields: contents.lines.map(({ product }) => fieldPath(product)) });
    return done(c, "/account", "Thank you for your order.");
  },
);
