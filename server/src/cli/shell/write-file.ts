import { randomBytes } from "node:crypto";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";

/** Writes a file whole or not at all, and never through a link. Without `replace`, its name must be free. */
export async function writeWhole(
  path: string,
  data: string | Uint8Array,
  { replace }: { replace: boolean },
): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const temporary = join(dirname(path), `.plinth-${randomBytes(8).toString("hex")}`);
  try {
    await writeFile(temporary, data, { flag: "wx" });
    // Claims the name, which a rename alone would take from another file.
    if (!replace) await writeFile(path, "", { flag: "wx" });
    await rename(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
}
