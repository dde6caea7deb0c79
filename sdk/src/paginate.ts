import type { CallOptions } from "nice-grpc-common";
import type { RetryOptions } from "./transport/connection.js";

export type Options = CallOptions & RetryOptions;

type Lists<Response> = { [Name in keyof Response]: Response[Name] extends unknown[] ? Name : never }[keyof Response];

/**
 * Yields every item of a list call, fetching one result page at a time: `paginate(plinth.imageCache.listImages, {},
 * "images")`.
 */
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
