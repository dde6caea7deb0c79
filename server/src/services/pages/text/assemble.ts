// Guarded text is escaped only here, when the page is complete and each piece's context is known.
import { csvWriter } from "./csv-writer.js";
import { ESCAPES } from "./flags.js";
import { htmlWriter } from "./html-writer.js";
import { OPERAND, ScriptState } from "./script-state.js";
import { isMarkup, PIECE_SIZE, type Piece, slices, type Text } from "./text.js";
import { inScript, inStyle, type Output, type Writer, withHtmlFlag } from "./writer.js";

/** A pause costs more than a short piece does, so one is made only after this much text. */
const PAUSE_INTERVAL = 4096;

/** `pause` lets other calls run, and is told how much has been written. */
export async function assemble(
  text: Text,
  mimeType: string,
  pause: (size: number) => Promise<void> | undefined,
): Promise<string> {
  const isEscaped = (piece: Piece) => piece.guard && (!isMarkup(piece) || piece.html);
  const output = { text: "" };
  const writer = text.some(isEscaped) ? writerFor(mimeType, output) : plainWriter(output);
  let sincePause = 0;
  for (const piece of slices(text)) {
    if (isEscaped(piece)) writer.addGuarded(piece);
    else writer.addMarkup(piece.text);
    sincePause += piece.text.length + PIECE_SIZE;
    if (sincePause < PAUSE_INTERVAL) continue;
    sincePause = 0;
    await pause(output.text.length);
  }
  await pause(output.text.length);
  writer.flush?.();
  return output.text;
}

function writerFor(mimeType: string, output: Output): Writer {
  const type = (mimeType.split(";")[0] as string).trim().toLowerCase();
  if (type === "text/plain") return plainWriter(output);
  if (type === "text/csv") return csvWriter(output);
  if (type === "text/css") return plainWriter(output, inStyle);
  if (/(javascript|json)$/.test(type)) return scriptWriter(output, type.endsWith("json"));
  // A type that is not known is taken for markup, which is the safer mistake.
  return htmlWriter(output, type.endsWith("xml"));
}

function plainWriter(output: Output, write = withHtmlFlag): Writer {
  const addMarkup = (text: string) => {
    output.text += text;
  };
  return { addMarkup, addGuarded: (piece) => addMarkup(write(piece)) };
}

function scriptWriter(output: Output, isJson: boolean): Writer {
  const state = new ScriptState();
  return {
    addMarkup(text) {
      state.read(text);
      output.text += text;
    },
    addGuarded(piece) {
      output.text += isJson && state.isInString && !piece.encoded ? ESCAPES.j(piece.text) : inScript(piece, state);
      state.read(OPERAND);
    },
  };
}
