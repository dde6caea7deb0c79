// Validates a mirror's definition on its own. definitions.ts checks it against the site's other mirrors.
import { DeliverRequest } from "#gen/image_cache.js";
import type { Mirror } from "#gen/image_mirrors.js";
import { Step } from "#gen/image_steps.js";
import type { Duration } from "#google/protobuf/duration.js";
import { milliseconds } from "../../../api/duration.js";
import { checkIdentifier, checkRange, invalidField, PlinthError, quote, required } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { callersHeaders } from "../../../platform/fetch/request-headers.js";
import { parseUrl } from "../../../platform/fetch/urls.js";
import type { TaskOwner } from "../../../platform/workers/site-tasks.js";
import { referencesIn } from "../../assets/index.js";
import { parseOwnField, parsePath } from "../../object-store/index.js";
import type { ImageCacheHost } from "../host.js";
import { type Target, targetsOf } from "./plan.js";

const DAY = 86_400;
const YEAR = 366 * DAY;
const MAX_ORIGINS = 100;
const TRIAL_IMAGES = [
  { width: 1000, height: 1000, channels: 3 },
  { width: 4000, height: 3000, channels: 4 },
  { width: 60, height: 80, channels: 3 },
];

/** Validates a mirror, and returns it with its defaults filled in. */
export function checkMirror(given: Mirror, limits: Limits): Mirror {
  checkIdentifier(given.name, "mirror.name");
  parsePath(given.collection, "mirror.collection", limits, { kind: "collection", pattern: true });
  required(given.sourceField, "mirror.source_field");
  const count = given.thumbnails.length + (given.image ? 1 : 0);
  if (!count) throw invalidField("mirror.image", "is required unless there are thumbnails");
  checkLimit(limits, "variants", count, "the number of the mirror's image and thumbnails");
  for (const target of targetsOf(given)) checkFields(target);
  checkSeconds(given.minPeriod, "min_period", 0, YEAR);
  checkSeconds(given.originDelay, "origin_delay", 0, 60);
  checkSeconds(given.runEvery, "run_every", 1, YEAR);
  checkSeconds(given.keepUnusedFor, "keep_unused_for", 0, YEAR);
  if (given.baseUrl) parseUrlWithoutLogin(given.baseUrl, "mirror.base_url");
  const half = () => [Step.create({ kind: { $case: "resize", value: { geometry: "50%" } } })];
  return {
    ...given,
    thumbnails: given.thumbnails.map((one) => (one.steps.length ? one : { ...one, steps: half() })),
    minWidth: checkRange(given.minWidth ?? 10, "mirror.min_width", 0, limits.side_pixels),
    minHeight: checkRange(given.minHeight ?? 10, "mirror.min_height", 0, limits.side_pixels),
    credentialOrigins: checkCredentials(given),
    maxOriginConnections: checkRange(given.maxOriginConnections || 4, "mirror.max_origin_connections", 1, 16),
    keepUnusedFor: given.keepUnusedFor ?? { seconds: 7 * DAY, nanos: 0 },
  };
}

function checkFields({ urlField, name, label, sources }: Target): void {
  const where = `${label}.url_field`;
  if (parseOwnField(urlField, where).names.length !== 1 || name === "__proto__")
    throw invalidField(where, `must be a top-level field, not ${quote(urlField)}`);
  const time = sources.find(({ field }) => field.builtIn && field.builtIn !== "#id");
  const owner = time === sources.at(-1) ? "mirror" : label;
  if (time) throw invalidField(`${owner}.source_field`, `must hold a URL, unlike ${quote(time.label)}`);
}

function checkSeconds(duration: Duration | undefined, field: string, min: number, max: number): void {
  if (duration) checkRange(milliseconds(duration) / 1000, `mirror.${field}`, min, max);
}

function parseUrlWithoutLogin(text: string, field: string): URL {
  const url = parseUrl(text, field);
  if (url.username || url.password)
    throw invalidField(field, "must have no user or password; put them in mirror.fetch");
  return url;
}

/** Whoever can write a source field chooses the origin, so credentials are sent only to the listed origins. */
function checkCredentials({ fetch, credentialOrigins }: Mirror): string[] {
  const field = "mirror.credential_origins";
  const { cookie, authorization } = callersHeaders(new URL("https://example.com"), fetch, "mirror.fetch");
  if ((cookie || authorization) && !credentialOrigins.length)
    throw invalidField(field, "must name the origins that may get the user, password and cookies");
  if (credentialOrigins.length > MAX_ORIGINS)
    throw invalidField(field, `must have at most ${MAX_ORIGINS} origins, not ${credentialOrigins.length}`);
  return credentialOrigins.map((text, at) => {
    const { origin, href } = parseUrlWithoutLogin(text, `${field}[${at}]`);
    if (href !== `${origin}/`) throw invalidField(`${field}[${at}]`, `must have no path, unlike ${quote(text)}`);
    return origin;
  });
}

/** Checks a target's steps. Images that they hold as bytes are stored, and replaced by their ids. */
export async function checkTarget(
  target: Target,
  { deliveries, intake }: ImageCacheHost,
  owner: TaskOwner,
): Promise<void> {
  await tryTarget(target, deliveries, owner);
  // The trial stored only the images of the steps that it ran.
  for (const { source } of referencesIn(target.steps).sources)
    if (source.kind?.$case === "data" || source.kind?.$case === "raw")
      source.kind = { $case: "imageId", value: await intake.storeInline(source, owner) };
}

/** Refuses steps that fail in the same way on all trial images. Any other failure is reported for its object. */
async function tryTarget(target: Target, deliveries: ImageCacheHost["deliveries"], owner: TaskOwner): Promise<void> {
  // What follows a trim depends on the pixels.
  const trim = target.steps.findIndex((step) => referencesIn(step).trims);
  const steps = trim < 0 ? target.steps : target.steps.slice(0, trim);
  let failure: PlinthError | undefined;
  for (const value of TRIAL_IMAGES) {
    const blank = DeliverRequest.create({ source: { kind: { $case: "blank", value } } });
    try {
      await deliveries.deliver({ ...blank, steps, output: target.output }, owner);
      return;
    } catch (error) {
      if (!(error instanceof PlinthError) || error.retryAfterMs !== undefined) throw error;
      if (failure && failure.message !== error.message) return;
      failure = error;
    }
  }
  if (!failure) return;
  const { reason, message, metadata } = failure;
  const field = metadata.field && { field: `${target.label}.${metadata.field}` };
  throw new PlinthError(reason, `${target.label}: ${message}`, { ...metadata, ...field });
}
