import { PlinthError } from "./errors.js";

const MiB = 2 ** 20;

/** Each limit is set by PLINTH_MAX_ and its name in capitals. `max` is the highest setting that the code supports. */
export const LIMITS = {
  file_message_bytes: { default: 32 * MiB, max: 1024 * MiB },
  stream_bytes: { default: 256 * MiB, max: 2000 * MiB },
  message_bytes: { default: 8 * MiB, max: 1024 * MiB },
  // The default is enough for any one object, as a JSON value takes at least two bytes.
  message_values: { default: 600_000 },
  upload_seconds: { default: 60, max: 86_400 },
  json_depth: { default: 32, max: 100 },
  object_bytes: { default: MiB, max: 128 * MiB },
  page_size: { default: 1000 },
  path_depth: { default: 16, max: 100 },
  batch_objects: { default: 1000 },
  batch_bytes: { default: 32 * MiB, max: 256 * MiB },
  held_import_bytes: { default: 256 * MiB, max: 1024 * MiB },
  request_record_bytes: { default: 2048 * MiB },
  filter_conditions: { default: 200, max: 2000 },
  filter_depth: { default: 16, max: 40 },
  filter_values: { default: 10_000 },
  expand_depth: { default: 4, max: 16 },
  expanded_fields: { default: 20, max: 200 },
  included_objects: { default: 5000 },
  expanded_bytes: { default: 3 * MiB, max: 256 * MiB },
  sort_fields: { default: 8, max: 32 },
  query_characters: { default: 512, max: 512 },
  definitions: { default: 1000 },
  named_fields: { default: 200 },
  definition_indexes: { default: 32 },
  synonym_terms: { default: 5000 },
  session_bytes: { default: 64 * 1024, max: MiB },
  user_types: { default: 100 },
  user_passkeys: { default: 50, max: 500 },
  bcrypt_cost: { default: 15, max: 20 },
  argon2_kilobytes: { default: 256 * 1024 },
  argon2_passes: { default: 10 },
  pbkdf2_iterations: { default: 5_000_000, max: 100_000_000 },
  phpass_rounds: { default: 2 ** 17 },
  scrypt_kilobytes: { default: 256 * 1024 },
  scrypt_parallelism: { default: 10 },
  content_bytes: { default: 4 * MiB, max: 64 * MiB },
  content_import_bytes: { default: 1024 * MiB },
  template_bytes: { default: MiB, max: 8 * MiB },
  templates: { default: 10_000 },
  site_template_bytes: { default: 64 * MiB, max: 512 * MiB },
  render_depth: { default: 64, max: 500 },
  render_bytes: { default: 16 * MiB, max: 128 * MiB },
  render_seconds: { default: 5, max: 3600 },
  mail_bytes: { default: 10 * MiB, max: 64 * MiB },
  mail_recipients: { default: 100, max: 1000 },
  mail_attachments: { default: 100, max: 1000 },
  queued_mail: { default: 10_000 },
  queued_mail_bytes: { default: 1024 * MiB },
  source_pixels: { default: 200_000_000, max: 500_000_000 },
  magick_pixels: { default: 50_000_000, max: 100_000_000 },
  result_pixels: { default: 100_000_000, max: 500_000_000 },
  webp_avif_pixels: { default: 50_000_000 },
  gif_pixels: { default: 25_000_000 },
  side_pixels: { default: 32_767, max: 32_767 },
  steps: { default: 1000 },
  source_depth: { default: 8, max: 16 },
  frames: { default: 10_000, max: 65_535 },
  shape_points: { default: 100_000 },
  read_samples: { default: 2_000_000, max: 100_000_000 },
  variants: { default: 32 },
  job_seconds: { default: 30, max: 86_400 },
  fetch_seconds: { default: 30, max: 3600 },
  spool_run_seconds: { default: 300, max: 86_400 },
  fetch_redirects: { default: 5, max: 20 },
  named_images: { default: 100 },
  delivery_bytes: { default: MiB, max: 32 * MiB },
  text_characters: { default: 1_000_000, max: 10_000_000 },
  text_lines: { default: 100_000 },
  text_spans: { default: 10_000 },
  font_bytes: { default: 32 * MiB, max: 128 * MiB },
  // A Chinese, Japanese or Korean web font has about 125 files for each of its nine weights.
  fonts: { default: 2000, max: 10_000 },
  mirrors: { default: 100, max: 1000 },
  spools: { default: 1000 },
} satisfies Record<string, { default: number; max?: number }>;

export type LimitName = keyof typeof LIMITS;
export type Limits = Record<LimitName, number>;

/** `what` names the thing measured, such as "the number of steps". */
export function limitExceeded(limit: string, maximum: number, actual: number, what: string): PlinthError {
  const metadata = { limit, maximum: String(maximum), actual: String(actual) };
  return new PlinthError("LIMIT_EXCEEDED", `${what} is ${actual}; the limit ${limit} is ${maximum}`, metadata);
}

export function checkLimit(limits: Limits, limit: LimitName, actual: number, what: string): void {
  if (actual > limits[limit]) throw limitExceeded(limit, limits[limit], actual, what);
}

export function timeLimitExceeded(limit: LimitName, seconds: number, what: string): PlinthError {
  const metadata = { limit, maximum: String(seconds), actual: String(seconds) };
  return new PlinthError("LIMIT_EXCEEDED", `${what} was stopped after ${seconds} s, the limit ${limit}`, metadata);
}
