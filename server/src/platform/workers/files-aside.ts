// Node's channel would copy a file in a job's input four times, and the garbage costs more than the copies.
// So files go beside the message, through a pipe of their own.
import { readSync } from "node:fs";

/** The child's descriptor of that pipe. */
export const FILES_PIPE = 4;
const MIN_FILE_BYTES = 32 * 1024;

/** Where a file belongs in the input, and its size. */
export interface Gap {
  path: (string | number)[];
  bytes: number;
}

type Container = Record<string | number, unknown>;

/** Gives the input without its large buffers. Only the objects that lead to one are copied. */
export function setFilesAside(input: unknown): { rest: unknown; gaps: Gap[]; files: Uint8Array[] } {
  const gaps: Gap[] = [];
  const files: Uint8Array[] = [];
  const path: Gap["path"] = [];
  function without(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof Uint8Array) {
      if (value.length < MIN_FILE_BYTES) return value;
      gaps.push({ path: [...path], bytes: value.length });
      files.push(value);
      return undefined;
    }
    const isList = Array.isArray(value);
    if (!isList && Object.getPrototypeOf(value) !== Object.prototype) return value;
    let copy: object | undefined;
    for (const [key, inner] of isList ? value.entries() : Object.entries(value)) {
      path.push(key);
      const kept = without(inner);
      path.pop();
      if (Object.is(kept, inner)) continue;
      copy ??= isList ? [...value] : { ...value };
      (copy as Container)[key] = kept;
    }
    return copy ?? value;
  }
  return { rest: without(input), gaps, files };
}

/** The child's side. It blocks, as the child has nothing else to do until the files are here. */
export function putFilesBack(rest: unknown, gaps: Gap[]): unknown {
  const root = { input: rest };
  for (const { path, bytes } of gaps) {
    const keys = ["input", ...path];
    const last = keys.pop() as string | number;
    keys.reduce((container: Container, key) => container[key] as Container, root)[last] = readFile(bytes);
  }
  return root.input;
}

function readFile(bytes: number): Buffer {
  const file = Buffer.allocUnsafe(bytes);
  for (let at = 0; at < bytes; ) {
    const count = readSync(FILES_PIPE, file, at, bytes - at, null);
    if (!count) throw new Error("the server has gone");
    at += count;
  }
  return file;
}
