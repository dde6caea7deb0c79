// The slow part of an object's work, which is done outside any transaction.
import { DeliverRequest } from "#gen/image_cache.js";
import type { Mirror, MirrorError } from "#gen/image_mirrors.js";
import { invalidField, PlinthError, quote } from "../../../api/errors.js";
import { mapSeries } from "../../../lib/concurrency/map-series.js";
import { digest } from "../../../lib/digest.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { parseUrl } from "../../../platform/fetch/urls.js";
import { type Fields, member, type ObjectRow, soleValue } from "../../object-store/index.js";
import type { Copy } from "./download.js";
import { clears, retryMs, toFault } from "./faults.js";
import type { DueItem, FieldState } from "./items.js";
import type { Target } from "./plan.js";
import type { RunOptions } from "./runs.js";
import { isStop, type Shift } from "./shift.js";
import type { Sources } from "./sources.js";

/** What should become of one field. With neither `written` nor `clear`, it stays. */
export interface Wish extends Pick<FieldState, "source" | "found" | "failures" | "written"> {
  target: Target;
  clear?: boolean;
  holds: string[];
  fault?: MirrorError | undefined;
  retryTime?: number | undefined;
}

export interface Prepared {
  item: DueItem;
  wishes: Wish[];
}

export const isEmpty = (value: unknown) => value == null || (typeof value === "string" && !value.trim());
export const digestOfValue = (value: unknown) => digest(canonicalJson(value ?? null)).toString("base64");

export function sourceOf({ sources }: Target, path: string, fields: Fields) {
  const values = sources.map(({ label, field }) => ({ label, value: soleValue({ path, fields } as ObjectRow, field) }));
  return values.find(({ value }) => !isEmpty(value));
}

export async function prepare(
  shift: Shift,
  sources: Sources,
  item: DueItem,
  run: RunOptions | undefined,
): Promise<Prepared> {
  const { mirror, targets } = shift.plan;
  const object = item.object ?? {};
  const fetched = new Map<string, ReturnType<Sources["get"]>>();

  async function wishFor(target: Target): Promise<Wish> {
    const given = sourceOf(target, item.path, object);
    const source = digestOfValue(given?.value);
    const before = item.fields.find(({ name }) => name === target.name);
    const found = before?.source === source ? before.found : digestOfValue(member(object, target.name));
    const wish: Wish = { target, source, found, holds: [] };
    if (!given) return { ...wish, clear: true };
    let url: URL;
    try {
      url = urlOf(mirror, given.value, given.label);
    } catch (error) {
      const fault = toFault(error, shift.log);
      return { ...wish, fault, clear: clears(mirror, fault) };
    }

    const answer = fetched.get(url.href) ?? sources.get(url, given.label, item.due_time, run);
    fetched.set(url.href, answer);
    const { key, copy, failure, checkTime } = await answer;
    // After a failure the picture is kept only if the object shows it.
    wish.holds = copy?.picture && !failure ? [key, copy.picture.imageId] : [key];
    const refusal = copy?.refusal ?? tooSmall(shift, copy?.picture, given.label);
    wish.fault = failure?.fault ?? refusal;
    wish.retryTime = failure?.retryMs && checkTime.getTime() + failure.retryMs;
    if (wish.fault && clears(mirror, wish.fault)) return { ...wish, clear: true };
    if (!copy?.picture || refusal) return wish;
    // A failure must not bring back what an earlier one cleared.
    if (failure && before?.source === source && !before.written) return wish;
    try {
      return { ...wish, written: await deliver(shift, target, copy.picture.imageId, before, run) };
    } catch (error) {
      if (isStop(shift, error)) throw error;
      const fault = toFault(error, shift.log);
      const failures = (before?.source === source ? (before.failures ?? 0) : 0) + 1;
      const wait = fault.temporary ? retryMs(failures) : undefined;
      return { ...wish, fault, failures, retryTime: wait ? item.now.getTime() + wait : wish.retryTime };
    }
  }
  return { item, wishes: await mapSeries(targets, wishFor) };
}

function urlOf({ baseUrl }: Mirror, value: unknown, field: string): URL {
  if (typeof value !== "string") throw invalidField(field, `must be a URL, not ${quote(value)}`);
  const text = value.trim();
  return parseUrl(baseUrl && URL.canParse(text, baseUrl) ? new URL(text, baseUrl).href : text, field);
}

function tooSmall({ plan, log }: Shift, picture: Copy["picture"], field: string): MirrorError | undefined {
  if (!picture) return undefined;
  const { minWidth = 0, minHeight = 0 } = plan.mirror;
  const { width, height } = picture;
  if (width > 1 && height > 1 && (width >= minWidth || height >= minHeight)) return undefined;
  const message = `the picture at ${field} is too small: ${width}x${height}, where the least is ${minWidth}x${minHeight}`;
  return toFault(new PlinthError("IMAGE_UNREADABLE", message), log);
}

async function deliver(
  { deliveries, results, endpoints, checks, owner, plan }: Shift,
  { steps, output }: Target,
  imageId: string,
  before: FieldState | undefined,
  run: RunOptions | undefined,
): Promise<FieldState["written"]> {
  const recipe = digestOfValue([imageId, steps, output, endpoints.publicUrl()]);
  if (before?.written?.recipe === recipe && !run?.forceScale) return before.written;
  const request = DeliverRequest.create({ source: { kind: { $case: "imageId", value: imageId } }, steps, output });
  const { url } = await checks.run(plan.siteId, () => deliveries.deliver(request, owner), owner.signal);
  if (run?.forceScale) await results.purgeSpec(await deliveries.specAt(url, plan.siteId));
  return { url, imageId, recipe };
}
