import { randomBytes, randomInt } from "node:crypto";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect } from "#sdk";
import { findBinaries, startLocal } from "../../test/support/postgres.mjs";
import { newPrefix, startS3, untilWritable } from "../../test/support/s3.mjs";
import { makeDisk } from "./disks.mjs";
import { startInbox } from "./load/mail.mjs";
import { startProxy } from "./proxy.mjs";
import { Server } from "./server.mjs";

/** Finds a free port below the ephemeral range, so that nothing else gets it while its owner is down. */
async function lastingPort() {
  for (;;) {
    const port = randomInt(20_000, 32_000);
    const probe = createServer().listen(port, "127.0.0.1");
    if (!(await once(probe, "listening").catch(() => false))) continue;
    await new Promise((done) => probe.close(done));
    return port;
  }
}

/** Sets up a server and its dependencies, in one temporary folder and on loopback. */
export class Stage {
  disks = {};
  proxies = {};
  #closers = [];

  async open(database) {
    this.folder = mkdtempSync(join(tmpdir(), "plinth-chaos-"));
    // PostgreSQL may run as another user.
    chmodSync(this.folder, 0o711);
    this.#closers.push(() => rmSync(this.folder, { recursive: true, force: true }));
    this.inbox = await startInbox();
    this.#closers.push(this.inbox.close);

    const [address, key] = [`127.0.0.1:${await lastingPort()}`, randomBytes(16).toString("hex")];
    this.server = new Server({
      PLINTH_GRPC_ADDRESS: address,
      PLINTH_HTTP_ADDRESS: `127.0.0.1:${await lastingPort()}`,
      PLINTH_ROOT_KEY: key,
      PLINTH_DATA_DIR: this.#disk("data", "data"),
      TMPDIR: this.#disk("exports", "tmp"),
      PLINTH_SMTP_URL: await this.#through("smtp", `smtp://127.0.0.1:${this.inbox.port}?tls=none`),
      PLINTH_MAIL_FROM: "shop@example.com",
      PLINTH_LOG_LEVEL: "error",
      // Otherwise, other work on the machine could make a worker look hung.
      PLINTH_WORKER_NICENESS: "0",
      // Short intervals make maintenance, lease expiry and retries happen within the run.
      PLINTH_MAINTENANCE_SECONDS: "2",
      PLINTH_MAIL_LEASE_SECONDS: "3",
      PLINTH_MAIL_RETRY_SECONDS: "1",
      ...(database === "postgres" && (await this.#postgresAndS3())),
    });
    this.#disk("scratch", "data/scratch");
    if (!this.proxies.s3) this.#disk("blobs", "data/blobs");
    this.#closers.push(() => this.server.kill());

    // With no retries every failure is seen, and with no deadline every hang.
    const options = { address, key, retries: 0, channelOptions: { "grpc.max_reconnect_backoff_ms": 200 } };
    this.connect = (more) => {
      const plinth = connect({ ...options, ...more });
      this.#closers.push(() => plinth.close());
      return plinth;
    };
    this.plinth = this.connect();
  }

  async close() {
    while (this.#closers.length) await this.#closers.pop()();
  }

  async #postgresAndS3() {
    const s3 = await startS3();
    if (s3) this.#closers.push(s3.stop);
    const options = { durable: true, parent: this.#disk("postgres", "postgres"), port: await lastingPort() };
    this.postgres = await startLocal(findBinaries(), options);
    this.#closers.push(this.postgres.stop);
    if (s3) await untilWritable(s3.url);
    return {
      PLINTH_DATABASE_URL: await this.#through("postgres", this.postgres.url),
      ...(s3 && newPrefix(await this.#through("s3", s3.url))),
    };
  }

  #disk(name, path) {
    this.disks[name] = makeDisk(join(this.folder, path));
    this.#closers.push(this.disks[name].close);
    return this.disks[name].path;
  }

  async #through(name, url) {
    this.proxies[name] = await startProxy(Number(new URL(url).port));
    this.#closers.push(this.proxies[name].close);
    return Object.assign(new URL(url), { port: this.proxies[name].port }).href;
  }
}
