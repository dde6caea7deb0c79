import { expect, onTestFinished, test, vi } from "vitest";
import { LocalJob } from "../../../server/src/platform/queue/local-job.ts";

test("runs never overlap, go on after a failure, and end with stop", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const work = vi.fn(() => new Promise((_, reject) => setTimeout(reject, 250, "failed")));
  const onError = vi.fn();
  const job = new LocalJob(100, work, onError);
  await vi.advanceTimersByTimeAsync(410);
  expect([work.mock.calls.length, onError.mock.calls]).toEqual([2, [["failed"]]]);
  const errorsAtStop = job.stop().then(() => onError.mock.calls.length);
  await vi.advanceTimersByTimeAsync(1000);
  expect([work.mock.calls.length, await errorsAtStop]).toEqual([2, 2]);
});
