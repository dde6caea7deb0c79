import { MAX_TIMING, renderFrames } from "../animation.js";
import type { Contents, Encoding, OutputFrame, Writer } from "../encoding.js";
import { readBack } from "../with-sharp.js";
import { writeFrames } from "./gif-frames.js";

export const gif: Writer = {
  async write(contents, encoding) {
    return readBack(await (suitsSharp(contents, encoding) ? writeWithSharp : writeFrames)(contents, encoding));
  },
};

/** sharp is preferred, as it stores only what changes from frame to frame. */
function suitsSharp({ frames, plays }: Contents, { palette }: Encoding): boolean {
  const isTiming = ([name, value]: [string, unknown]) =>
    plays !== undefined &&
    frames.length > 1 &&
    (name === "gif_delay" || name === "gif_loop") &&
    10 * Number(value) <= MAX_TIMING;
  const isPlain = ({ tags }: OutputFrame) => Object.entries(tags).every(isTiming);
  return !palette && frames.every(isPlain);
}

function writeWithSharp(contents: Contents, { progressive, effort, tags: { gif_loop } }: Encoding): Promise<Buffer> {
  const frames = contents.frames.map((frame) => ({
    ...frame,
    delay: 10 * (frame.tags.gif_delay ?? Math.round((frame.delay ?? 0) / 10)),
  }));
  const plays = gif_loop === undefined ? contents.plays : gif_loop && gif_loop + 1;
  // `reuse` is off, so that colours which the steps added are not forced into the source's palette.
  const options = { keepDuplicateFrames: true, reuse: false, progressive, effort };
  return renderFrames({ ...contents, frames: frames as Contents["frames"], plays }, (to, timing) =>
    to.gif({ ...options, ...timing }),
  );
}
