// Any name on the server has a path inside the folder, on any system, that leads back to it.
import { isUtf8 } from "node:buffer";
import { leftoverPattern } from "./leftovers.js";

export const isHidden = (part: string): boolean => part.startsWith(".") && part !== ".well-known";

const isDeviceOnWindows = (part: string) => /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(part);

export const percent = (text: string): string => Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");

/** Slashes make folders. `suffix` is added to the file's name; `reserved` matches what else is to be escaped. */
export function toFileName(name: string, suffix = "", reserved?: RegExp): string {
  // Some file systems change how accents are spelled.
  const unsafe = name === name.normalize("NFC") ? /[%\\:*?"<>|\p{Cc}]/gu : /[%\\:*?"<>|\p{Cc}\P{ASCII}]/gu;
  const escaped = name.replace(unsafe, percent).replace(/^\/|\/$|\/(?=\/)/g, percent);
  return ((reserved ? escaped.replace(reserved, percent) : escaped) + suffix)
    .split("/")
    .map((part) => part.replace(/[. ~]$/, percent))
    .map((part) => (isHidden(part) || isDeviceOnWindows(part) ? part.replace(/^./, percent) : part))
    .map(unlikeLeftover)
    .join("/");
}

/** A text that the server has under such a name is wanted, so its file must not be left out. */
function unlikeLeftover(part: string): string {
  const pattern = leftoverPattern(part);
  return pattern ? unlikeLeftover(part.replace(pattern, (found) => found.replace(/^./, percent))) : part;
}

/** A percent sign that begins no escape stands for itself. */
export function fromFileName(file: string): string {
  const unescaped = (run: string) => {
    const bytes = Buffer.from(run.replaceAll("%", ""), "hex");
    return isUtf8(bytes) ? bytes.toString() : run;
  };
  // The escapes are at the odd places. An accent must not join the last letter of one.
  const pieces = file.split(/((?:%[\dA-F]{2})+)/);
  return pieces.map((piece, at) => (at % 2 ? unescaped(piece) : piece.normalize("NFC"))).join("");
}
