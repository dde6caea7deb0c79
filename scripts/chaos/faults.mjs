import { setTimeout as sleep } from "node:timers/promises";
import { canLimitFiles, limitFiles } from "./disks.mjs";
import { fullRestart } from "./full-restart.mjs";
import { childrenOf } from "./server.mjs";

/**
 * A fault lasts from `begin` until a call has failed, or each step in `fails` has, or `isFelt`; then `end` mends it.
 * With `repeats`, `begin` is run again and again meanwhile. `spares` are steps that must succeed while it lasts.
 * `on` is the only database that it applies to, and `lacks` gives a reason why it cannot be had on this machine.
 */
const WRITES = ["put", "commit", "increment", "release", "user", "picture", "mail"];
const noS3 = ({ proxies }) => !proxies.s3 && "SeaweedFS's weed is not on the PATH";

const network = (name, how, more) => ({
  begin: ({ proxies }) => proxies[name][how](),
  end: ({ proxies }) => proxies[name].mend(),
  ...more,
});

const full = (name, more) => ({
  lacks: ({ disks }) => disks[name].refusal && `no tmpfs can be mounted (${disks[name].refusal})`,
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
      // It has just ended.
    }
  }
}

export const FAULTS = {
  workers: { begin: killWorkers, repeats: true, fails: ["picture", "transform"], spares: ["put", "user"] },
  "postgres-restart": halted("SIGINT"),
  "postgres-crash": halted("SIGQUIT"),
  "postgres-cut": network("postgres", "cut", { on: "postgres", repeats: true }),
  "postgres-silent": network("postgres", "silence", { on: "postgres", fails: WRITES }),
  // The dead connections stay dead, and their sessions keep their locks.
  "postgres-stranded": network("postgres", "strand", { on: "postgres", spares: WRITES }),
  "s3-away": network("s3", "away", { on: "postgres", lacks: noS3, fails: ["picture"], spares: ["put", "transform"] }),
  "s3-silent": network("s3", "silence", { on: "postgres", lacks: noS3, fails: ["picture"], spares: ["put"] }),
  "smtp-away": network("smtp", "away", { isFelt: ({ proxies }) => proxies.smtp.turnedAway, spares: ["mail"] }),
  "full-database": full("data", { on: "embedded", fails: ["put"] }),
  "full-restart": full("data", { on: "embedded", fails: ["put"], ...fullRestart }),
  "full-blobs": full("blobs", { on: "embedded", fails: ["picture"], spares: ["put", "transform"] }),
  "full-scratch": full("scratch", { fails: ["picture", "transform"], spares: ["put"] }),
  "full-exports": full("exports", { fails: ["export"], spares: ["put"] }),
  "full-postgres": full("postgres", {
    on: "postgres",
    fails: ["put"],
    async end({ disks, postgres }) {
      disks.postgres.free();
      // It stops if it cannot write its log.
      await postgres.resume();
    },
  }),
  "failing-disk": {
    lacks: () => !canLimitFiles() && "prlimit is not on the PATH",
    fails: ["picture", "transform", "export"],
    begin: (stage) => limitServer(stage, 0),
    async end(stage) {
      limitServer(stage, "unlimited");
      // For a worker that was being started just then.
      await sleep(100);
      limitServer(stage, "unlimited");
    },
  },
};
