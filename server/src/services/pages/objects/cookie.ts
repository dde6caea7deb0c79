import { quote } from "../../../api/errors.js";
import { invalidTag } from "../errors.js";
import type { Call, PageObject } from "../run/call.js";
import { isToken, MAX_HEADER_LENGTH } from "../run/reply.js";
import { fromVisitor, outside } from "../text/text.js";
import { refuseIfEscaping, shortString } from "./helpers/arguments.js";

const SECONDS: Record<string, number> = { "": 1, s: 1, m: 60, h: 3600, d: 86_400, M: 30 * 86_400, y: 365 * 86_400 };

export const cookie: PageObject = (call) => {
  const { render } = call;
  if (call.args.has("value")) {
    setCookie(call);
    return [];
  }
  // An empty name, such as a setting that is missing, is that of no cookie.
  call.required("name", call.args.get("name"));
  const name = call.trusted("name") as string;
  const value = call.isOn("received") ? render.visitor.read().cookies.get(name) : render.cookie(name);
  return value === undefined ? (call.args.get("default") ?? outside("")) : fromVisitor(value);
};
cookie.usage = { prefixes: [] };

function setCookie(call: Call): void {
  if (call.string("name") === "" && !call.scope.escapes) return;
  const name = call.required("name", call.trusted("name"));
  if (!isToken(name)) throw invalidTag(`${quote(name)} cannot be a cookie's name`);
  const value = shortString(call, "value", MAX_HEADER_LENGTH) ?? "";
  const attribute = (argument: string, label: string, fallback?: string) => {
    const input = call.trusted(argument) || fallback;
    if (input?.includes(";")) throw invalidTag(`${argument} cannot hold ";"`);
    return input && `${label}=${input}`;
  };
  if (!/^(strict|lax|none|)$/i.test(call.trusted("samesite") ?? ""))
    refuseIfEscaping(call, "samesite", "Strict, Lax or None");
  const expiry = expiryOf(call.trusted("expires"));
  const header = [
    `${name}=${encodeURIComponent(value.toWellFormed())}`,
    attribute("path", "Path", "/"),
    attribute("domain", "Domain"),
    expiry && `Expires=${expiry.toUTCString()}`,
    call.isOn("secure") && "Secure",
    call.isOn("httponly") && "HttpOnly",
    attribute("samesite", "SameSite"),
  ];
  call.render.reply.setCookie(
    name,
    expiry && expiry.getTime() <= Date.now() ? undefined : value,
    header.filter(Boolean).join("; "),
  );
}

/** Parses "now", an offset such as "+30m" or "-1d", seconds since 1970, or a date. */
function expiryOf(text: string | undefined): Date | undefined {
  if (!text) return undefined;
  const [, amount, unit = ""] = /^([+-]?[\d.]{1,12})([smhdMy]?)$/.exec(text === "now" ? "+0" : text) ?? [];
  let date = new Date(text);
  if (/^\d+$/.test(text)) date = new Date(Number(text) * 1000);
  else if (amount) date = new Date(Date.now() + Number(amount) * (SECONDS[unit] as number) * 1000);
  if (Number.isNaN(date.getTime()))
    throw invalidTag(`expires must be like "+30m", "+1y", "now" or a date, not ${quote(text)}`);
  return date;
}
