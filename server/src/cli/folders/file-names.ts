// Percent-encodes any name on the server as a path that stays inside the folder and is valid on any system.
import { isUtf8 } from "node:buffer";
import { leftoverPattern } from "./leftovers.js";

export const isHidden = (part: string): boolean => part.startsWith(".") && part !== ".well-known";

const isDeviceOnWindows = (part: string) => /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(part);

export const percent = (text: string): string => Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");

/** Slashes become folders. `suffix` is appended to the file's name, and `reserved` matches more characters to escape. */
export function toFileName(name: string, suffix = "", reserved?: RegExp): string {
  // Some file systems change how accents are spelled.
  const unsafe = name === name.normalize("NFC") ? /[%\\:*?"<>|\p{Cc}]/gu : /[%\\:*?"<>|\p{Cc}\P{ASCII}]/gu;
  const escaped = name.replace(unsafe, percent).replace(/^\/|\/$|\/(?=\/)/g, percent);
  return ((reserved ? escaped.replace(reserved, percent) : escaped) + suffix)
    .split("/")
    .map((part) => part.replace(/[. ~]$/, percent))
    .map((part) => (isHidden(part) || isDeviceOnWindows(part) ? part.replace(/^./, percent) : part))
    .map(escapeLeftover)
    .join("/");
}

/** Escapes a name that looks like a leftover. The server has a text of that name, so a push must not ignore its file. */
function escapeLeftover(part: string): string {
  const pattern = leftoverPattern(part);
  return pattern ? escapeLeftover(part.replace(pattern, (found) => found.replace(/^./, percent))) : part;
}

/** A percent sign that begins no escape stands for itself. */
export function fromFileName(file: string): string {
  const unescaped = (run: string) => {
    const bytes = Buffer.from(run.replaceAll("%", ""), "hex");
    return isUtf8(bytes) ? bytes.toString() : run;
  };
  // The escapes are at the odd indexes. An accent must not join the last letter of one.
  const pieces = file.split(/((?:%[\dA-F]{2})+)/);
  return pieces.map((piece, at) => (at % 2 ? unescaped(piece) : piece.normalize("NFC"))).join("");
}
