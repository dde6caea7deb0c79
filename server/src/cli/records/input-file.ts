import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { type FileHandle, open, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FileError } from "./file-error.js";

const CHUNK_BYTES = 64 * 1024;

/** An input file can be read more than once. */
export interface InputFile {
  size: number;
  bytes(): AsyncIterable<Buffer>;
  close(): Promise<void>;
}

/** Opens a file, or `stdin` if the name is "-". Standard input and other pipes are first copied to disk. */
export async function openInput(file: string, stdin: AsyncIterable<Uint8Array | string>): Promise<InputFile> {
  if (file === "-") return inputOf(await spool(stdin));
  const found = await stat(file).catch((error) => {
    throw error.code === "ENOENT" ? new FileError("there is no such file") : error;
  });
  if (found.isDirectory()) throw new FileError("it is a folder, not a file");
  return inputOf(found.isFile() ? await open(file) : await spool(createReadStream(file)));
}

/** Copies the chunks to a private, unlinked file, so that nothing stays behind however the process ends. */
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

export async function inputOf(handle: FileHandle): Promise<InputFile> {
  const opened = await handle.stat();
  return {
    size: opened.size,
    async *bytes() {
      for (let position = 0; ; ) {
        const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, position);
        const { size, mtimeMs } = await handle.stat();
        if (size !== opened.size || mtimeMs !== opened.mtimeMs) throw new FileError("it changed while it was read");
        if (!bytesRead) return;
        position += bytesRead;
        yield buffer.subarray(0, bytesRead);
      }
    },
    close: () => handle.close(),
  };
}
