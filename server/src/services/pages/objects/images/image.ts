import { ImageCacheDefinition } from "#gen/image_cache.js";
import { ImageSource } from "#gen/image_files.js";
import { Fit, Gravity, Resize, type Step } from "#gen/image_steps.js";
import { invalidTag } from "../../errors.js";
import type { Call, PageObject } from "../../run/call.js";
import { isDistrusted, plain, type Text, trusted } from "../../text/text.js";
import { ifFound } from "../if-found.js";
import { withPrefetch } from "../prefetch/requests.js";
import {
  attributeOf,
  choiceOf,
  imgTag,
  MODES,
  numberOf,
  outputOf,
  parseNumber,
  requestOnce,
  singleImgTag,
  wantsUrl,
} from "./tag.js";

export const image: PageObject = async (call) => {
  const fallback = call.template("default.");
  if (!fallback) return show(call);
  const hasSource = call.string("id") || call.string("url");
  return (hasSource && (await ifFound(show(call)))) || call.show(fallback);
};
image.usage = { modes: MODES };

async function show(call: Call): Promise<Text> {
  const { deliver, deliverSet } = call.render.service(ImageCacheDefinition);
  if (call.string("widths")?.trim() || call.string("sizes")) {
    if (wantsUrl(call)) throw invalidTag("widths and sizes need an <img>, so mode cannot be url");
    return imgTag(call, (await requestFor(call, setRequestOf, deliverSet)).htmlAttributes);
  }
  const delivered = await requestFor(call, requestOf, deliver);
  if (wantsUrl(call)) return trusted(delivered.url);
  // A `url` is not fetched yet, but these fits give the box's size whatever it holds.
  const resize = resizeOf(call);
  const isExact = resize && !resize.noEnlarge && ["FIT_COVER", "FIT_PAD", "FIT_STRETCH"].includes(resize.fit);
  const { width, height } = !delivered.width && isExact ? resize : delivered;
  return singleImgTag(call, { url: delivered.url, width, height }, attributeOf(call, "alt") ?? "");
}

/** A `url` is never prefetched, as nothing may be fetched for a row that does not show it. */
function requestFor<Request, Response>(
  call: Call,
  requestOf: (tag: Call) => Request,
  send: (request: Request) => Promise<Response>,
): Promise<Response> {
  const predict = (tag: Call) => (tag.string("url") ? undefined : requestOf(tag));
  return requestOnce(call, requestOf(call), (request) => withPrefetch(call, request, send, predict));
}

function requestOf(call: Call) {
  const [id, url] = [call.string("id"), call.string("url")];
  if (id && url) throw invalidTag("give an id or a url, and not both");
  const value = id || url;
  if (!value) throw invalidTag("an id or a url is required");
  checkHost(call.args.get("url"));
  const resize = resizeOf(call);
  const steps: Step[] = resize ? [{ kind: { $case: "resize", value: resize } }] : [];
  return {
    source: ImageSource.create({ kind: { $case: id ? "imageId" : "url", value } }),
    steps,
    output: outputOf(call),
  };
}

const setRequestOf = (call: Call) => ({
  ...requestOf(call),
  widths: (call.trusted("widths")?.match(/[^\s,]+/g) ?? []).map((width) => parseNumber("each of widths", width)),
  sizes: call.string("sizes") ?? "",
  alt: attributeOf(call, "alt") ?? "",
  eager: call.isOn("eager"),
});

/** A visitor who could choose the host could make the site serve any image. */
function checkHost(url: Text = []): void {
  const at = url.findIndex((piece) => piece.visitor && piece.text && isDistrusted(piece));
  if (at >= 0 && !/^https?:\/\/[^/\\\s]+\//i.test(plain(url.slice(0, at))))
    throw invalidTag(
      "the query or a cookie cannot choose the host in url; write the host first, or use /raw if you trust it",
    );
}

/** `size="400x300"` stands for a width and a height. */
function resizeOf(call: Call): Resize | undefined {
  const [wide, high, ...more] = (call.string("size")?.trim() ?? "").split("x", 3);
  if (more.length) throw invalidTag('size must be like "400x300", "400" or "x300"');
  const resize = Resize.create({
    width: numberOf(call, "width") || parseNumber("the width in size", wide || "0"),
    height: numberOf(call, "height") || parseNumber("the height in size", high || "0"),
    fit: choiceOf(call, "fit", Fit, "FIT_"),
    gravity: choiceOf(call, "gravity", Gravity, "GRAVITY_"),
    background: call.string("background") ?? "",
    noEnlarge: call.isOn("no_enlarge"),
  });
  if (resize.width || resize.height) return resize;
  const stray = ["fit", "gravity", "background", "no_enlarge"].find((name) => call.string(name));
  if (stray) throw invalidTag(`${stray} needs a width, a height or a size`);
  return undefined;
}
