import type { RenderPageResponse, RenderPageWithObjectsRequest, RenderPageWithObjectsResponse } from "#gen/pages.js";
import { invalidField } from "../../../api/errors.js";
import { timeLimitExceeded } from "../../../api/limits.js";
import type { Render } from "../run/render.js";

export type Response = Partial<RenderPageWithObjectsResponse>;
export type Step = NonNullable<RenderPageWithObjectsRequest["step"]>;

const END_WAIT_MS = 1000;

/** Turns the two directions of the stream into questions that a render can await. */
export class Exchange {
  private lastRunNumber = 0;
  private lastRender: Render | undefined;
  private readonly timedOut = new Set<number>();
  private readonly unsent: Response[] = [];
  private wake = () => {};
  /** A read outlives a run that times out, and then serves the error page's run. */
  private reading: Promise<IteratorResult<RenderPageWithObjectsRequest>> | undefined;

  constructor(private readonly requests: AsyncIterator<RenderPageWithObjectsRequest>) {}

  newRunNumber(): number {
    return ++this.lastRunNumber;
  }

  /** Yields the render's questions, and last its page. */
  async *responsesUntil(rendering: Promise<RenderPageResponse>): AsyncIterable<Response> {
    let isDone = false;
    const finish = () => {
      isDone = true;
      this.wake();
    };
    const done = rendering.then(finish, finish);
    try {
      while (!isDone) {
        const response = this.unsent.shift();
        if (response) yield response;
        else
          await new Promise<void>((resolve) => {
            this.wake = resolve;
          });
      }
      yield { event: { $case: "page", value: await rendering } };
      await this.endOfRequests();
    } finally {
      // The call keeps its permit until the render has stopped.
      await done;
    }
  }

  /** An HTTP/1.1 client drops its connection if the response ends before its request does. */
  private endOfRequests(): Promise<void> {
    return new Promise((resolve) => {
      const end = () => {
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(end, END_WAIT_MS);
      (this.reading ?? this.requests.next()).then(end, end);
    });
  }

  /** Sends an event of a run, and returns that run's next step. The wait counts as the render's time. */
  async ask(runNumber: number, event: Response["event"], render: Render, name: string): Promise<Step> {
    const { deadline, limits, request } = render;
    // A caller that sends steps without reading must not make the responses pile up. One may be left from a timeout.
    if (this.unsent.length > 1) throw invalidField("step", "must wait for the answer to the one before");
    this.unsent.push({ runNumber, event, visit: render === this.lastRender ? undefined : request });
    this.lastRender = render;
    this.wake();
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        this.timedOut.add(runNumber);
        reject(timeLimitExceeded("render_seconds", limits.render_seconds, `the render, in the object ${name},`));
      }, deadline - performance.now());
    });
    try {
      for (;;) {
        this.reading ??= this.requests.next();
        const next = await Promise.race([this.reading, timeout]);
        this.reading = undefined;
        if (next.done)
          throw invalidField("result", `is missing: the stream ended while the object ${name} was running`);
        const { runNumber: actual, step } = next.value;
        if (this.timedOut.has(actual)) continue;
        if (actual !== runNumber)
          throw invalidField("run_number", `must be ${runNumber}, the innermost run, not ${actual}`);
        if (!step) throw invalidField("step", "is required");
        return step;
      }
    } finally {
      clearTimeout(timer);
    }
  }
}
