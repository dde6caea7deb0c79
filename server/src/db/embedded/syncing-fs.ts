import { fsyncSync } from "node:fs";
import { NodeFS } from "@electric-sql/pglite/nodefs";

/** The parts of Emscripten's file system that are used here. */
interface Emscripten {
  NODEFS: {
    stream_ops: { fsync?(stream: { nfd: number; node: { mode: number } }): number };
    tryFSOperation(operation: () => void): void;
  };
  FS: { isDir(mode: number): boolean };
}

/** PGlite's folder of files, given the fsync that it lacks. Without it a power cut loses commits. */
export class SyncingFs extends NodeFS {
  override async init(...args: Parameters<NodeFS["init"]>): ReturnType<NodeFS["init"]> {
    const result = await super.init(...args);
    result.emscriptenOpts.preRun?.push((module: unknown) => {
      const { NODEFS, FS } = module as Emscripten;
      NODEFS.stream_ops.fsync = (stream) => {
        const unsupported = process.platform === "win32" && FS.isDir(stream.node.mode);
        if (!unsupported) NODEFS.tryFSOperation(() => fsyncSync(stream.nfd));
        return 0;
      };
    });
    return result;
  }
}
