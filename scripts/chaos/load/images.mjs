// This load stores images, in one message or as a stream, fetches them as a browser would, and streams transforms.
import { createHash } from "node:crypto";
import sharp from "sharp";
import { paginate } from "#sdk";

const SIDE = 48;
const RESIZE = [{ kind: { $case: "resize", value: { width: 24 } } }];

const digestOf = (bytes) => createHash("sha256").update(bytes).digest("hex");
const inline = (value) => ({ kind: { $case: "data", value } });
const noise = (random) =>
  sharp(random.bytes(SIDE * SIDE * 3), { raw: { width: SIDE, height: SIDE, channels: 3 } })
    .png()
    .toBuffer();

async function* only(message) {
  yield message;
}

async function joined(stream) {
  const chunks = [];
  for await (const { chunk } of stream) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export function images({ plinth: { imageCache, imageOps }, ledger }) {
  async function browse(imageId) {
    const { url } = await imageCache.deliver({ source: { kind: { $case: "imageId", value: imageId } }, steps: RESIZE });
    const away = ({ message }) => Promise.reject(Object.assign(new Error(message), { status: "UNAVAILABLE" }));
    const answer = await fetch(url).catch(away);
    const bytes = Buffer.from(await answer.arrayBuffer().catch(away));
    if (answer.status === 503) await away(new Error("503"));
    if (!answer.ok) throw Object.assign(new Error("an image's URL failed"), { status: answer.status });
    return sharp(bytes).raw().toBuffer();
  }

  const steps = {
    async image(number, random) {
      const file = await noise(random);
      const send = () =>
        number % 2 ? imageCache.storeImage({ source: inline(file) }) : imageCache.uploadImage(only({ chunk: file }));
      const stored = await ledger.write("image", number, digestOf(file), send);
      return stored && ledger.call("delivery", () => browse(stored.result.imageId));
    },
    async transform(_, random) {
      const request = { source: inline(await noise(random)), steps: RESIZE };
      const transform = async () =>
        sharp(await joined(imageOps.transformStream(only({ request }))))
          .raw()
          .toBuffer();
      return ledger.call("transform", transform);
    },
  };

  async function check() {
    const digests = new Map();
    // The images in doubt are checked too, as no row may lack its file.
    for await (const { imageId, sha256 } of paginate(imageCache.listImages, {}, "images")) {
      digests.set(imageId, await joined(imageCache.downloadImage({ imageId })).then(digestOf, () => "unreadable"));
      if (digests.get(imageId) !== sha256) ledger.problems.push(`the file of image ${imageId} is missing or torn`);
    }
    ledger.compare("image", ({ result }) => digests.get(result?.imageId));
  }

  return { steps, check };
}
