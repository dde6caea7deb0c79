import type { Point } from "#gen/drawing.js";
import type { Region } from "../mask.js";
import type { Raster } from "../raster.js";

/**
 * Flood-fills the pixels connected to the seed that have its samples, or that lack those of `border`. A pixel is not
 * read again once it is taken, so the brush may paint the same image.
 */
export function floodRegion({ data, width, height, channels }: Raster, seed: Point, border?: number[]): Region {
  return (brush) => {
    const origin = seed.y * width + seed.x;
    const samples = border ?? [...data.subarray(origin * channels, (origin + 1) * channels)];
    const isTaken = new Uint8Array(width * height);
    const isOpen = (pixel: number) => {
      if (isTaken[pixel]) return false;
      let channel = 0;
      while (channel < channels && data[pixel * channels + channel] === samples[channel]) channel++;
      return border ? channel < channels : channel === channels;
    };

    // The stack holds one pixel of each run that is still to be painted.
    let pending = new Int32Array(1024);
    let count = 0;
    const take = (pixel: number) => {
      if (count === pending.length) {
        const grown = new Int32Array(2 * count);
        grown.set(pending);
        pending = grown;
      }
      pending[count++] = pixel;
    };
    const takeRuns = (start: number, end: number) => {
      for (let pixel = start, wasOpen = false; pixel < end; pixel++) {
        const open = isOpen(pixel);
        if (open && !wasOpen) take(pixel);
        wasOpen = open;
      }
    };

    for (take(origin); count > 0; ) {
      const pixel = pending[--count] as number;
      if (isTaken[pixel]) continue;
      const y = Math.floor(pixel / width);
      const row = y * width;
      let start = pixel;
      let end = pixel + 1;
      while (start > row && isOpen(start - 1)) start--;
      while (end < row + width && isOpen(end)) end++;
      isTaken.fill(1, start, end);
      brush(y, start - row, end - row, 1);
      if (y > 0) takeRuns(start - width, end - width);
      if (y < height - 1) takeRuns(start + width, end + width);
    }
  };
}
