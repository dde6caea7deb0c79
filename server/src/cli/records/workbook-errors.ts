// read-excel-file reads an error such as #N/A, and a formula with no saved result, as an empty cell, and has no option
// to report them. So these cells are turned into text cells before it reads the workbook.
import { unzipSync, zipSync } from "fflate";
import { NO_RESULT } from "./cells.js";

/** This matches the start tag of an error cell, up to the value of its type. */
const ERROR_TYPE = /(<(?:\w+:)?c\s(?:[^<>]*\s)?t=)["']e["']/g;
/** This matches a cell with a formula, and a value that is empty or missing. */
const BARE_FORMULA =
  /<((?:\w+:)?)c(\s[^<>]*)?(?<!\/)>\s*<\1f\b[^<>]*(?:\/>|>[^<]*<\/\1f>)\s*(<\1v\s*(?:\/>|><\/\1v>)\s*)?<\/\1c>/g;

/** Returns the workbook with each error as its text and NO_RESULT for each formula that was not calculated. */
export function withErrorsAsText(workbook: Buffer): Buffer {
  const parts = unzipSync(workbook, { filter: ({ name }) => /\.(xml|rels)$/i.test(name) });
  let isChanged = false;
  for (const [name, bytes] of Object.entries(parts)) {
    // Latin-1 keeps every byte as it is.
    const xml = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
    const changed = xml.replace(ERROR_TYPE, '$1"str"').replace(BARE_FORMULA, markUncalculated);
    if (changed === xml) continue;
    parts[name] = Buffer.from(changed, "latin1");
    isChanged = true;
  }
  return isChanged ? Buffer.from(zipSync(parts, { level: 0 })) : workbook;
}

function markUncalculated(cell: string, prefix: string, attributes = "", emptyValue?: string): string {
  const isEmptyText = emptyValue && /\st=["']str["']/.test(attributes);
  if (isEmptyText) return cell;
  const untyped = attributes.replace(/\st=["']\w+["']/, "");
  return `<${prefix}c${untyped} t="str"><${prefix}v>${NO_RESULT}</${prefix}v></${prefix}c>`;
}
