import type { SettingsReader } from "../settings-reader.js";

export function readOverloadSettings(reader: SettingsReader) {
  return {
    openCalls: reader.integer("PLINTH_OPEN_CALLS", 2000, 1),
    openStreams: reader.integer("PLINTH_OPEN_STREAMS", 20_000, 1),
    keepaliveSeconds: reader.integer("PLINTH_KEEPALIVE_SECONDS", 30, 1, 86_400),
    connectionAgeSeconds: reader.integer("PLINTH_CONNECTION_AGE_SECONDS", 300, 0, 86_400),
    databaseQueue: reader.integer("PLINTH_DATABASE_QUEUE", 500, 10),
    workerNiceness: reader.integer("PLINTH_WORKER_NICENESS", 10, 0, 19),
  };
}
