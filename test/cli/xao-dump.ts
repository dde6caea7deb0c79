// Generates dumps in the format of assets/xao/dump.pl.
import { createHash } from "node:crypto";

export const text = (more = {}) => ({ type: "text", charset: "utf8", maxlength: 100, default: "", ...more });
export const binary = (more = {}) => text({ charset: "binary", ...more });
export const integer = (more = {}) => ({ type: "integer", default: 0, minvalue: 0, maxvalue: 4294967295, ...more });
export const bytes = (value, encoding = "utf8") => ({ base64: Buffer.from(value, encoding).toString("base64") });

const base64 = (scheme, input) => createHash(scheme).update(input).digest("base64").replace(/=+$/, "");
export const salted = (scheme, password) => `$${scheme}$SALT1234$${base64(scheme, `SALT1234${password}`)}`;
export const bareMd5 = (password) => base64("md5", password);

/** `lists` and `objects` map paths to a list's record and to an object's fields. */
export function dumpOf({ name = "shop", config = {}, lists = {}, objects = {}, ...site }) {
  const records = [
    { type: "site", format: 1, name, config, ...site },
    ...Object.entries(lists).map(([path, list]) => ({ type: "list", path, ...list })),
    ...Object.entries(objects).map(([path, fields]) => ({ type: "object", path, fields })),
    { type: "end", objects: Object.keys(objects).length },
  ];
  return records.map((record) => `${JSON.stringify(record)}\n`).join("");
}

export const version = (body, effective_time, mod_time = effective_time) => ({
  text: body,
  comment: "",
  mime_type: "text/plain",
  effective_time,
  mod_time,
});

/** Returns a small shop, which a test may change before it dumps it. */
export const newShop = () => ({
  config: {
    default_title: "Teas",
    identify_user: {
      customer: {
        list_uri: "/Customers",
        user_prop: "email",
        user_condition: ["active", "eq", 1],
        id_cookie: "customer_id",
        pass_prop: "pw",
        pass_encrypt: "sha256,md5",
        pass_pepper: "long-pepper,",
        vf_key_prop: "vk",
        vf_expire_time: 600,
        key_list_uri: "/Visits",
      },
    },
  },
  lists: {
    "/": { fields: { motto: text() } },
    "/Teas": {
      key: "tea_id",
      fields: { name: text({ unique: true }), price: { type: "real", scale: 2, default: 0 } },
    },
    "/Teas/*/Sizes": { key: "size_id", fields: { grams: integer() } },
    "/Customers": { key: "customer_id", fields: { email: text(), pw: binary(), vk: binary(), active: integer() } },
    "/Visits": { key: "id", fields: { customer_id: binary() } },
    "/Content": { key: "name", fields: { current_id: binary(), preview_id: binary(), description: binary() } },
    "/Content/*/Data": { key: "id", fields: {} },
  },
  objects: {
    "/": { motto: "Since 1897" },
    "/Teas/t1": { name: "Sencha", price: 12.5 },
    "/Teas/t1/Sizes/s": { grams: 100 },
    "/Teas/t2": { name: "Assam", price: 0 },
    "/Customers/ann": { email: "Ann@example.com", pw: salted("sha256", "pässlong-pepper"), vk: "KEY-ANN", active: 1 },
    "/Customers/bo": { email: "bo@example.com", pw: bareMd5("bo-pass"), vk: "", active: 1 },
    "/Customers/ed": { email: "ed@example.com", pw: bareMd5("ed-pass"), vk: "", active: 0 },
    "/Visits/SESSIONKEY1": { customer_id: "ann" },
    "/Content/hours": { current_id: "B", preview_id: "D", description: bytes("Öffnung") },
    "/Content/hours/Data/A": version("Eight", 1_600_000_000, 1_599_999_000),
    "/Content/hours/Data/B": version("<b>Nine</b>", 1_700_000_000, 1_699_999_000),
    "/Content/hours/Data/C": version("Replaced", 1_700_000_000, 1_699_999_500),
    "/Content/hours/Data/D": version("Ten", 0, 1_750_000_000),
  },
});
