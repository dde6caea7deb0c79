// These are the fuzzer's examples for images and text. examples.ts describes their form.
import { base64 } from "../calls.ts";
import { block, output, source, steps, style } from "./images.ts";
import { FONT, GIF, mirror, PNG, spool } from "./site.ts";

const withSteps = (world) => ({ source: source(world), steps: steps(world.dice) });
const transformed = (world) => ({ ...withSteps(world), output: output(world.dice) });
const sourceOnly = (world) => ({ source: source(world) });
const upload = (head) => {
  const bytes = Buffer.from(PNG, "base64");
  return [{ ...head, chunk: base64(bytes.subarray(0, 30)) }, { chunk: base64(bytes.subarray(30)) }];
};
const delivered = (world) => ({ ...withSteps(world), maxAge: "60s" });
const deliveredSet = (world) => ({ ...delivered(world), widths: [4, 8], sizes: "50vw", alt: "A" });
const deliveredUrl = async ({ call, known }) => (await call("Deliver", { source: { imageId: known.imageId } })).url;
const grab = ({ known, dice }) => ({ pageUrl: known.pageUrl, pattern: "a\\.png", expandTime: dice.oneIn(2) });
const document = (dice) => ({ documentFormat: dice.pick([0, "DOCUMENT_FORMAT_SVG", "DOCUMENT_FORMAT_PDF"]) });

const photo = (name, known) => ({ path: `/Photos_${name}/a`, fields: { src: known.url } });
async function newMirror({ call, known, fresh }) {
  await call("PutObject", photo(fresh, known));
  await call("PutMirror", { mirror: mirror(fresh, known.url) });
  return { name: fresh };
}
async function newSpool({ call, known, fresh }) {
  await call("PutSpool", { spool: spool(fresh, known.url), dictionary: { words: ["cat"] } });
  return { name: fresh };
}
async function filledSpool(world) {
  const named = await newSpool(world);
  await world.call("RunSpool", named);
  return named;
}

async function newFont({ call, fresh }) {
  const { family, weight } = await call("RegisterFont", { data: FONT, family: fresh });
  return { family, weight };
}

export const MEDIA_EXAMPLES = {
  Inspect: sourceOnly,
  Transform: transformed,
  TransformMany: (world) => ({
    ...sourceOnly(world),
    variants: [{ steps: steps(world.dice) }, { output: output(world.dice) }],
  }),
  InspectStream: () => upload({ source: {} }),
  TransformStream: ({ dice }) => upload({ request: { steps: steps(dice), output: output(dice) } }),
  Assemble: ({ dice }) => ({
    frames: [{ source: { data: PNG } }, { source: { data: PNG }, steps: [{ invert: {} }] }],
    output: { format: `IMAGE_FORMAT_${dice.pick(["GIF", "WEBP", "TIFF", "ICO"])}` },
  }),
  Split: ({ dice }) => ({ source: { data: GIF }, steps: steps(dice), output: output(dice) }),
  ReadPixels: (world) => ({
    ...withSteps(world),
    ...world.dice.pick([{ area: { width: 2, height: 2 } }, { points: { points: [{ x: 1, y: 1 }] } }]),
  }),
  Compare: () => ({ first: { data: PNG }, second: { data: PNG }, secondSteps: [{ invert: {} }], differenceOutput: {} }),
  PredictSize: withSteps,
  MakePlaceholder: withSteps,

  StoreImage: sourceOnly,
  UploadImage: () => upload({ source: {} }),
  DeleteImage: ({ call }) => call("StoreImage", { source: { data: PNG } }).then(({ imageId }) => ({ imageId })),
  Deliver: delivered,
  DeliverSet: deliveredSet,
  BatchDeliverSet: (world) => ({ requests: [deliveredSet(world)] }),
  GetCacheStatus: async (world) => ({ url: await deliveredUrl(world) }),
  PurgeCache: ({ dice, known }) => dice.pick([{ imageId: known.imageId }, { sourceUrl: known.url }]),
  Grab: grab,
  ResolveGrab: grab,
  ListPageImages: grab,
  PutMirror: ({ known, fresh }) => ({ mirror: mirror(fresh, known.url) }),
  GetMirror: newMirror,
  DeleteMirror: newMirror,
  RunMirror: newMirror,
  ListMirrorItems: newMirror,
  PutSpool: ({ known, fresh }) => ({
    spool: spool(fresh, known.url),
    dictionary: { words: ["cat"], text: "dog\nowl", data: base64("elk") },
    counters: { runCount: "1", firstRunTime: "2020-01-01T00:00:00Z" },
  }),
  GetSpool: newSpool,
  ListSpoolWords: newSpool,
  DeleteSpool: newSpool,
  RunSpool: newSpool,
  ListSpoolImages: filledSpool,
  TakeFromSpool: filledSpool,

  RegisterFont: ({ fresh }) => ({ data: FONT, family: fresh }),
  GetFont: newFont,
  DeleteFont: newFont,
  MeasureText: ({ dice }) => ({ text: "Measure", style: style(dice) }),
  WrapText: ({ dice }) => ({ block: block(dice) }),
  RenderText: ({ dice }) => ({ block: block(dice), ...document(dice) }),
  FlowText: ({ dice }) => ({
    block: { text: "a b c d", style: style(dice), width: 20, height: 40 },
    ...document(dice),
  }),
};

export const MEDIA_SEQUELS = {
  Deliver: ({ visit }, _, { url }) => visit(url),
  DeliverSet: ({ visit }, _, { images }) => visit(images[0].url),
  async PutMirror({ attempt, known }, { mirror: { name } }) {
    await attempt("PutObject", photo(name, known));
    await attempt("RunMirror", { name });
    await attempt("DeleteMirror", { name });
  },
  async PutSpool({ attempt }, { spool: { name } }) {
    for (const method of ["RunSpool", "TakeFromSpool", "DeleteSpool"]) await attempt(method, { name });
  },
  RegisterFont: ({ attempt }, _, { family }) =>
    attempt("RenderText", { block: { text: "שלום", style: { font: family } } }),
};
