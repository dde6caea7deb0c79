// An option that is ignored fails silently: with `eTag` for `etag`, a write would be unguarded. So each is checked.
import { invalidField } from "./error.js";

/**
 * The options of any call. A helper takes out its own options, and passes the rest on to the call, which checks them.
 */
export const CALL_OPTIONS = ["signal", "timeoutMs", "retries", "metadata", "onHeader", "onTrailer"];

/** Throws if `options` has a key that is not in `known`. A helper that has taken out all its options passes the rest. */
export function checkOptions(options: object, known: readonly string[] = []): void {
  if (typeof options === "string") throw invalidField("options", "must be an object, not a string");
  for (const name of Object.keys(options)) if (!known.includes(name)) throw invalidField(name, "is not a known option");
}

/** Throws if one of these options of `connect` is set. `problem` continues a sentence that starts with its name. */
export function refuseOptions(options: object, problem: string): void {
  for (const [name, value] of Object.entries(options))
    if (value !== undefined) throw new TypeError(`${name} ${problem}`);
}
