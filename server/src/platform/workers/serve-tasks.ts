import { PlinthError } from "../../api/errors.js";
import { restoreBuffers } from "./buffer-pipe.js";
import { startMonitor } from "./monitor.js";
import type { FromChild, TaskContext, TaskSettings, Tasks, ToChild } from "./protocol.js";

/** This is less than a child needs at rest, so reserving it would cost a round trip and save nothing. */
const UNRESERVED_BYTES = 32 * 2 ** 20;

/** Runs in a child process, and serves the tasks that the server sends, one at a time. */
export function serveTasks(tasks: Tasks): void {
  // The server passes its process id, because `ppid` would be another if the server had died while this process loaded.
  startMonitor(Number(process.argv[3]));
  const send = (message: FromChild) => process.send?.(message);
  let grant: (() => void) | undefined;
  const questions = new Map<number, (answer: unknown) => void>();
  let asked = 0;
  const context: TaskContext = {
    ...(JSON.parse(process.argv[2] ?? "") as TaskSettings),
    async reserveMemory(bytes) {
      if (bytes <= UNRESERVED_BYTES) return;
      await new Promise<void>((resolve) => {
        grant = resolve;
        send({ kind: "reserve", bytes });
      });
    },
    ask(question) {
      const id = asked++;
      send({ kind: "ask", id, question });
      return new Promise((resolve) => questions.set(id, resolve)).finally(() => questions.delete(id));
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
    else if (message.kind === "answer") questions.get(message.id)?.(message.answer);
    else send(await run(message.name, restoreBuffers(message.input, message.refs)));
  });
  // Ctrl-C and service managers signal the whole group; the server lets running tasks finish first.
  process.on("SIGINT", () => {}).on("SIGTERM", () => {});
  // exit() would wait for an encoder to finish.
  process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
}
