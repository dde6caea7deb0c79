import { posix } from "node:path";
import type { Call, PageObject } from "../run/call.js";
import { fromJson, textOf } from "../run/clipboard.js";
import { outside, type Text, trusted } from "../text/text.js";
import { pagePath, pageUrl, topOf } from "./helpers/addresses.js";
import { decimalNumber } from "./helpers/arguments.js";
import { flagged } from "./helpers/pieces.js";
import { passQuery } from "./helpers/query-params.js";
import { timeRange } from "./helpers/time-range.js";

/** A parcel's tracking number is appended to its carrier's URL. */
const CARRIERS = new Map([
  ["usps", "https://tools.usps.com/go/TrackConfirmAction.action?tRef=fullpage&tLc=1&tLabels="],
  ["ups", "http://wwwapps.ups.com/etracking/tracking.cgi?tracknum="],
  ["fedex", "https://www.fedex.com/apps/fedextrack/?action=track&tracknumbers="],
  ["dhl", "https://www.dhl.com/us-en/home/tracking.html?tracking-id="],
]);

const MODES: Record<string, PageObject> = {
  "base-url": (call) => topOf(call),
  "config-param": configParam,
  "current-url": pageUrl,
  "number-ordinal-suffix": ordinalSuffix,
  "pass-cgi-params": passQuery,
  "select-time-range": timeRange,
  "show-pagedesc": pageDescription,
  "tracking-url": trackingUrl,
};

export const utility: PageObject = (call) => call.mode(MODES)(call);
utility.usage = { modes: MODES };

async function configParam(call: Call): Promise<Text> {
  const value = await call.render.setting(call.required("name", call.path("name")));
  return textOf(fromJson(value, trusted)) ?? call.args.get("default") ?? [];
}

function ordinalSuffix(call: Call): Text {
  const lastTwo = Math.abs(Math.trunc(decimalNumber(call, "number"))) % 100;
  return trusted((lastTwo < 11 || lastTwo > 13 ? ["th", "st", "nd", "rd"][lastTwo % 10] : undefined) ?? "th");
}

/** A caller that maps addresses to pages can say more, as `pagedesc` in the request's data. */
async function pageDescription(call: Call): Promise<Text> {
  const name = call.path("name") || "fullpath";
  const input = textOf(call.render.clipboard.get(`pagedesc/${name}`));
  if (input) return input;
  if (name === "path" || name === "fullpath") return outside(await pagePath(call.render));
  if (name === "prefix") return outside(posix.dirname(`${await pagePath(call.render)}x`).replace(/^\/$/, ""));
  return trusted(name === "type" ? "xaoweb" : name === "objname" ? "Page" : "");
}

/** Carriers change their addresses, so the config's tracking_urls come first. */
async function trackingUrl(call: Call): Promise<Text> {
  const carrier = call.string("carrier")?.toLowerCase() ?? "";
  const configured = /^[\w-]{1,100}$/.test(carrier) && (await call.render.setting(`tracking_urls/${carrier}`));
  const start = typeof configured === "string" ? configured : CARRIERS.get(carrier);
  return start ? [...trusted(start), ...(await flagged(call, call.args.get("tracknum") ?? [], "q"))] : [];
}
