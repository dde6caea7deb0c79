// The slow part of an object's work, which is done outside any transaction.

import { DeliverRequest } from "#gen/image_cache.js";
import type { Mirror, MirrorError } from "#gen/image_mirrors.js";
import { invalidField, PlinthError, quote } from "../../../api/errors.js";
import type { Size } from "../../../graphics/raster/raster.js";
import { mapSeries } from "../../../lib/concurrency/map-series.js";
import { digest } from "../../../lib/digest.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { parseUrl } from "../../../platform/fetch/urls.js";
import { type Fields, member, type ObjectRow, soleValue } from "../../object-store/index.js";
import { clears, retryMs, toMirrorError } from "./errors.js";
import type { DueItem, FieldState } from "./items.js";
import type { Target } from "./plan.js";
import type { RunOptions } from "./runs.js";
import type { MirrorSources } from "./sources.js";
import { isCancellation, type TimeSlice } from "./time-slice.js";

/** The planned change of one field. With neither `written` nor `clear`, the field stays as it is. */
export interface FieldUpdate extends Pick<FieldState, "source" | "found" | "failures" | "written"> {
  target: Target;
  clear?: boolean;
  holds: string[];
  error?: MirrorError | undefined;
  retryTime?: number | undefined;
}

export interface PreparedItem {
  item: DueItem;
  updates: FieldUpdate[];
}

export const isEmpty = (value: unknown) => value == null || (typeof value === "string" && !value.trim());
export const digestOfValue = (value: unknown) => digest(canonicalJson(value ?? null)).toString("base64");

export function sourceOf({ sources }: Target, path: string, fields: Fields) {
  const values = sources.map(({ label, field }) => ({ label, value: soleValue({ path, fields } as ObjectRow, field) }));
  return values.find(({ value }) => !isEmpty(value));
}

export async function prepare(
  slice: TimeSlice,
  sources: MirrorSources,
  item: DueItem,
  run: RunOptions | undefined,
): Promise<PreparedItem> {
  const { mirror, targets } = slice.plan;
  const object = item.object ?? {};
  const fetched = new Map<string, ReturnType<MirrorSources["get"]>>();

  async function planUpdate(target: Target): Promise<FieldUpdate> {
    const given = sourceOf(target, item.path, object);
    const source = digestOfValue(given?.value);
    const before = item.fields.find(({ name }) => name === target.name);
    const found = before?.source === source ? before.found : digestOfValue(member(object, target.name));
    const update: FieldUpdate = { target, source, found, holds: [] };
    if (!given) return { ...update, clear: true };
    let url: URL;
    try {
      url = urlOf(mirror, given.value, given.label);
    } catch (error) {
      const failure = toMirrorError(error, slice.log);
      return { ...update, error: failure, clear: clears(mirror, failure) };
    }

    const answer = fetched.get(url.href) ?? sources.get(url, given.label, item.due_time, run);
    fetched.set(url.href, answer);
    const { key, copy, failure, checkTime } = await answer;
    // After a failure the image stays held only if the object still shows it.
    update.holds = copy?.picture && !failure ? [key, copy.picture.imageId] : [key];
    const refusal = copy?.refusal ?? tooSmall(slice, copy?.picture, given.label);
    update.error = failure?.fault ?? refusal;
    update.retryTime = failure?.retryMs && checkTime.getTime() + failure.retryMs;
    if (update.error && clears(mirror, update.error)) return { ...update, clear: true };
    if (!copy?.picture || refusal) return update;
    // A failure must not bring back what an earlier one cleared.
    if (failure && before?.source === source && !before.written) return update;
    try {
      return { ...update, written: await deliver(slice, target, copy.picture.imageId, before, run) };
    } catch (error) {
      if (isCancellation(slice, error)) throw error;
      const mirrorError = toMirrorError(error, slice.log);
      const failures = (before?.source === source ? (before.failures ?? 0) : 0) + 1;
      const wait = mirrorError.temporary ? retryMs(failures) : undefined;
      const retryTime = wait ? item.now.getTime() + wait : update.retryTime;
      return { ...update, error: mirrorError, failures, retryTime };
    }
  }
  return { item, updates: await mapSeries(targets, planUpdate) };
}

function urlOf({ baseUrl }: Mirror, value: unknown, field: string): URL {
  if (typeof value !== "string") throw invalidField(field, `must be a URL, not ${quote(value)}`);
  const text = value.trim();
  return parseUrl(baseUrl && URL.canParse(text, baseUrl) ? new URL(text, baseUrl).href : text, field);
}

function tooSmall({ plan, log }: TimeSlice, image: Size | undefined, field: string): MirrorError | undefined {
  if (!image) return undefined;
  const { minWidth = 0, minHeight = 0 } = plan.mirror;
  const { width, height } = image;
  if (width > 1 && height > 1 && (width >= minWidth || height >= minHeight)) return undefined;
  const message = `the image at ${field} is too small: ${width}x${height}, where the minimum is ${minWidth}x${minHeight}`;
  return toMirrorError(new PlinthError("IMAGE_UNREADABLE", message), log);
}

async function deliver(
  { deliveries, results, endpoints, checks, owner, plan }: TimeSlice,
  { steps, output }: Target,
  imageId: string,
  before: FieldState | undefined,
  run: RunOptions | undefined,
): Promise<FieldState["written"]> {
  const specDigest = digestOfValue([imageId, steps, output, endpoints.publicUrl()]);
  if (before?.written?.recipe === specDigest && !run?.forceScale) return before.written;
  const request = DeliverRequest.create({ source: { kind: { $case: "imageId", value: imageId } }, steps, output });
  const { url } = await checks.run(plan.siteId, () => deliveries.deliver(request, owner), owner.signal);
  if (run?.forceScale) await results.purgeSpec(await deliveries.specAt(url, plan.siteId));
  return { url, imageId, recipe: specDigest };
}
