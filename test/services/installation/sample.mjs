// A small site with something of every service. The tests and `npm run fixture` both store it, and read-back.ts reads it.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { createServer as createTcpServer } from "node:net";
import { URI } from "otpauth";
import sharp from "sharp";

export const SITE = "sample";
export const ANN = { name: "ann@example.com", password: "marble otter 47" };
export const BO = { name: "bo@example.com", password: "an old site's password" };
/** Values whose text could be changed on its way through a backup. */
export const AWKWARD = {
  text: 'Crème "brûlée" \\ \t\r\n {a,b} NULL 🦊 \u2028 \\u0000',
  numbers: [0.1, 1e21, -5e-324, 9007199254740991],
  nothing: null,
  nested: { "": [[], {}, false] },
};
const DECADES = { seconds: 90 * 365 * 86_400 };
const FONT = "@expo-google-fonts/noto-sans-hebrew/400Regular/NotoSansHebrew_400Regular.ttf";

export const sha256 = (data) => createHash("sha256").update(data).digest("hex");
const plain = (background) => sharp({ create: { width: 40, height: 20, channels: 3, background } }).png();
const stored = (value) => ({ kind: { $case: "imageId", value } });
const resize = (geometry) => ({ kind: { $case: "resize", value: { geometry } } });

/** On loopback: an origin of images, and an SMTP server that is always busy, so that mail waits. */
export async function startSurroundings() {
  const requests = [];
  const origin = createServer(async ({ url }, response) => {
    requests.push(url);
    const color = /^\/(\w+)\.png$/.exec(url)?.[1];
    response.end(color ? await plain(color).toBuffer() : '<img src="/blue.png"><img src="/lime.png">');
  });
  const smtp = createTcpServer((socket) => socket.on("error", () => {}).end("421 try later\r\n"));
  await Promise.all([origin, smtp].map((server) => once(server.listen(0, "127.0.0.1"), "listening")));
  const host = `127.0.0.1:${origin.address().port}`;
  return {
    url: `http://${host}`,
    requests,
    settings: {
      PLINTH_FETCH_ALLOW: host,
      PLINTH_SMTP_URL: `smtp://127.0.0.1:${smtp.address().port}?tls=none`,
      PLINTH_MAIL_FROM: "shop@example.com",
      PLINTH_MAIL_RETRY_SECONDS: "2",
      PLINTH_MAIL_LEASE_SECONDS: "5",
    },
    close() {
      origin.close().closeAllConnections();
      smtp.close();
    },
  };
}

/** Fills the site of `plinth`, a root key's client. Returns, as JSON, the ids and tokens that it was given. */
export async function fillSample(plinth, originUrl) {
  await plinth.sites.createSite(
    { name: SITE, config: { currency: "EUR" } },
    { metadata: { "plinth-site": "default" } },
  );
  const given = {};
  for (const fill of [fillSites, fillStore, fillIdentity, fillContent, fillPictures, fillUpkeep, fillPages])
    Object.assign(given, await fill(plinth, originUrl));
  return { ...given, time: new Date().toISOString() };
}

async function fillSites({ sites }) {
  await sites.setSiteQuota({ quotaBytes: 100_000_000 });
  const revoked = await sites.createApiKey({ scopes: ["*"] });
  await sites.revokeApiKey({ id: revoked.apiKey.id });
  const { secret } = await sites.createApiKey({ label: "shop", scopes: ["*"] });
  return { key: secret, revokedKey: revoked.secret };
}

async function fillStore({ objectStore }) {
  const fields = [
    { name: "code", unique: true },
    { name: "title", wordsIndexed: true },
  ];
  await objectStore.defineCollection({ collection: "/Items", fields });
  await objectStore.putObject({ path: "/Items/tea", fields: { code: 1, title: "Grüner Tee" } });
  const { object } = await objectStore.putObject({ path: "/Items/odd", fields: { code: 2, ...AWKWARD } });
  await objectStore.putObject({ path: "/Items/tea/Notes/1", fields: { long: "steep ".repeat(20_000) } });
  const { nextPageToken } = await objectStore.search({ collection: "/Items", pageSize: 1 });
  for await (const { resumeToken } of objectStore.watch({ path: "/Items" }))
    return { etag: object.etag, pageToken: nextPageToken, resumeToken };
}

