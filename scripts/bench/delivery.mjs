import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { Agent, get } from "node:http";
import { join } from "node:path";
import sharp from "sharp";
import { compare, report, reportRatio } from "./measure.mjs";
import { generatePhoto } from "./photo.mjs";

const CALLERS = 4;
/** This is more URLs than a round can use. */
const NEW_URLS_A_ROUND = 200;

/** The first size is made from the downscaled copy, and the second from the original. `min` is the target ratio to ipx. */
const SIZES = [
  { width: 720, min: 2 },
  { width: 750, min: 0.9 },
];

export async function run(stage, { rounds }) {
  const photo = await generatePhoto();
  const folder = stage.folder();
  writeFileSync(join(folder, "photo.jpg"), photo);
  const ipxPort = await stage.peer("ipx", folder);
  const { imageCache } = await stage.plinth();
  const { imageId } = await imageCache.storeImage({ source: { kind: { $case: "data", value: photo } } });
  for (const size of SIZES) await deliverAt(size, { stage, rounds, ipxPort, imageCache, imageId });
}

async function deliverAt({ width, min }, { stage, rounds, ipxPort, imageCache, imageId }) {
  console.log(`A stored 6 MP JPEG to ${width} wide at quality 80, over HTTP; ${CALLERS} callers`);
  const ipxUrl = `http://127.0.0.1:${ipxPort}/w_${width},q_80/photo.jpg`;

  // A box of another height makes another URL, with the same image to render.
  const urls = [];
  for (let height = 1000; urls.length <= (rounds + 1) * NEW_URLS_A_ROUND; height++) {
    const steps = [{ kind: { $case: "resize", value: { width, height } } }];
    urls.push((await imageCache.deliver({ source: { kind: { $case: "imageId", value: imageId } }, steps })).url);
  }
  const cachedUrl = urls.pop();

  const agent = new Agent({ keepAlive: true });
  stage.defer(() => agent.destroy());
  async function visit(url) {
    const [response] = await once(get(url, { agent }), "response");
    assert.equal(response.statusCode, 200);
    const chunks = [];
    await once(
      response.on("data", (chunk) => chunks.push(chunk)),
      "end",
    );
    return chunks;
  }
  const contenders = { ipx: () => visit(ipxUrl), first: () => visit(urls.pop()), cached: () => visit(cachedUrl) };
  // Results are cached just after they are sent. This call waits for that, so that the round pays for it.
  contenders.first.finish = () => imageCache.getCacheStatus({ url: cachedUrl });
  for (const work of Object.values(contenders))
    assert.equal((await sharp(Buffer.concat(await work())).metadata()).width, width);

  const rates = await compare(contenders, { callers: CALLERS, rounds });
  report("ipx, read from disk", rates.ipx, "/s");
  report("Plinth, a first render", rates.first, "/s");
  report("Plinth, a cached one", rates.cached, "/s");
  reportRatio("a first render against ipx", rates.first / rates.ipx, { min });
  reportRatio("a cached one against ipx", rates.cached / rates.ipx, { min: 50 });
}
