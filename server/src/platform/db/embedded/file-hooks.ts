import { fsyncSync, writeSync } from "node:fs";
import { hasCode } from "../../../lib/has-code.js";
import type { DiskReserve } from "./disk-reserve.js";
import type { FileHooks } from "./pglite-internals.js";

/** Gives PGlite the `fsync` that it lacks, without which a power cut loses commits, and the disk reserve. */
export const fileHooks = (reserve: DiskReserve | undefined): FileHooks => ({
  fsync(fd, isFolder) {
    // Windows cannot sync a folder.
    if (!isFolder || process.platform !== "win32") fsyncSync(fd);
  },
  write(fd, path, bytes, position) {
    // A disk that is nearly full takes part of a write, and only the next one fails.
    for (let written = 0; written < bytes.length; ) {
      try {
        written += writeSync(fd, bytes, written, bytes.length - written, position + written);
      } catch (error) {
        if (!hasCode(error, "ENOSPC") || !reserve?.draw(path)) throw error;
      }
    }
  },
});
