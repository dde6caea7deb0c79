import { fsyncSync, writeSync } from "node:fs";
import { NodeFS } from "@electric-sql/pglite/nodefs";
import { hasCode } from "../../files/durable-files.js";
import type { DiskReserve } from "./disk-reserve.js";

interface Stream {
  nfd: number;
  path: string;
  node: { mode: number };
}

/** The parts of Emscripten's file system that are used here. */
interface Emscripten {
  NODEFS: {
    stream_ops: {
      fsync?(stream: Stream): number;
      write(stream: Stream, bytes: Int8Array, offset: number, length: number, position: number): number;
    };
    tryFSOperation<Result>(operation: () => Result): Result;
  };
  FS: { isDir(mode: number): boolean };
}

/**
 * PGlite's folder of files, given the fsync that it lacks, without which a power cut loses commits. A write that finds
 * the disk full turns to the reserve.
 */
export class SyncingFs extends NodeFS {
  constructor(
    folder: string,
    private readonly reserve: DiskReserve | undefined,
  ) {
    super(folder);
  }

  override async init(...args: Parameters<NodeFS["init"]>): ReturnType<NodeFS["init"]> {
    const result = await super.init(...args);
    result.emscriptenOpts.preRun?.push((module: unknown) => {
      const { NODEFS, FS } = module as Emscripten;
      NODEFS.stream_ops.fsync = (stream) => {
        const unsupported = process.platform === "win32" && FS.isDir(stream.node.mode);
        if (!unsupported) NODEFS.tryFSOperation(() => fsyncSync(stream.nfd));
        return 0;
      };
      NODEFS.stream_ops.write = (...write) => NODEFS.tryFSOperation(() => this.writeAll(...write));
    });
    return result;
  }

  /** A disk that is nearly full takes part of a write, and only the next one fails. */
  private writeAll({ nfd, path }: Stream, bytes: Int8Array, offset: number, length: number, position: number): number {
    for (let done = 0; done < length; ) {
      try {
        done += writeSync(nfd, bytes, offset + done, length - done, position + done);
      } catch (error) {
        if (!hasCode(error, "ENOSPC") || !this.reserve?.draw(path)) throw error;
      }
    }
    return length;
  }
}
