import { overloaded } from "../errors.js";
import { Allotment } from "../fairness/allotment.js";

/** Bounds the calls in flight. Streams are counted apart, since a watch holds its place for hours, and costs little. */
export class CallPlaces {
  private readonly calls: Allotment;
  private readonly streams: Allotment;
  private unidentified = 0;

  constructor({ openCalls, openStreams }: { openCalls: number; openStreams: number }) {
    this.calls = new Allotment(openCalls);
    this.streams = new Allotment(openStreams);
  }

  /** Until its key has been looked up, a call has no site to count against. */
  async identify<T>(lookUp: () => Promise<T>): Promise<T> {
    if (this.unidentified >= this.calls.capacity + this.streams.capacity)
      throw overloaded("too many calls are waiting for their keys to be checked");
    this.unidentified++;
    try {
      return await lookUp();
    } finally {
      this.unidentified--;
    }
  }

  /** Gives the function that frees the place. */
  take(siteId: number, isStream: boolean): () => void {
    const places = isStream ? this.streams : this.calls;
    if (!places.hasRoom(siteId)) throw overloaded(`too many ${isStream ? "streams are open" : "calls are in flight"}`);
    places.add(siteId, 1);
    return () => places.add(siteId, -1);
  }
}
