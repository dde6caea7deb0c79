import { fork, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { Agent, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { json } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { Client, credentials, Metadata } from "@grpc/grpc-js";
import { connect } from "../../sdk/dist/index.js";
import { createDatabase, startPostgres } from "../../test/support/postgres.mjs";
import { launchServer, ROOT_KEY } from "../../test/support/server-process.mjs";

/** Starts a benchmark's servers and peers, all on loopback, and stops them again in the reverse order. */
export class Stage {
  #stops = [];
  #postgres;

  defer(stop) {
    this.#stops.unshift(stop);
  }

  folder() {
    const folder = mkdtempSync(join(tmpdir(), "plinth-bench-"));
    this.defer(() => rmSync(folder, { recursive: true, force: true }));
    return folder;
  }

  /** Starts a server with default settings, and returns it together with its SDK client. */
  async plinth(env = {}) {
    const server = await launchServer({ PLINTH_DATA_DIR: this.folder(), ...env }, { keepLog: false });
    const client = connect({ address: server.address, key: ROOT_KEY });
    this.defer(() => server.stop());
    this.defer(() => client.close());
    return { ...server, ...client };
  }

  /** Returns the settings for an empty database on a PostgreSQL that syncs its commits, or undefined without PostgreSQL. */
  async postgres() {
    if (!this.#postgres) {
      this.#postgres = await startPostgres({ durable: true });
      if (!this.#postgres) return undefined;
      this.defer(this.#postgres.stop);
    }
    return { PLINTH_DATABASE_URL: await createDatabase(this.#postgres.url) };
  }

  /** Returns a function that calls through grpc-js alone, so that every contender's caller costs the same. */
  bareCall(address, path, key, { requestType, responseType } = {}) {
    const client = new Client(address, credentials.createInsecure());
    this.defer(() => client.close());
    const metadata = new Metadata();
    if (key) metadata.set("authorization", `Bearer ${key}`);
    const encode = (request) => Buffer.from(requestType?.encode(requestType.fromPartial(request)).finish() ?? []);
    const decode = (bytes) => responseType?.decode(bytes) ?? bytes;
    return (request) =>
      new Promise((resolve, reject) => {
        client.makeUnaryRequest(path, encode, decode, request, metadata, (error, reply) =>
          error ? reject(error) : resolve(reply),
        );
      });
  }

  /** Returns one of Plinth's methods as a bare call, with a site key that has one scope. */
  async method(plinth, service, name, scope) {
    const { secret } = await plinth.sites.createApiKey({ scopes: [scope] });
    const method = service.methods[name];
    return this.bareCall(plinth.address, `/${service.fullName}/${method.name}`, secret, method);
  }

  /** Returns a function that calls a peer's JSON API through node:http, which costs the caller less than fetch. */
  jsonCall(port) {
    const agent = new Agent({ keepAlive: true });
    this.defer(() => agent.destroy());
    return async (path, { body, headers, method = "POST" } = {}) => {
      const post = body && { method, headers: { ...headers, "content-type": "application/json" } };
      const sent = request({ host: "127.0.0.1", port, path, agent, headers, ...post }).end(JSON.stringify(body));
      const [response] = await once(sent, "response");
      return json(response);
    };
  }

  async emptyCall() {
    return this.bareCall(`127.0.0.1:${await this.peer("empty-grpc")}`, "/bench.Empty/Call");
  }

  /** Runs a script of peers/ in a process of its own, and returns the port that it reports. */
  async peer(name, ...args) {
    const child = fork(new URL(`peers/${name}.mjs`, import.meta.url), args);
    this.defer(() => child.kill());
    const [port] = await once(child, "message");
    return port;
  }

  /**
   * Keeps `count` processes of a Perl script of peers/ running. Returns a function that sends one of them a line and
   * resolves to its answer, or undefined if Perl's Imager is not installed.
   */
  imager(name, count, ...args) {
    if (spawnSync("perl", ["-MImager", "-e1"]).status !== 0) {
      console.log("  Skipped: Imager is not installed (Debian's libimager-perl).");
      return undefined;
    }
    const idle = Array.from({ length: count }, () => {
      const script = fileURLToPath(new URL(`peers/${name}.pl`, import.meta.url));
      const child = spawn("perl", [script, ...args], { stdio: ["pipe", "pipe", "inherit"] });
      this.defer(() => child.kill());
      return { input: child.stdin, lines: createInterface({ input: child.stdout })[Symbol.asyncIterator]() };
    });
    return async (line = "") => {
      const peer = idle.pop();
      peer.input.write(`${line}\n`);
      const { value, done } = await peer.lines.next();
      if (done) throw new Error(`${name}.pl has ended`);
      idle.push(peer);
      return value;
    };
  }

  async close() {
    for (const stop of this.#stops) await stop();
  }
}