async function fillIdentity({ identity }) {
  const session = { verifiedFor: DECADES, identifiedFor: DECADES, verifiedAtMost: DECADES };
  await identity.putUserType({
    replace: true,
    userType: { session, password: { bcryptCost: 4, legacyPeppers: ["mace"] } },
  });
  const credential = { $case: "password", value: ANN.password };
  await identity.createUser({ id: "ann", fields: { email: ANN.name }, credential });
  const { token } = await identity.login(ANN);
  const { url: totpUrl } = await identity.startTotp({ token });
  const { backupCodes } = await identity.confirmTotp({ token, oneTimeCode: URI.parse(totpUrl).generate() });
  // A set-up that is not confirmed is sealed too.
  await identity.startTotp({ token });

  await identity.createUser({ id: "bo", fields: { email: BO.name } });
  const md5 = createHash("md5").update(`S${BO.password}mace`).digest("base64").replace(/=+$/, "");
  await identity.setPassword({ userId: "bo", credential: { $case: "passwordHash", value: `$md5$S$${md5}` } });
  return { sessionToken: token, totpUrl, backupCode: backupCodes[0] };
}

async function fillContent({ content }) {
  for (const text of ["Open at nine", "Open at ten"]) {
    await content.saveDraft({ name: "hours", text });
    await content.publish({ all: true, comment: text });
  }
  const { version } = await content.saveDraft({ name: "hours", locale: "de", text: "Ab neun geöffnet" });
  await content.saveDraft({ name: "hours", locale: "de", text: "Ab zehn geöffnet" });
  return { earlierDraftId: version.id };
}

async function fillPictures({ imageCache, textLayout }) {
  const font = readFileSync(createRequire(import.meta.url).resolve(FONT));
  await textLayout.registerFont({ data: font, family: "Sample" });
  const { advance } = await textLayout.measureText({ text: "שלום", style: { font: "Sample", size: 100 } });

  const data = await plain("red").toBuffer();
  const { imageId } = await imageCache.storeImage({ source: { kind: { $case: "data", value: data } } });
  const pathOf = async (steps) => new URL((await imageCache.deliver({ source: stored(imageId), steps })).url).pathname;
  // So many steps do not fit into a URL, and are stored.
  const many = Array.from({ length: 400 }, (_, at) => resize(`${1000 + ((at * 7919) % 8999)}x${1000 + at * at}>`));
  const picturePaths = [await pathOf([resize("20x")]), await pathOf([...many, resize("20x")])];
  return { advance, imageId, imageDigest: sha256(data), picturePaths };
}

async function fillUpkeep({ imageCache, objectStore }, originUrl) {
  await objectStore.putObject({ path: "/Products/kettle", fields: { src: `${originUrl}/yellow.png` } });
  const mirror = { name: "photos", collection: "/Products", sourceField: "src", image: { urlField: "url" } };
  await imageCache.putMirror({ mirror });
  for await (const _ of imageCache.runMirror({ name: "photos" }));

  const spool = { name: "finds", minWidth: 0, minHeight: 0, source: { urlTemplate: `${originUrl}/search?q={word}` } };
  await imageCache.putSpool({ spool, dictionary: { words: ["cat", "dog"] } });
  await imageCache.runSpool({ name: "finds" });
  return { originUrl };
}

async function fillPages({ pages }) {
  await pages.putTemplate({ path: "/index.html", text: '<h1>For <%CgiParam name="who"%></h1>' });
  await pages.putTemplate({ path: "/bits/shipped.txt", text: "On its way." });
  const { mail } = await pages.sendMail({
    to: [{ address: ANN.name }],
    subjectSource: { $case: "subject", value: "Order" },
    textSource: { $case: "textPath", value: "/bits/shipped.txt" },
  });
  return { mailId: mail.id };
}
