import type { Duration } from "#google/protobuf/duration.js";

export const milliseconds = (duration: Duration | undefined): number =>
  (duration?.seconds ?? 0) * 1000 + Math.floor((duration?.nanos ?? 0) / 1e6);

export const toDuration = (ms: number): Duration => ({ seconds: Math.floor(ms / 1000), nanos: (ms % 1000) * 1e6 });
