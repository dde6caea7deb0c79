import type { PutSpoolRequest, Spool, SpoolCounters, SpoolSource } from "#gen/image_spools.js";
import { quote } from "../../../api/errors.js";
import { checkReplacement, droppedFields, droppedKeys } from "../../../api/replacing.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { checkSecretsKept, secretNames } from "../dropped-secrets.js";
import type { SpoolDefinition } from "./definition.js";

interface StoredSpool {
  definition: SpoolDefinition;
  counters: SpoolCounters | undefined;
  etag: string;
  /** Whether the request has a dictionary with other words. */
  wordsChange: boolean;
  /** The stored words that the request's dictionary lacks. */
  droppedWords: string[];
}

/** Throws if `next`, which is the request's spool with its defaults, may not replace `stored`. */
export function checkSpoolReplacement(
  stored: StoredSpool | undefined,
  next: SpoolDefinition,
  request: PutSpoolRequest,
): void {
  const identity = { kind: "spool", name: next.name, etag: stored?.etag };
  const isUnchanged =
    stored !== undefined &&
    !stored.wordsChange &&
    canonicalJson(stored.definition) === canonicalJson(next) &&
    (!request.counters || canonicalJson(stored.counters) === canonicalJson(request.counters));
  checkReplacement({ ...identity, isUnchanged, dropped: stored ? droppedParts(stored, next, request) : [] }, request);
  if (stored && !request.replace)
    checkSecretsKept("spool", next.name, secretsOf(stored.definition.source), secretsOf(next.source));
}

function droppedParts(
  { definition, counters, droppedWords }: StoredSpool,
  next: SpoolDefinition,
  request: PutSpoolRequest,
): string[] {
  const [before, given, after] = [definition, request.spool, next].map((one) => one && comparable(one));
  return [
    ...droppedFields(before, given, after, ["consume", "minWidth", "minHeight"]),
    ...droppedKeys(definition.source.headers, next.source.headers, "source.headers."),
    ...(request.counters ? droppedFields({ counters }, { counters: request.counters }) : []),
    ...droppedWords.map((word) => `dictionary[${quote(word)}]`),
  ];
}

const comparable = (spool: Spool): object => ({
  ...spool,
  source: { ...spool.source, headers: undefined },
});

const secretsOf = ({ fetch, urlTemplate }: SpoolSource) => secretNames("source.", fetch, "url_template", urlTemplate);
