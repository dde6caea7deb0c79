import { expect, test } from "vitest";
import { newSite } from "../../support/plinth.ts";

test("a field prints with its display_decimals, and keeps its value", async () => {
  const { objectStore, pages } = await newSite();
  const define = (field) =>
    objectStore.defineCollection({ collection: "/Teas", fields: [{ name: "price", ...field }] });
  await expect(define({ type: "FIELD_TYPE_TEXT", displayDecimals: 2 })).rejects.toThrow("applies only to numbers");
  await expect(define({ displayDecimals: 31 })).rejects.toThrow("must be at most 30");
  await define({ type: "FIELD_TYPE_REAL", displayDecimals: 2 });
  for (const [id, price] of Object.entries({ a: 12.5, b: 0, c: 1.005 }))
    await objectStore.putObject({ path: `/Teas/${id}`, fields: { price } });
  const text = `<%FS uri="/Teas/a/price"%>|<%FS mode="show-list" uri="/Teas" fields="price" template='<$PRICE$>;'%>`;
  await pages.putTemplate({ path: "/auto.html", text });
  await pages.putTemplate({ path: "/explicit.html", text, escaping: "ESCAPING_EXPLICIT" });
  expect((await pages.renderPage({ path: "/auto.html" })).text).toBe("12.50|12.50;0.00;1.01;");
  expect((await pages.renderPage({ path: "/explicit.html" })).text).toBe("12.50|12.50;0;1.01;");
  expect((await objectStore.getObject({ path: "/Teas/c" })).object.fields.price).toBe(1.005);
});

test("a nested field prints with its display_decimals, and HTML in a field is escaped", async () => {
  const { objectStore, pages } = await newSite();
  const size = { name: "size", type: "FIELD_TYPE_OBJECT", fields: [{ name: "grams", displayDecimals: 1 }] };
  const fields = [size, { name: "body", type: "FIELD_TYPE_HTML" }];
  await objectStore.defineCollection({ collection: "/Teas", fields, strict: true });
  await objectStore.putObject({ path: "/Teas/a", fields: { size: { grams: 2 }, body: "<b>" } });
  const text = `<%FS mode="show-list" uri="/Teas" fields="size.grams,body" template='<$SIZE.GRAMS$> <$BODY$>'%>`;
  await pages.putTemplate({ path: "/a.html", text });
  expect((await pages.renderPage({ path: "/a.html" })).text).toBe("2.0 &lt;b&gt;");
});
