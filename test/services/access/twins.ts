// Twin sites are alike in all that a restricted caller may read, and differ in all else: the first has hidden objects
// that the second lacks, and other values in those that both have. So whatever answer differs between them is a leak.

import { PASSWORD, password } from "../../support/identity.ts";
import { PHOTOS } from "../../support/mirrors.ts";
import { put as putTemplates } from "../../support/pages.ts";
import { newSite } from "../../support/plinth.ts";
import { fill, take, where } from "../../support/store.ts";
import { clientOver } from "../../support/transports.ts";

/** Only hidden objects hold this text, in their fields, ids and collections' names. No request does. */
export const MARK = "zq7hidden";

const PATHS = ["/Users/ann", "/Notes/own", "/Notes/new", "/Posts", "/Boxes/*/Labels", "/Shelves/s/Open"];

/** A caller is a key's paths, and the session that its calls act for. */
export const CALLERS = {
  "a user": { session: (token) => token },
  "an anonymous visitor": { session: () => "" },
  "a key with paths": { paths: PATHS },
};

const text = { name: "text", type: "FIELD_TYPE_TEXT", wordsIndexed: true, searchWeight: 1 };
const everyone = where("true");
const isPublic = { read: everyone, create: everyone, update: everyone, delete: everyone };
const DEFINITIONS = {
  "/Users": { ownerField: "#id" },
  "/Notes": {
    ownerField: "owner",
    fields: [
      text,
      { name: "n", type: "FIELD_TYPE_INTEGER", indexed: true },
      { name: "code", unique: true },
      { name: "post", references: "/Posts" },
      { name: "picture", type: "FIELD_TYPE_IMAGE" },
    ],
  },
  "/Notes/*/Replies": { ownerField: "../owner", fields: [text] },
  "/Posts": {
    rules: isPublic,
    fields: [text, { name: "note", references: "/Notes" }, { name: "notes", references: "/Notes", list: true }],
  },
  "/Boxes/*/Labels": { rules: isPublic },
  "/Shelves/*/Open": { rules: isPublic },
};

export const PAGE_TYPE = {
  prefix: "pages/",
  fields: [
    { name: "note", references: "/Notes" },
    { name: "notes", references: "/Notes", list: true },
  ],
};

const search = (uri, more = "") =>
  `<%FS mode="search" uri="${uri}" ${more} fields="*" header.template='<$TOTAL_ITEMS$>' template='[<$ID$> <$TEXT$>]'%>`;
export const TEMPLATES = {
  "/property": `<%FS uri="/Notes/hidden/text" default="none"%>`,
  "/hash": `<%FS mode="show-hash" uri="/Notes/linked" fields="text" template='<$TEXT$>' default.template="none"%>`,
  "/list": `<%FS mode="show-list" uri="/Notes" fields="text" template='[<$ID$> <$TEXT$>]'%>`,
  "/search": search("/Notes", `index_1="n" compare_1="gt" value_1="0" orderby="-n"`),
  "/query": `<%FS mode="search" uri="/Notes" query="plain secert" header.template='<$PARTIAL$> <$CORRECTED_QUERY$>' template='<$ID$>'%>`,
  "/pattern": search("/Notes/*/Replies"),
  "/parent": search("/Boxes/*/Labels", `index_1="../n" compare_1="gt" value_1="50"`),
  "/user": `<%FS uri="/Users/bob/text" default="none"%>`,
};
export const DELETING = `<%FS mode="delete-object" uri="/Notes" id="hidden"%>`;

/** The root key has made this request on the first twin. */
export const RECORDED = { path: "/Notes/hidden", requestId: "shared" };

async function plant(address, isMarked) {
  const site = await newSite(address);
  const { objectStore: store, identity } = site;
  await identity.putUserType({ userType: { openSignup: true, password: { bcryptCost: 4 } } });
  for (const [collection, rules] of Object.entries(DEFINITIONS)) await store.defineCollection({ collection, ...rules });
  await identity.createUser({ id: "ann", fields: { email: "ann@example.com" }, credential: password(PASSWORD) });
  const { imageId } = await site
    .picture({ blank: { width: 2, height: 2, color: "red" } })
    .output("png")
    .store();
  const secret = isMarked ? { text: `${MARK} secret`, n: 100 } : { text: "other", n: 2 };
  await fill(store, {
    "/Notes/own": { owner: "ann", text: "plain", n: 1 },
    "/Notes/own/Replies/r": { text: "plain" },
    "/Notes/linked": { owner: "bob", ...secret },
    "/Posts/p": { text: "plain", note: "linked", notes: ["own", "linked"] },
    "/Posts/q": { text: "plain" },
    "/Boxes/b": secret,
    "/Boxes/b/Labels/l": { text: "plain" },
    "/Shelves/s": {},
    "/Shelves/s/Open/o": { text: "plain" },
  });
  if (isMarked) {
    await identity.createUser({ id: "bob", fields: { email: `${MARK}@example.com`, ...secret } });
    await fill(store, {
      "/Notes/hidden": { owner: "bob", ...secret },
      "/Notes/hidden/Replies/r": secret,
      [`/Notes/${MARK}`]: {
        owner: "bob",
        ...secret,
        text: `plain ${secret.text} plaid`,
        code: "taken",
        post: "q",
        picture: imageId,
      },
      [`/Shelves/s/${MARK}/x`]: secret,
      "/Shelves/s/Locked/x": secret,
      [`/${MARK}/x`]: secret,
      "/Secrets/x": secret,
    });
    await store.putObject(RECORDED);
    await site.imageCache.putMirror({ mirror: { ...PHOTOS, collection: "/Secrets" } });
  }
  await site.content.defineContentType(PAGE_TYPE);
  await site.content.saveDraft({ name: "pages/p", text: JSON.stringify({ note: "linked", notes: ["own", "linked"] }) });
  await site.content.publish({ all: true });
  await putTemplates(site, { ...TEMPLATES, "/deleting": DELETING });
  const { token } = await identity.login({ name: "ann@example.com", password: PASSWORD });
  return { site, token, imageId, isMarked };
}

export const plantTwins = (address) => Promise.all([plant(address, true), plant(address, false)]);

/** Returns a twin with `plinth`, the client of a caller whose key has every scope. */
export async function enter(twin, { paths, session }, transport) {
  const { secret: key } = await twin.site.sites.createApiKey({ scopes: ["*"], paths });
  const options = { address: twin.site.address, key, ...(session && { session: session(twin.token) }) };
  return { ...twin, key, plinth: clientOver(transport, options) };
}

/** Returns all that a site's store holds, with its etags. */
export async function contents({ site: { objectStore: store, imageCache } }) {
  const objects = (await take(store.export({ path: "/" }))).flatMap((batch) => batch.objects);
  return [objects, await store.listDefinitions({}), (await imageCache.listMirrors({})).mirrors];
}
