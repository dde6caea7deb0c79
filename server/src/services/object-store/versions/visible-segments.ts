// Shows a versioned collection's search index as one view (view.ts) sees it. The documents of all other versions count
// as deleted, so they have no part in any match, statistic or correction.

import { LiveSegment } from "../search/index/live-segment.js";
import { firstNot, TextList } from "../search/index/packing.js";
import { bytesOf, type IndexReader, type View } from "../search/index/reader.js";
import type { Pause } from "../search/pause.js";
import { parseDocumentPath } from "./documents.js";
import type { VersionView } from "./rows.js";

const DOCUMENTS_PER_STEP = 4096;

/** These are the parsed paths of a segment's documents. */
interface Versions {
  /** A key is repeated for each of its versions. */
  keys: TextList;
  locales: string[];
  validFrom: Float64Array;
  validTo: Float64Array;
  /** These are all the times at which a version begins or ends, in order. */
  boundaries: Float64Array;
}

export async function visibleSegments(index: View, view: VersionView, reader: IndexReader): Promise<LiveSegment[]> {
  const { cache, pause } = reader;
  const parts: { live: LiveSegment; versions: Versions }[] = [];
  for (const live of index.segments) {
    const name = `${live.info.id} versions`;
    let versions = cache.items.get(name) as Versions | undefined;
    if (!versions) {
      versions = await parseVersions((await reader.head(live)).paths, pause);
      cache.keep(name, versions, versions.keys.heapBytes + 44 * live.documents);
    }
    parts.push({ live, versions });
  }
  // All times between two boundaries show the same documents.
  const since = Math.max(...parts.map(({ versions }) => lastBoundary(versions, view.time)));
  const name = `${index.version} ${index.layout} ${since} ${view.withDrafts} ${view.locales}`;
  const known = cache.items.get(name) as LiveSegment[] | undefined;
  if (known) return known;

  const shown = new Map<string, { part: number; document: number; place: number; from: number }>();
  for (const [part, { live, versions }] of parts.entries()) {
    for (let document = 0; document < live.documents; document++) {
      if (document % DOCUMENTS_PER_STEP === 0) await pause();
      const from = versions.validFrom[document] as number;
      if ((versions.validTo[document] as number) <= view.time || (from > view.time && !view.withDrafts)) continue;
      const place = view.locales.indexOf(versions.locales[document] as string);
      if (place < 0 || live.isDeleted(document)) continue;
      const key = versions.keys.at(document);
      const rival = shown.get(key);
      if (!rival || place < rival.place || (place === rival.place && from > rival.from))
        shown.set(key, { part, document, place, from });
    }
  }
  const hidden = parts.map(({ live }) => allDeleted(live.documents));
  for (const { part, document } of shown.values())
    ((hidden[part] as Uint8Array)[document >> 3] as number) &= ~(1 << (document & 7));
  const segments = parts.map(
    ({ live, versions }, at) => new VisibleSegment(live, hidden[at] as Uint8Array, versions.keys),
  );
  const keyBytes = parts.reduce((sum, { versions }) => sum + versions.keys.heapBytes, 0);
  return cache.keep(name, segments, bytesOf(segments) + keyBytes);
}

async function parseVersions(paths: TextList, pause: Pause): Promise<Versions> {
  const [keys, locales]: [string[], string[]] = [[], []];
  const [validFrom, validTo] = [new Float64Array(paths.length), new Float64Array(paths.length)];
  const starts = new Uint32Array(paths.length + 1);
  const interned = new Map<string, string>();
  for (let at = 0; at < paths.length; at++) {
    if (at % DOCUMENTS_PER_STEP === 0) await pause();
    const version = parseDocumentPath(paths.at(at));
    if (!interned.has(version.locale)) interned.set(version.locale, version.locale);
    keys.push(version.key);
    locales.push(interned.get(version.locale) as string);
    starts[at + 1] = (starts[at] as number) + version.key.length;
    [validFrom[at], validTo[at]] = [version.validFrom, version.validTo];
  }
  const boundaries = new Float64Array(2 * paths.length);
  boundaries.set(validFrom);
  boundaries.set(validTo, paths.length);
  return { keys: new TextList(keys.join(""), starts), locales, validFrom, validTo, boundaries: boundaries.sort() };
}

const lastBoundary = ({ boundaries }: Versions, time: number) =>
  boundaries[firstNot(0, boundaries.length, (at) => (boundaries[at] as number) <= time) - 1] ?? -Infinity;

function allDeleted(documents: number): Uint8Array {
  const bits = new Uint8Array(Math.ceil(documents / 8)).fill(255);
  if (documents % 8) bits[bits.length - 1] = (1 << (documents % 8)) - 1;
  return bits;
}

/** A segment whose documents go by their keys. Only one document of a key is live. */
class VisibleSegment extends LiveSegment {
  constructor(
    { info }: LiveSegment,
    hidden: Uint8Array,
    private readonly keys: TextList,
  ) {
    super(info, hidden);
  }

  override pathsIn(): TextList {
    return this.keys;
  }
}
