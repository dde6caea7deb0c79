export interface Candidate {
  url: string;
  /** The width is 0 if it is not stated. */
  width: number;
  density: number;
}

/** Parses by HTML's algorithm: a URL ends at white space, so it may hold commas. Invalid candidates are dropped. */
export function parseSrcset(text: string): Candidate[] {
  const nextUrl = /[^\t\n\f\r ,][^\t\n\f\r ]*/g;
  const candidates: Candidate[] = [];
  for (let found = nextUrl.exec(text); found; found = nextUrl.exec(text)) {
    const [word] = found;
    let descriptors = "";
    if (!word.endsWith(",")) {
      const end = endOfDescriptors(text, nextUrl.lastIndex);
      descriptors = text.slice(nextUrl.lastIndex, end);
      nextUrl.lastIndex = end;
    }
    const size = sizeOf(descriptors.trim().replace(/(?<=w)\s+\d+h$/, ""));
    if (size) candidates.push({ url: word.replace(/(?<!,),+$/, ""), ...size });
  }
  return candidates;
}

function endOfDescriptors(text: string, start: number): number {
  let inParentheses = false;
  for (let at = start; at < text.length; at++) {
    if (text[at] === "," && !inParentheses) return at;
    inParentheses = inParentheses ? text[at] !== ")" : text[at] === "(";
  }
  return text.length;
}

function sizeOf(descriptor: string): Omit<Candidate, "url"> | undefined {
  if (!descriptor) return { width: 0, density: 1 };
  const number = Number(descriptor.slice(0, -1));
  if (/^\d+w$/.test(descriptor) && number > 0) return { width: number, density: 1 };
  return /^(\d+|\d*\.\d+)([eE][-+]?\d+)?x$/.test(descriptor) ? { width: 0, density: number } : undefined;
}

/** A stated width goes before any density, as the two cannot be compared without a layout. */
export const largestFirst = (a: Candidate, b: Candidate): number => b.width - a.width || b.density - a.density;
