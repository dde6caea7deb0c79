import { ImageCacheDefinition } from "#gen/image_cache.js";
import { ImageSource } from "#gen/image_files.js";
import { Fit, Gravity, Resize, type Step } from "#gen/image_steps.js";
import { fault } from "../../faults.js";
import type { Call } from "../../run/call.js";
import type { PageObject } from "../../run/render.js";
import { type Text, trusted } from "../../text/text.js";
import { ifFound } from "../if-found.js";
import { askOnce, choiceOf, deliver, imgTag, numberOf, outputOf, parseNumber, singleImgTag, wantsUrl } from "./tag.js";

export const image: PageObject = async (call) => {
  const [id, url] = [call.string("id"), call.string("url")];
  if (id && url) throw fault("give an id or a url, and not both");
  const fallback = call.template("default.");
  if (!id && !url && !fallback) throw fault("an id or a url is required");
  if (!id && !url) return call.show(fallback);
  const source = ImageSource.create({
    kind: id ? { $case: "imageId", value: id } : { $case: "url", value: url as string },
  });
  return fallback ? ((await ifFound(show(call, source))) ?? call.show(fallback)) : show(call, source);
};

async function show(call: Call, source: ImageSource): Promise<Text> {
  const resize = resizeOf(call);
  const steps: Step[] = resize ? [{ kind: { $case: "resize", value: resize } }] : [];
  const request = { source, steps, output: outputOf(call) };
  const [alt, sizes] = [call.string("alt") ?? "", call.string("sizes") ?? ""];
  const widths = (call.own("widths") ?? "")
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((width) => parseNumber("each of widths", width));
  if (widths.length || sizes) {
    if (wantsUrl(call)) throw fault("widths and sizes need an <img>, so mode cannot be url");
    const set = { ...request, widths, sizes, alt, eager: call.isOn("eager") };
    const deliverSet = () => call.render.service(ImageCacheDefinition).deliverSet(set);
    return imgTag(call, (await askOnce(call, ["DeliverSet", set], deliverSet)).htmlAttributes);
  }
  const delivered = await deliver(call, request);
  if (wantsUrl(call)) return trusted(delivered.url);
  // A `url` is not fetched yet, but these fits give the box's size whatever it holds.
  const isExact = resize && !resize.noEnlarge && ["FIT_COVER", "FIT_PAD", "FIT_STRETCH"].includes(resize.fit);
  const { width, height } = !delivered.width && isExact ? resize : delivered;
  return singleImgTag(call, { url: delivered.url, width, height }, alt);
}

/** `size="400x300"` stands for a width and a height. */
function resizeOf(call: Call): Resize | undefined {
  const [wide, high, ...more] = (call.string("size")?.trim() ?? "").split("x");
  if (more.length) throw fault('size must be like "400x300", "400" or "x300"');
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
  if (stray) throw fault(`${stray} needs a width, a height or a size`);
  return undefined;
}
