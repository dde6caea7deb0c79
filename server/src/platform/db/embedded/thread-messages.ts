/** The `workerData` of the database's thread. */
export interface ThreadOptions {
  folder: string;
  maintenanceSeconds: number;
  /** Whether commits are synced and a disk reserve is held. A cluster that is being created needs neither. */
  durable: boolean;
  wasm: WebAssembly.Module;
  timeLimitMs: number;
  /** The memory of the `SharedFlags`. */
  flagCells: Int32Array;
}

/** What the thread sends. It receives the bytes of PostgreSQL's wire protocol, or "close". */
export type ThreadMessage =
  | { kind: "ready" }
  | { kind: "crashed"; cause: string }
  | { kind: "reply"; bytes: Uint8Array }
  | { kind: "maintained"; vacuumed: string[] }
  | { kind: "maintenanceFailed"; error: unknown };
