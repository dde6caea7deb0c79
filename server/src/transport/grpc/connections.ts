// Tracks and retires the gRPC server's HTTP/2 connections.
//
// A connection is retired with a GOAWAY: its client opens a new one for further calls, and the streams that are open
// run on for as long as they like. That happens at a maximum age, so that clients find new replicas, and after many
// cancellations. nghttp2 answers more than about 1,000 of those with an error that fails every call on the connection,
// unless a GOAWAY has been sent. Retiring defends against a flood of resets as well, since no more streams can be
// opened.
import { constants, type ServerHttp2Session, type ServerHttp2Stream } from "node:http2";

/** This is far below nghttp2's limit, which also counts the cancellations that arrive after their call has ended. */
const MAX_CANCELLATIONS = 250;
/** How long a retired connection stays open even if idle, so that a request that crosses the GOAWAY meets no reset. */
const LINGER_MS = 2000;
/** The age varies by this fraction, so that clients do not all reconnect together. */
const AGE_JITTER = 0.1;

/** Draws the time after which a new connection is retired. */
export const lifetimeMs = (maxAgeSeconds: number): number =>
  maxAgeSeconds ? maxAgeSeconds * 1000 * (1 - AGE_JITTER * Math.random()) : Number.POSITIVE_INFINITY;

export class Connections {
  private readonly streams = new Set<ServerHttp2Stream>();

  /** With an age of 0, connections have no maximum age. */
  constructor(private readonly maxAgeSeconds: number) {}

  get hasUnsentResponses(): boolean {
    for (const stream of this.streams) if (!stream.writableFinished) return true;
    return false;
  }

  track(session: ServerHttp2Session): void {
    if (this.maxAgeSeconds) {
      const timer = setTimeout(retire, lifetimeMs(this.maxAgeSeconds), session).unref();
      session.once("close", () => clearTimeout(timer));
    }
    let cancellations = 0;
    session.on("stream", (stream: ServerHttp2Stream) => {
      this.streams.add(stream);
      // This runs before nghttp2 reads the next frame, so a burst of cancellations is caught in time.
      stream.on("close", () => {
        this.streams.delete(stream);
        if (stream.rstCode && ++cancellations === MAX_CANCELLATIONS) retire(session);
      });
    });
  }
}

function retire(session: ServerHttp2Session): void {
  if (session.closed || session.destroyed) return;
  session.goaway(constants.NGHTTP2_NO_ERROR);
  setTimeout(() => session.close(), LINGER_MS).unref();
}
