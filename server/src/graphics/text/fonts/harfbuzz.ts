import * as hb from "harfbuzzjs";

export interface Shaping {
  direction: hb.Direction;
  /** The script is an ISO 15924 tag. If it is undefined, HarfBuzz guesses it. */
  script: string | undefined;
  language: string;
  features: hb.Feature[];
}

export interface Shaped {
  infos: hb.GlyphInfo[];
  positions: hb.GlyphPosition[];
}

// All tasks share one buffer, since only the garbage collector frees a buffer, and it cannot see its size.
const buffer = new hb.Buffer();

/** Shapes `length` code units from `start`. The rest of `text` is context, to which letters may join. */
export function runHarfBuzz(font: hb.Font, text: string, start: number, length: number, shaping: Shaping): Shaped {
  buffer.clearContents();
  buffer.setFlags(hb.BufferFlag.REMOVE_DEFAULT_IGNORABLES);
  buffer.addText(text, start, length);
  buffer.setDirection(shaping.direction);
  if (shaping.script) buffer.setScript(shaping.script);
  else buffer.guessSegmentProperties();
  if (shaping.language) buffer.setLanguage(shaping.language);
  hb.shape(font, buffer, shaping.features);
  return { infos: buffer.getGlyphInfos(), positions: buffer.getGlyphPositions() };
}
