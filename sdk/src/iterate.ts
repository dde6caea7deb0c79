// Lists and watches as async iterators.
import type { CallOptions } from "nice-grpc";
import type { Patience } from "./transport/line.js";
import { isPassing, pause, pauseAfter } from "./transport/retries.js";

export type Options = CallOptions & Patience;

type Lists<Response> = { [Name in keyof Response]: Response[Name] extends unknown[] ? Name : never }[keyof Response];

/** Every item of a list call, a page at a time: `paginate(plinth.imageCache.listImages, {}, "images")`. */
export async function* paginate<
  Request extends { pageToken?: string },
  Response extends { nextPageToken: string },
  List extends Lists<Response>,
>(
  call: (request: Request, options?: Options) => Promise<Response>,
  request: NoInfer<Request>,
  list: List,
  options?: Options,
): AsyncGenerator<Response[List] extends (infer Item)[] ? Item : never> {
  let { pageToken } = request;
  do {
    const page = await call({ ...request, pageToken }, options);
    yield* page[list] as never[];
    pageToken = page.nextPageToken;
  } while (pageToken);
}

/** Opens a stream again after the last response, for as long as the server is away or busy. */
export async function* resuming<Response>(
  open: (last: Response | undefined) => AsyncIterable<Response>,
  signal: AbortSignal | undefined,
): AsyncGenerator<Response> {
  let last: Response | undefined;
  for (let failures = 0; ; failures++) {
    try {
      for await (last of open(last)) {
        failures = 0;
        yield last;
      }
      // A proxy may end an idle stream without an error.
      await pause(pauseAfter(failures), signal);
    } catch (error) {
      if (!isPassing(error)) throw error;
      await pause(pauseAfter(failures, error), signal);
    }
  }
}
