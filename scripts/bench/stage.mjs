import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect } from "../../sdk/dist/index.js";
import { launchServer, ROOT_KEY } from "../../test/support/server-process.mjs";

/** What a benchmark starts, all on loopback, and stops again in the reverse order. */
export class Stage {
  #stops = [];

  defer(stop) {
    this.#stops.unshift(stop);
  }

  folder() {
    const folder = mkdtempSync(join(tmpdir(), "plinth-bench-"));
    this.defer(() => rmSync(folder, { recursive: true, force: true }));
    return folder;
  }

  /** A server with default settings, and its SDK client. */
  async plinth(env = {}) {
    const server = await launchServer({ PLINTH_DATA_DIR: this.folder(), ...env }, { keepLog: false });
    const client = connect({ address: server.address, key: ROOT_KEY });
    this.defer(() => server.stop());
    this.defer(() => client.close());
    return { ...server, ...client };
  }

  /** Runs a script of peers/ in a process of its own, and returns the port that it reports. */
  async peer(name, ...args) {
    const child = fork(new URL(`peers/${name}.mjs`, import.meta.url), args);
    this.defer(() => child.kill());
    const [port] = await once(child, "message");
    return port;
  }

  async close() {
    for (const stop of this.#stops) await stop();
  }
}
