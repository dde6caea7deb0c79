import { setTimeout as sleep } from "node:timers/promises";
import { seeded } from "../random.mjs";
import { content } from "./content.mjs";
import { identity } from "./identity.mjs";
import { pictures } from "./images.mjs";
import { mail } from "./mail.mjs";
import { objects } from "./objects.mjs";
import { watch } from "./watch.mjs";

/** The mean pause between a caller's steps. With one step under way for each, the load is bounded. */
const PAUSES_MS = { put: 40, commit: 40, increment: 40 };
const USUAL_PAUSE_MS = 200;

/** One caller for each kind of step. A step resolves to something if all its calls succeeded. */
export class Load {
  /** By step, when the last one that succeeded, and the last one that failed, began. */
  succeededAt = {};
  failedAt = {};
  #callers = [];
  #isRunning = false;

  constructor({ seed, ...stage }) {
    this.seed = seed;
    this.watch = watch(stage);
    this.parts = [...[objects, content, identity, pictures, mail].map((part) => part(stage)), this.watch];
    this.steps = Object.assign({}, ...this.parts.map(({ steps }) => steps));
  }

  async prepare() {
    for (const part of this.parts) await part.prepare?.();
  }

  async start() {
    await this.prepare();
    this.#isRunning = true;
    this.#callers = Object.keys(this.steps).map((name) => this.#keepCalling(name));
  }

  /** The steps of which none has succeeded, or with `failedAt` failed, that began after `time`. */
  lacking(time, outcomes = this.succeededAt, names = Object.keys(this.steps)) {
    return names.filter((name) => !(outcomes[name] > time));
  }

  async stop() {
    this.#isRunning = false;
    await Promise.all(this.#callers);
  }

  /** Compares the ledger with what the server holds, and adds to its problems. */
  async check() {
    for (const part of this.parts) await part.check();
  }

  async close() {
    this.watch.close();
    await this.stop();
  }

  async #keepCalling(name) {
    const random = seeded(this.seed, name);
    for (let number = 0; this.#isRunning; number++) {
      const began = performance.now();
      const outcomes = (await this.steps[name](number, random)) ? this.succeededAt : this.failedAt;
      outcomes[name] = began;
      const pauseMs = (outcomes === this.succeededAt && PAUSES_MS[name]) || USUAL_PAUSE_MS;
      await sleep(random.between(0, 2 * pauseMs));
    }
  }
}
