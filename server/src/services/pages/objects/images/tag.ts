// The Image and TextImage objects share these readers of arguments and this `<img>` markup.
import type { DeliverResponse } from "#gen/image_cache.js";
import { ImageFormat, ImageOutput } from "#gen/image_files.js";
import { quote } from "../../../../api/errors.js";
import { escapeHtml } from "../../../../lib/text/escape-html.js";
import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import { markup, type Text } from "../../text/text.js";
import { shortString } from "../helpers/arguments.js";

const MAX_NUMBER = 1_000_000;
const MAX_ATTRIBUTE_LENGTH = 2000;

export function parseNumber(name: string, text: string, isWhole = true): number {
  if ((isWhole ? /^\d+$/ : /^\d+(\.\d+)?$/).test(text) && Number(text) <= MAX_NUMBER) return Number(text);
  throw invalidTag(`${name} must be a ${isWhole ? "whole " : ""}number from 0 to ${MAX_NUMBER}, not ${quote(text)}`);
}

/** Returns 0 if the argument is missing or empty. */
export const numberOf = (call: Call, name: string, isWhole = true): number =>
  parseNumber(name, call.string(name)?.trim() || "0", isWhole);

/** Returns the enum member that an argument names, such as GRAVITY_TOP_LEFT for "top-left". */
export function choiceOf<Name extends string>(
  call: Call,
  name: string,
  members: Record<string, Name>,
  prefix: string,
): Name {
  const input = call.trusted(name)?.trim().toLowerCase();
  if (!input) return `${prefix}UNSPECIFIED` as Name;
  const known = Object.values(members).filter((member) => member.startsWith(prefix) && !member.endsWith("UNSPECIFIED"));
  const spellings = known.map((member) => member.slice(prefix.length).toLowerCase().replaceAll("_", "-"));
  const chosen = known[spellings.indexOf(input)];
  if (!chosen) throw invalidTag(`${name} must be one of ${spellings.join(", ")}, not ${quote(input)}`);
  return chosen;
}

export const outputOf = (call: Call): ImageOutput =>
  ImageOutput.create({
    format: choiceOf(call, "format", ImageFormat, "IMAGE_FORMAT_"),
    quality: numberOf(call, "quality"),
  });

export const MODES = { img: false, url: true };

export const wantsUrl = (call: Call): boolean => call.mode(MODES, "img");

export const attributeOf = (call: Call, name: string): string | undefined =>
  shortString(call, name, MAX_ATTRIBUTE_LENGTH);

/** Requests an image once, however often a page shows it. The request is the key, as each method's has other fields. */
export function requestOnce<Request, Response>(
  { render }: Call,
  request: Request,
  send: (request: Request) => Promise<Response>,
): Promise<Response> {
  const key = JSON.stringify(request);
  return render.once(key, async () => {
    const response = await send(request);
    render.hold(key.length + JSON.stringify(response).length);
    return response;
  });
}

const formatAttributes = (attributes: Record<string, string | number | undefined>) =>
  Object.entries(attributes).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}="${escapeHtml(String(value))}"`,
  );

/** `attributes` are escaped already. */
export const imgTag = (call: Call, ...attributes: string[]): Text =>
  markup(`<img ${[...attributes, ...formatAttributes({ class: attributeOf(call, "class") || undefined })].join(" ")}>`);

/** A width or a height of 0 is unknown, and is left out. */
export function singleImgTag(call: Call, { url, width, height }: DeliverResponse, alt: string): Text {
  const loading = call.isOn("eager") ? "eager" : "lazy";
  const size = { width: width || undefined, height: height || undefined };
  return imgTag(call, ...formatAttributes({ src: url, ...size, alt, loading, decoding: "async" }));
}
