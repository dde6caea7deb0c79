import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { type FileHandle, open, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FileFault } from "./fault.js";

const CHUNK_BYTES = 64 * 1024;

/** Bytes that can be read more than once. */
export interface Source {
  size: number;
  bytes(): AsyncIterable<Buffer>;
  close(): Promise<void>;
}

/** "-" is `stdin`. That, and any other pipe, is first copied to the disk. */
export async function openSource(file: string, stdin: AsyncIterable<Uint8Array | string>): Promise<Source> {
  if (file === "-") return sourceOf(await spool(stdin));
  const found = await stat(file).catch((error) => {
    throw error.code === "ENOENT" ? new FileFault("there is no such file") : error;
  });
  if (found.isDirectory()) throw new FileFault("it is a folder, not a file");
  return sourceOf(found.isFile() ? await open(file) : await spool(createReadStream(file)));
}

/** A private file without a name, so that nothing stays behind however the process ends. */
export async function spool(chunks: AsyncIterable<Uint8Array | string>): Promise<FileHandle> {
  const path = join(tmpdir(), `plinth-${randomUUID()}`);
  const handle = await open(path, "ax+", 0o600);
  try {
    await rm(path);
    for await (const chunk of chunks) await handle.appendFile(chunk);
    return handle;
  } catch (error) {
    await handle.close();
    throw error;
  }
}

export async function sourceOf(handle: FileHandle): Promise<Source> {
  const opened = await handle.stat();
  return {
    size: opened.size,
    async *bytes() {
      for (let position = 0; ; ) {
        const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, position);
        const { size, mtimeMs } = await handle.stat();
        if (size !== opened.size || mtimeMs !== opened.mtimeMs) throw new FileFault("it changed while it was read");
        if (!bytesRead) return;
        position += bytesRead;
        yield buffer.subarray(0, bytesRead);
      }
    },
    close: () => handle.close(),
  };
}
