// The JSON payloads of a backup's frames.
import type { FileHandle } from "node:fs/promises";
import { BadBackup, type Frame, type Kind, readFrames } from "./frames.js";

export interface Manifest {
  release: string;
  /** The number of migrations that the rows have been through. */
  schema: number;
  time: string;
  /** This is set if the backup holds only that site. */
  site?: string | undefined;
  /** The fingerprints of the server's secrets, with the sealing secret first. */
  fingerprints: string[];
  secrets?: string[] | undefined;
  /** Only backups of release 0.1.0 have it. */
  rootKey?: string | undefined;
  /** The last value of each sequence. */
  sequences: Record<string, string>;
}

/** Announces a blob. Frames with its `size` bytes follow, unless it is lost. */
export interface BlobHead {
  siteId: number;
  id: string;
  size: number;
  digest: string;
  isLost?: boolean;
}

/** Announces a table. Frames with its rows follow. */
export interface TableHead {
  name: string;
  columns: string[];
}

export interface Totals {
  rows: number;
  files: number;
  fileBytes: number;
  lostFiles: number;
  /** How long reading the database took. */
  snapshotMs: number;
}

export const jsonFrame = (kind: Kind, value: Manifest | BlobHead | TableHead | Totals): Frame => ({
  kind,
  payload: Buffer.from(JSON.stringify(value)),
});

export const jsonOf = <Value>({ payload }: Frame): Value => JSON.parse(payload.toString());

/** Reads a whole backup, and throws if any of it is missing or damaged. */
export async function checkBackup(file: FileHandle): Promise<{ manifest: Manifest; totals: Totals }> {
  let manifest: Manifest | undefined;
  let totals: Totals | undefined;
  for await (const frame of readFrames(file)) {
    if (frame.kind === "M") manifest = jsonOf(frame);
    if (frame.kind === "E") totals = jsonOf(frame);
  }
  if (!manifest || !totals) throw new BadBackup("The backup is damaged: it has no manifest.");
  return { manifest, totals };
}
