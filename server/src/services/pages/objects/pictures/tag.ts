// What Image and TextImage share.
import type { DeliverResponse } from "#gen/image_cache.js";
import { ImageFormat, ImageOutput } from "#gen/image_files.js";
import { quote } from "../../../../api/errors.js";
import { escapeHtml } from "../../../../lib/text/escape-html.js";
import { fault } from "../../faults.js";
import type { Call } from "../../run/call.js";
import { markup, type Text } from "../../text/text.js";
import { shortString } from "../parts/arguments.js";

const LARGEST_NUMBER = 1_000_000;
const LONGEST_ATTRIBUTE = 2000;

export function parseNumber(name: string, text: string, isWhole = true): number {
  if ((isWhole ? /^\d+$/ : /^\d+(\.\d+)?$/).test(text) && Number(text) <= LARGEST_NUMBER) return Number(text);
  throw fault(`${name} must be a ${isWhole ? "whole " : ""}number from 0 to ${LARGEST_NUMBER}, not ${quote(text)}`);
}

/** 0 if it is missing or empty. */
export const numberOf = (call: Call, name: string, isWhole = true): number =>
  parseNumber(name, call.string(name)?.trim() || "0", isWhole);

/** The member of one of the API's enums that an argument names, such as "top-left" for GRAVITY_TOP_LEFT. */
export function choiceOf<Name extends string>(
  call: Call,
  name: string,
  members: Record<string, Name>,
  prefix: string,
): Name {
  const given = call.own(name)?.trim().toLowerCase();
  if (!given) return `${prefix}UNSPECIFIED` as Name;
  const known = Object.values(members).filter((member) => member.startsWith(prefix) && !member.endsWith("UNSPECIFIED"));
  const spellings = known.map((member) => member.slice(prefix.length).toLowerCase().replaceAll("_", "-"));
  const chosen = known[spellings.indexOf(given)];
  if (!chosen) throw fault(`${name} must be one of ${spellings.join(", ")}, not ${quote(given)}`);
  return chosen;
}

export const outputOf = (call: Call): ImageOutput =>
  ImageOutput.create({
    format: choiceOf(call, "format", ImageFormat, "IMAGE_FORMAT_"),
    quality: numberOf(call, "quality"),
  });

export const wantsUrl = (call: Call): boolean => call.mode({ img: false, url: true }, "img");

export const attributeOf = (call: Call, name: string): string | undefined => shortString(call, name, LONGEST_ATTRIBUTE);

/** A picture that a page shows many times is asked for once. The requests of different methods have different fields. */
export function askOnce<Request, Answer>(
  { render }: Call,
  request: Request,
  ask: (request: Request) => Promise<Answer>,
): Promise<Answer> {
  const key = JSON.stringify(request);
  return render.once(key, async () => {
    const answer = await ask(request);
    render.hold(key.length + JSON.stringify(answer).length);
    return answer;
  });
}

const formatAttributes = (attributes: Record<string, string | number | undefined>) =>
  Object.entries(attributes).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}="${escapeHtml(String(value))}"`,
  );

/** `attributes` are escaped already. */
export const imgTag = (call: Call, ...attributes: string[]): Text =>
  markup(`<img ${[...attributes, ...formatAttributes({ class: attributeOf(call, "class") || undefined })].join(" ")}>`);

/** A size of 0 is not known. */
export function singleImgTag(call: Call, { url, width, height }: DeliverResponse, alt: string): Text {
  const loading = call.isOn("eager") ? "eager" : "lazy";
  const size = { width: width || undefined, height: height || undefined };
  return imgTag(call, ...formatAttributes({ src: url, ...size, alt, loading, decoding: "async" }));
}
