import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { Agent, get } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import sharp from "sharp";
import { compare, median, report, reportRatio } from "./measure.mjs";
import { generatePhoto } from "./photo.mjs";

const CALLERS = 4;
/** This is more URLs than a round can use at a width of 400. Larger sizes need fewer. */
const NEW_URLS_A_ROUND = 400;
/** Chrome sends this for an <img>. */
const ACCEPT = "image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8";

/** `min` is the target ratio of a first view to ipx. */
const SIZES = [
  { width: 400, min: 1.5 },
  { width: 720, min: 2 },
  { width: 750, min: 0.9 },
  { width: 1080, min: 1.5 },
  { width: 1920, min: 0.9 },
];

export async function run(stage, { rounds }) {
  const photo = await generatePhoto();
  const folder = stage.folder();
  writeFileSync(join(folder, "photo.jpg"), photo);
  const ipxPort = await stage.peer("ipx", folder);
  const { imageCache, sites } = await stage.plinth();
  const imageId = await storePhoto(photo, { imageCache, sites, rounds });
  const agent = new Agent({ keepAlive: true });
  stage.defer(() => agent.destroy());
  const visit = (url) => visitWith(agent, url);
  const rates = {};
  for (const size of SIZES) rates[size.width] = await deliverAt(size, { rounds, ipxPort, imageCache, imageId, visit });
  console.log("Either side of a downscaled copy's limit");
  reportRatio("the time of a first view at 750 against 720", rates[720] / rates[750], { max: 2 });
}

/** Reports what storing costs, which includes the downscaled copies, and returns the id of the stored photo. */
async function storePhoto(photo, { imageCache, sites, rounds }) {
  const store = async (value) => (await imageCache.storeImage({ source: { kind: { $case: "data", value } } })).imageId;
  const imageId = await store(photo);
  const { imageBytes } = (await sites.getSite({})).site.storage;
  const times = [];
  for (let round = 1; round <= rounds; round++) {
    // Equal files would share their storage, and skip the writes.
    const other = await sharp(photo).linear(1, round).jpeg({ quality: 85 }).toBuffer();
    const start = performance.now();
    await store(other);
    times.push(performance.now() - start);
  }
  console.log("Storing a 6 MP JPEG; 1 caller");
  report("StoreImage", median(times), " ms");
  report("the file", photo.length / 1000, " kB");
  report("its downscaled copies", (imageBytes - photo.length) / 1000, " kB");
  return imageId;
}

async function visitWith(agent, url) {
  const [response] = await once(get(url, { agent, headers: { accept: ACCEPT } }), "response");
  assert.equal(response.statusCode, 200);
  const chunks = [];
  await once(
    response.on("data", (chunk) => chunks.push(chunk)),
    "end",
  );
  return { type: response.headers["content-type"], chunks };
}

async function deliverAt({ width, min }, { rounds, ipxPort, imageCache, imageId, visit }) {
  console.log(`The stored JPEG to ${width} wide, over HTTP with Chrome's Accept header; ${CALLERS} callers`);
  const ipxUrl = `http://127.0.0.1:${ipxPort}/w_${width},q_80/photo.jpg`;

  // A box of another height makes another URL, with the same image to render.
  const urls = [];
  for (let height = width; urls.length <= ((rounds + 1) * NEW_URLS_A_ROUND * 400) / width; height++) {
    const steps = [{ kind: { $case: "resize", value: { width, height } } }];
    urls.push((await imageCache.deliver({ source: { kind: { $case: "imageId", value: imageId } }, steps })).url);
  }
  const cachedUrl = urls.pop();

  const answers = { ipx: await visit(ipxUrl), "Plinth's first": await visit(cachedUrl) };
  const askedAgainAt = performance.now();
  while ((await visit(cachedUrl)).type !== "image/avif") {
    assert(performance.now() - askedAgainAt < 60_000, "AVIF was not served within a minute");
    await sleep(20);
  }
  const untilSmaller = performance.now() - askedAgainAt;
  answers["Plinth's later"] = await visit(cachedUrl);

  const contenders = { ipx: () => visit(ipxUrl), first: () => visit(urls.pop()), cached: () => visit(cachedUrl) };
  // Results are cached just after they are sent. This call waits for that, so that the round pays for it.
  contenders.first.finish = () => imageCache.getCacheStatus({ url: cachedUrl });
  const rates = await compare(contenders, { callers: CALLERS, rounds });
  report("ipx, read from disk", rates.ipx, "/s");
  report("Plinth, a first view", rates.first, "/s");
  report("Plinth, a cached one", rates.cached, "/s");
  for (const [whose, { type, chunks }] of Object.entries(answers)) {
    const file = Buffer.concat(chunks);
    assert.equal((await sharp(file).metadata()).width, width);
    report(`${whose} answer, ${type}`, file.length / 1000, " kB");
  }
  report("from the second request until AVIF is served, when idle", untilSmaller, " ms");
  reportRatio("a first view against ipx", rates.first / rates.ipx, { min });
  reportRatio("a cached one against ipx", rates.cached / rates.ipx, { min: 50 });
  return rates.first;
}
