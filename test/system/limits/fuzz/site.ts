// Seeds a site with one of everything, so that requests have something to refer to.
import { noisePng } from "../../../support/delivery.ts";
import { noto } from "../../../support/fonts.ts";
import { paint, quadrants } from "../../../support/images.ts";
import { uniqueName } from "../../../support/plinth.ts";
import { base64 } from "../calls.ts";

export const PASSWORD = "marble otter 47";
export const FONT = base64(noto("Sans Hebrew"));
export const PNG = base64(await quadrants(24, 16).png().toBuffer());
const frames = paint(12, 24, (x, y) => [x * 20, y * 10, 0, x ? 255 : 0], 8);
export const GIF = base64(await frames.gif().toBuffer());
export const JPEG = base64(await quadrants(40, 30).jpeg().toBuffer());

export const ROUTES = {
  "/a.png": Buffer.from(PNG, "base64"),
  "/new.png": async (_, response) => response.end(await noisePng(16)),
  "/page": '<meta property="og:image" content="/a.png"><img src="/a.png" alt="a"><img src="/new.png">',
  "/json": JSON.stringify({ hits: [{ url: "/new.png" }] }),
};

export const FIELDS = { n: 1, title: "Red kettle", tags: ["a", "b"], at: "2024-05-01T00:00:00Z", size: { w: 2.5 } };
export const DEFINITION = {
  fields: [
    { name: "n", type: "FIELD_TYPE_INTEGER", indexed: true, defaultValue: 1, minValue: 0 },
    { name: "title", type: "FIELD_TYPE_TEXT", wordsIndexed: true, collation: "COLLATION_IGNORE_CASE", maxLength: 1e6 },
    { name: "tags", indexed: true },
    { name: "at", type: "FIELD_TYPE_TIME", indexed: true },
    { name: "code", unique: true },
  ],
  indexes: [{ fields: ["title", "n"] }],
};

export const CONTENT_TYPE = {
  ...DEFINITION,
  fields: [
    ...DEFINITION.fields,
    { name: "body", type: "FIELD_TYPE_MARKDOWN", searchWeight: 1 },
    { name: "next", references: "posts/" },
    { name: "item", references: "/Items" },
  ],
};
export const ENTRY = JSON.stringify({ ...FIELDS, body: "A [kettle](plinth:entry/posts/a)", next: "a", item: "b" });

export const userType = (name, url) => ({
  name,
  collection: `/Users_${name}`,
  openSignup: true,
  loginFields: [{ field: "email" }],
  selfServiceFields: ["email", "title", "n"],
  password: { bcryptCost: 4, legacySchemes: ["PASSWORD_SCHEME_MD5"] },
  lockout: { maxFailures: 1000, duration: "1s", maxClientFailures: 100_000 },
  session: { verifiedFor: "3600s" },
  passkeys: { origins: ["https://shop.example"] },
  mail: { recoveryUrl: url, verificationUrl: url, maxPerUser: 1000, maxPerClient: 1000 },
  mailLogin: { loginUrl: url },
});
export const mirror = (name, url) => ({
  name,
  collection: `/Photos_${name}`,
  sourceField: "src",
  baseUrl: url,
  image: { urlField: "url" },
  thumbnails: [{ urlField: "small", steps: [{ resize: { width: 12 } }] }],
});
export const spool = (name, url) => ({
  name,
  source: { urlTemplate: new URL("/json?q=", url).href.concat("{word}"), jsonPath: "hits.url", headers: { a: "b" } },
  minWidth: 1,
  minHeight: 1,
  maxAttempts: 1,
  consume: false,
});

/** Returns the site's `name`, its `call`, and what is `known`: values by field name, and messages by type. */
export async function seedSite(connection, origin) {
  const name = uniqueName();
  await connection.callerFor("")("CreateSite", { name });
  const call = connection.callerFor(name);
  const [url, email] = [origin.url("/a.png"), "ann@localhost"];

  await call("DefineCollection", { collection: "/Items", ...DEFINITION });
  const paths = ["/Items/a", "/Items/b", "/Items/c", "/Items/a/Parts/x"];
  await call("Commit", { writes: paths.map((path, n) => ({ put: { path, fields: { ...FIELDS, n } } })) });
  await call("PutUserType", { userType: userType("user", url) });
  await call("CreateUser", { id: "ann", fields: { email }, password: PASSWORD });
  const { token } = await call("Login", { name: email, password: PASSWORD });
  await call("DefineContentType", { prefix: "posts/", ...CONTENT_TYPE });
  for (const locale of ["", "de"]) await call("SaveDraft", { name: "posts/a", locale, text: ENTRY });
  await call("Publish", { all: true });
  for (const text of ["one two", "one three"]) {
    for (const item of ["intro", "outro"]) await call("SaveDraft", { name: item, text });
    await call("Publish", { all: true });
  }
  const { version } = await call("GetContent", { name: "intro" });
  const templates = ["/bit", "/page"].map((path) => ({ path, text: "<p><$A$></p>" }));
  await call("ReplaceTemplates", { folder: "/", templates, replace: true });
  const { imageId } = await call("StoreImage", { source: { data: PNG } });

  const known = {
    ...{ url, pageUrl: origin.url("/page"), email, address: email, clientAddress: "127.0.0.1", password: PASSWORD },
    ...{ path: "/Items/a", collection: "/Items", field: "title", name: "intro", userId: "ann", userType: "user" },
    ...{ token, imageId, versionId: version.id, releaseId: version.releaseId, etag: version.etag },
    ...{ color: "teal", background: "white", text: "Some text", prefix: "posts/", font: "Noto Sans" },
    ImageSource: { data: PNG },
    Filter: { expression: { text: "n > 0" } },
    Point: { x: 3, y: 4 },
  };
  return { name, call, known };
}
