import { createReadStream } from "node:fs";
import { access, mkdir, open, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { hasCode } from "../../lib/has-code.js";
import { syncFolder } from "../files/atomic-write.js";
import type { FileStore } from "./file-store.js";

/** Files need no atomic write: nothing refers to one until it is synced, and a partial one is collected. */
export function diskStore(folder: string): FileStore {
  return {
    async write(key, contents, { durable } = { durable: true }) {
      const path = join(folder, key);
      await mkdir(dirname(path), { recursive: true, mode: 0o700 });
      const file = await open(path, "wx", 0o600);
      try {
        await writeFile(file, contents instanceof Uint8Array ? contents : createReadStream(contents.path));
        if (durable) await file.sync();
      } catch (error) {
        // The collector would come only in an hour, and until then the partial file would keep a full disk full.
        await rm(path, { force: true });
        throw error;
      } finally {
        await file.close();
      }
      if (!durable) return;
      // Every parent folder is synced, as another write may have created one and not synced it yet.
      for (let made = path; made !== dirname(folder); made = dirname(made)) await syncFolder(dirname(made));
    },
    async borrow(key) {
      const path = join(folder, key);
      await access(path);
      return { path, release: async () => {} };
    },
    async read(key, start, end) {
      const file = await open(join(folder, key)).catch((error) =>
        hasCode(error, "ENOENT") ? undefined : Promise.reject(error),
      );
      if (file && end <= start) return file.close().then(() => Readable.from([], { objectMode: false }));
      return file?.createReadStream({ start, end: end - 1, highWaterMark: 256 * 1024 });
    },
    close: async () => {},
    remove: (key) => rm(join(folder, key), { force: true }),
  };
}
