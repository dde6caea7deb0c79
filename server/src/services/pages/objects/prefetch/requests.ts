// Prefetches searches and images, which take one call each. The calls for the next few rows are made concurrently.
import type { Call } from "../../run/call.js";
import { columnsOf, filledIn, loopsOf } from "./loops.js";

const ROWS_AHEAD = 7;
/** Prefetching stops while this many responses are unused, as happens when only a few rows have the tag. */
const MAX_UNUSED = 64;
/** This limit is for all renders together, so that prefetches do not fill the queues of a busy server. */
const MAX_IN_FLIGHT = 32;
const MAX_CACHED_LENGTH = 256 * 1024;

let inFlight = 0;

interface Prefetched<Response> {
  /** The responses are keyed by the JSON of their requests. */
  responses: Map<string, Response>;
  unused: number;
}

/** Returns the tag as the next rows will have it, if the current row has filled in any of its arguments. */
function tagsAhead(call: Call): Call[] {
  for (const loop of loopsOf(call.render)) {
    const varying = [...call.args].flatMap(([name, text]) => {
      const columns = columnsOf(loop, text);
      return columns ? { name, text, columns } : [];
    });
    if (!varying.length) continue;
    return loop.rows.slice(loop.at + 1, loop.at + 1 + ROWS_AHEAD).map((row) => {
      const args = new Map(call.args);
      for (const { name, text, columns } of varying) args.set(name, filledIn(text, columns, row));
      return call.with({ args });
    });
  }
  return [];
}

/** Returns `send(request)`. `predict` returns the same tag's request in another row, and must have no side effects. */
export async function withPrefetch<Request, Response>(
  call: Call,
  request: Request,
  send: (request: Request) => Promise<Response>,
  predict: (tag: Call) => Request | undefined | Promise<Request | undefined>,
): Promise<Response> {
  const { render } = call;
  // A render sees its own writes.
  if (render.hasWritten || !loopsOf(render).length) return send(request);
  const prefetched = render.once(send, (): Prefetched<Response> => ({ responses: new Map(), unused: 0 }));
  const ownKey = JSON.stringify(request);
  const known = prefetched.responses.get(ownKey);
  if (known) {
    prefetched.responses.delete(ownKey);
    prefetched.unused--;
    return known;
  }

  const requested = new Set([ownKey, ...prefetched.responses.keys()]);
  async function prefetch(tag: Call): Promise<void> {
    const other = await predict(tag);
    const key = JSON.stringify(other);
    if (!other || requested.has(key) || inFlight >= MAX_IN_FLIGHT) return;
    requested.add(key);
    prefetched.unused++;
    inFlight++;
    const response = await send(other).finally(() => inFlight--);
    if (key.length + JSON.stringify(response).length <= MAX_CACHED_LENGTH) prefetched.responses.set(key, response);
  }
  const response = send(request);
  // A failed prefetch is ignored. Its row sends the request again if it needs the response.
  await Promise.allSettled([response, ...(prefetched.unused < MAX_UNUSED ? tagsAhead(call) : []).map(prefetch)]);
  return response;
}
