import { PlinthError } from "../../api/errors.js";
import { putFilesBack } from "./files-aside.js";
import { startMonitor } from "./monitor.js";
import type { FromChild, TaskContext, TaskSettings, Tasks, ToChild } from "./protocol.js";

/** Less than a child needs at rest: asking for it would cost a round trip and save nothing. */
const UNRESERVED_BYTES = 32 * 2 ** 20;

/** The child process's side: runs the jobs that the server sends, one at a time. */
export function serveTasks(tasks: Tasks): void {
  // The server names itself: had it died while this process loaded, the parent would be another.
  startMonitor(Number(process.argv[3]));
  const send = (message: FromChild) => process.send?.(message);
  let grant: (() => void) | undefined;
  const context: TaskContext = {
    ...(JSON.parse(process.argv[2] ?? "") as TaskSettings),
    async reserveMemory(bytes) {
      if (bytes <= UNRESERVED_BYTES) return;
      await new Promise<void>((resolve) => {
        grant = resolve;
        send({ kind: "reserve", bytes });
      });
    },
  };

  async function run(name: string, input: unknown): Promise<FromChild> {
    try {
      return { kind: "done", output: await tasks[name]?.(input as never, context) };
    } catch (error) {
      if (!(error instanceof PlinthError)) return { kind: "failed", error };
      return { kind: "refused", reason: error.reason, message: error.message, metadata: error.metadata };
    }
  }

  process.on("message", async (message: ToChild) => {
    if (message.kind === "granted") grant?.();
    else send(await run(message.name, putFilesBack(message.input, message.gaps)));
  });
  // Ctrl-C and service managers signal the whole group; the server lets running jobs finish first.
  process.on("SIGINT", () => {}).on("SIGTERM", () => {});
  // exit() would wait for an encoder to finish.
  process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
}
