import { setTimeout as sleep } from "node:timers/promises";
import { canLimitFiles, limitFiles } from "./disks.mjs";
import { fullRestart } from "./full-restart.mjs";
import { childrenOf } from "./server.mjs";

const WRITES = ["put", "commit", "increment", "release", "user", "image", "mail"];
const noS3 = ({ proxies }) => !proxies.s3 && "SeaweedFS's weed is not on the PATH";

const network = (name, how, more) => ({
  begin: ({ proxies }) => proxies[name][how](),
  end: ({ proxies }) => proxies[name].restore(),
  ...more,
});

const full = (name, more) => ({
  skipReason: ({ disks }) => disks[name].refusal && `no tmpfs can be mounted (${disks[name].refusal})`,
  begin: ({ disks }) => disks[name].fill(),
  end: ({ disks }) => disks[name].free(),
  ...more,
});

const halted = (signal) => ({
  on: "postgres",
  fails: WRITES,
  begin: ({ postgres }) => postgres.halt(signal),
  end: ({ postgres }) => postgres.resume(),
});

function limitServer({ server }, bytes) {
  for (const pid of [server.pid, ...childrenOf(server.pid)]) limitFiles(pid, bytes);
}

function killWorkers({ server }) {
  for (const pid of childrenOf(server.pid)) {
    try {
      process.kill(pid, "SIGKILL");
    } catch {
      // The worker has just exited.
    }
  }
}

/**
 * `begin` injects a fault, and `end` removes it once it has had an effect: a call has failed, and so has each step in
 * `fails`, or else `hasEffect` says so. With `repeats`, `begin` runs repeatedly until then. The steps in `spares` must
 * succeed during the fault. `on` limits a fault to one database, and `skipReason` says why this machine cannot inject it.
 */
export const FAULTS = {
  workers: { begin: killWorkers, repeats: true, fails: ["image", "transform"], spares: ["put", "user"] },
  "postgres-restart": halted("SIGINT"),
  "postgres-crash": halted("SIGQUIT"),
  "postgres-cut": network("postgres", "cut", { on: "postgres", repeats: true }),
  "postgres-silent": network("postgres", "silence", { on: "postgres", fails: WRITES }),
  // The dead connections stay dead, and their sessions keep their locks.
  "postgres-stranded": network("postgres", "strand", { on: "postgres", spares: WRITES }),
  "s3-away": network("s3", "away", {
    on: "postgres",
    skipReason: noS3,
    fails: ["image"],
    spares: ["put", "transform"],
  }),
  "s3-silent": network("s3", "silence", { on: "postgres", skipReason: noS3, fails: ["image"], spares: ["put"] }),
  "smtp-away": network("smtp", "away", { hasEffect: ({ proxies }) => proxies.smtp.turnedAway, spares: ["mail"] }),
  "full-database": full("data", { on: "embedded", fails: ["put"] }),
  "full-restart": full("data", { on: "embedded", fails: ["put"], ...fullRestart }),
  "full-blobs": full("blobs", { on: "embedded", fails: ["image"], spares: ["put", "transform"] }),
  "full-scratch": full("scratch", { fails: ["image", "transform"], spares: ["put"] }),
  "full-exports": full("exports", { fails: ["export"], spares: ["put"] }),
  "full-postgres": full("postgres", {
    on: "postgres",
    fails: ["put"],
    async end({ disks, postgres }) {
      disks.postgres.free();
      // PostgreSQL stops if it cannot write its log.
      await postgres.resume();
    },
  }),
  "failing-disk": {
    skipReason: () => !canLimitFiles() && "prlimit is not on the PATH",
    fails: ["image", "transform", "export"],
    begin: (stage) => limitServer(stage, 0),
    async end(stage) {
      limitServer(stage, "unlimited");
      // A worker that was starting at that moment has inherited the limit.
      await sleep(100);
      limitServer(stage, "unlimited");
    },
  },
};
