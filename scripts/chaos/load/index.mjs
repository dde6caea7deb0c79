import { setTimeout as sleep } from "node:timers/promises";
import { seeded } from "../random.mjs";
import { content } from "./content.mjs";
import { identity } from "./identity.mjs";
import { images } from "./images.mjs";
import { mail } from "./mail.mjs";
import { objects } from "./objects.mjs";
import { watch } from "./watch.mjs";

/** These are the mean pauses between a caller's steps. Each caller has one step in flight, so the load is bounded. */
const PAUSES_MS = { put: 40, commit: 40, increment: 40 };
const USUAL_PAUSE_MS = 200;

/** Runs one caller for each kind of step. A step resolves to a truthy value if all its calls succeeded. */
export class Load {
  /** These hold, for each step, the start time of its last success and of its last failure. */
  succeededAt = {};
  failedAt = {};
  #callers = [];
  #isRunning = false;

  constructor({ seed, ...stage }) {
    this.seed = seed;
    this.watch = watch(stage);
    this.parts = [...[objects, content, identity, images, mail].map((part) => part(stage)), this.watch];
    this.steps = Object.assign({}, ...this.parts.map(({ steps }) => steps));
  }

  async prepare() {
    // The Watch, which is the last part, must see what the others prepare.
    for (const part of this.parts.toReversed()) await part.prepare?.();
  }

  async start() {
    await this.prepare();
    this.#isRunning = true;
    this.#callers = Object.keys(this.steps).map((name) => this.#keepCalling(name));
  }

  /** Returns the steps that have had no success since `time`, or no failure if `outcomes` is `failedAt`. */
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
