import type { Cli } from "./context.js";
import { EXIT, isFatal, reportFailure } from "./failures.js";

/** Works on `jobs` items at a time. An error stops new work, and is thrown once the items in flight have ended. */
export async function inParallel<Item>(
  items: Item[],
  jobs: number,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const failures: unknown[] = [];
  let next = 0;
  async function worker() {
    while (next < items.length && !failures.length)
      await work(items[next++] as Item).catch((error) => failures.push(error));
  }
  await Promise.all(Array.from({ length: Math.min(jobs, items.length) }, worker));
  if (failures.length) throw failures[0];
}

/** Works on files under a progress bar, and returns how many failed. A failure is reported, and the others continue. */
export async function forEachFile<Item extends { file: string }>(
  cli: Cli,
  { label, items, jobs }: { label: string; items: Item[]; jobs: number },
  work: (item: Item) => Promise<void>,
): Promise<number> {
  const progress = cli.progress(label, items.length);
  let failed = 0;
  await inParallel(items, jobs, async (item) => {
    try {
      await work(item);
    } catch (error) {
      if (isFatal(error)) throw error;
      reportFailure(cli, error, item.file);
      cli.exitCode = EXIT.failed;
      failed++;
    }
    progress.advance();
  });
  progress.clear();
  return failed;
}
