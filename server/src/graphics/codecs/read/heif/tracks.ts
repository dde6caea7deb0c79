import type { Size } from "../../../raster/raster.js";
import type { Timing } from "../../opened-image.js";
import { readAv1Header } from "./av1.js";
import { type Box, boxesIn, findBox, readNumber, requireBox } from "./boxes.js";
import type { Layer } from "./items.js";

/** A track is a series of coded frames, which the file calls samples. */
export interface Track extends Layer {
  box: Box;
  id: number;
  /** This is "pict" or "vide" for colour, and "auxv" for alpha or depth. */
  handler: string;
  size: Size;
  frames: number;
  timing: Timing;
  /** Returns the id of the track that this one refers to in some way, such as "auxl" for the colour of alpha. */
  target(reference: string): number | undefined;
}

/** The fields of a visual sample entry take this many bytes before its boxes. */
const ENTRY_BYTES = 78;

/** Lists the tracks that are coded as AV1 throughout. */
export function av1Tracks(file: Buffer): Track[] {
  return boxesIn(findBox(boxesIn(file), "moov")).flatMap((box) => {
    const trak = box.type === "trak" ? boxesIn(box.body) : [];
    const table = boxesIn(findBox(trak, "mdia", "minf", "stbl"));
    const entries = boxesIn(findBox(table, "stsd"), 8);
    const entry = entries.every(({ type }) => type === "av01") && entries[0]?.body;
    if (!entry) return [];
    const [tkhd, mdia] = [requireBox(trak, "tkhd"), boxesIn(requireBox(trak, "mdia"))];
    const mdhd = requireBox(mdia, "mdhd");
    const frames = requireBox(table, "stsz").readUInt32BE(8);
    const [stts, co64] = [requireBox(table, "stts"), findBox(table, "co64")];
    const start = co64 ? readNumber(co64, 8, 8) : readNumber(requireBox(table, "stco"), 8, 4);
    return {
      box,
      id: tkhd.readUInt32BE(tkhd[0] ? 20 : 12),
      handler: requireBox(mdia, "hdlr").toString("latin1", 8, 12),
      size: { width: entry.readUInt16BE(24), height: entry.readUInt16BE(26) },
      properties: boxesIn(entry, ENTRY_BYTES),
      av1: readAv1Header(file.subarray(start)),
      frames,
      timing: {
        // A few bytes can claim billions of frames, so the list is not made until the limits have been checked.
        get delays() {
          return delaysOf(stts, frames, readNumber(mdhd, mdhd[0] ? 20 : 12, 4));
        },
        loop: playsOf(tkhd, findBox(trak, "edts", "elst")),
      },
      target: (reference: string) => findBox(trak, "tref", reference)?.readUInt32BE(),
    };
  });
}

/** The stts box lists runs of frames that have the same duration, in ticks. */
function delaysOf(stts: Buffer, frames: number, ticksPerSecond: number): number[] {
  const delays = Array<number>(frames).fill(0);
  for (let [at, frame] = [8, 0]; at + 8 <= stts.length && frame < frames; at += 8) {
    const end = frame + stts.readUInt32BE(at);
    delays.fill(Math.round((1000 * stts.readUInt32BE(at + 4)) / (ticksPerSecond || 1)), frame, end);
    frame = end;
  }
  return delays;
}

/**
 * An edit list that is flagged to repeat does so for the track's duration, which is all ones for ever. Browsers also
 * repeat a track without an edit list for ever.
 */
function playsOf(tkhd: Buffer, elst: Buffer | undefined): number {
  if (!elst) return 0;
  if (!(readNumber(elst, 3, 1) & 1)) return 1;
  const duration = tkhd[0] ? readNumber(tkhd, 28, 8) : readNumber(tkhd, 20, 4);
  const plays = Math.ceil(duration / readNumber(elst, 8, elst[0] ? 8 : 4));
  return plays < 2 ** 31 && duration !== 0xffff_ffff ? plays : 0;
}
