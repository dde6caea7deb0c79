// Node's IPC channel would copy a file in a task's input four times, and the garbage costs more than the copies. So
// large buffers are taken out of the message, and sent through a pipe of their own.
import { readSync } from "node:fs";

/** The child's file descriptor for that pipe. */
export const FILES_PIPE = 4;
const MIN_FILE_BYTES = 32 * 1024;

/** Where a file belongs in the input, and its size. */
export interface BufferRef {
  path: (string | number)[];
  bytes: number;
}

type Container = Record<string | number, unknown>;

/** Takes the large buffers out of the input. Only the objects that lead to one are copied. */
export function extractBuffers(input: unknown): { rest: unknown; refs: BufferRef[]; files: Uint8Array[] } {
  const refs: BufferRef[] = [];
  const files: Uint8Array[] = [];
  const path: BufferRef["path"] = [];
  function without(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof Uint8Array) {
      if (value.length < MIN_FILE_BYTES) return value;
      refs.push({ path: [...path], bytes: value.length });
      files.push(value);
      return undefined;
    }
    const isList = Array.isArray(value);
    if (!isList && Object.getPrototypeOf(value) !== Object.prototype) return value;
    let copy: object | undefined;
    for (const [key, inner] of isList ? value.entries() : Object.entries(value)) {
      path.push(key);
      const remaining = without(inner);
      path.pop();
      if (Object.is(remaining, inner)) continue;
      copy ??= isList ? [...value] : { ...value };
      (copy as Container)[key] = remaining;
    }
    return copy ?? value;
  }
  return { rest: without(input), refs, files };
}

/** Reads the buffers in the child, and puts them back. It blocks, as the child has nothing else to do until then. */
export function restoreBuffers(rest: unknown, refs: BufferRef[]): unknown {
  const root = { input: rest };
  for (const { path, bytes } of refs) {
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
