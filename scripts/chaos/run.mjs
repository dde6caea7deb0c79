import { setTimeout as sleep } from "node:timers/promises";
import { FAULTS } from "./faults.mjs";
import { Ledger } from "./ledger.mjs";
import { Load } from "./load/index.mjs";
import { seeded } from "./random.mjs";
import { CALL_TIMEOUT_MS, until } from "./wait.mjs";

/** One in this many kills comes while the server starts, and its database recovers. */
const EARLY_KILLS = 4;
/** Recovery has time for the call that is in flight to end, and for one new call. */
const RECOVERY_MS = 2 * CALL_TIMEOUT_MS;

/** Runs the load on one database, injects the faults one after another, and then checks what is stored. */
export class Run {
  ledger = new Ledger();
  /** Each fault adds `{ name, skipped }` or `{ name, failed, longestMs, recoveryMs }`. */
  rows = [];

  constructor(stage, database, options) {
    Object.assign(this, { stage, database, options, server: stage.server });
    this.load = new Load({ plinth: stage.plinth, inbox: stage.inbox, ledger: this.ledger, seed: options.seed });
  }

  async perform(onRow) {
    try {
      await this.#firstStart();
      await this.load.start();
      await this.#recovery();
      for (const name of this.options.faults) {
        if ((FAULTS[name]?.on ?? this.database) !== this.database) continue;
        this.rows.push(await this.#measure(name));
        onRow(this.rows.at(-1));
      }
      await this.load.stop();
      await this.load.check();
    } catch (error) {
      this.ledger.problems.push(`the run broke off: ${error.message}`);
    } finally {
      await this.load.close();
    }
  }

  async #firstStart() {
    if (this.options.faults.includes("kill")) {
      this.server.start();
      await sleep(seeded(this.options.seed, "first start").between(500, 3000));
      await this.#kill();
    }
    this.server.start();
    await this.server.serving();
  }

  async #measure(name) {
    const skipped = FAULTS[name]?.skipReason?.(this.stage);
    if (skipped) return { name, skipped };
    const random = seeded(this.options.seed, name);
    this.ledger.calls = [];
    const { problems } = this.ledger;
    const known = problems.length;
    const more = await (name === "kill" ? this.#kills(random) : this.#inject(FAULTS[name], random));
    problems.push(...problems.splice(known).map((problem) => `${name}: ${problem}`));
    const failed = this.ledger.calls.filter(({ error }) => error).length;
    return { name, failed, longestMs: this.ledger.calls.reduce((max, { ms }) => Math.max(max, ms), 0), ...more };
  }

  async #kills(random) {
    let [early, recoveryMs] = [0, 0];
    for (let count = 1; count <= this.options.kills; count++) {
      await sleep(random.between(0, 1500));
      await this.#kill();
      if (count < this.options.kills && (count + 1) % EARLY_KILLS === 0) {
        count++;
        this.server.start();
        await sleep((this.server.startMs * random.between(20, 100)) / 100);
        if (!this.server.isServing) early++;
        await this.#kill();
      }
      this.server.start();
      await this.server.serving();
      // The next kill may find the workers still starting.
      const awaited = count < this.options.kills ? ["put", "commit"] : undefined;
      recoveryMs = Math.max(recoveryMs, this.server.startMs + (await this.#recovery(awaited)));
    }
    return { name: `kill (${this.options.kills}, ${early} while starting)`, recoveryMs };
  }

  async #kill() {
    this.server.expectAlive();
    for (const pid of await this.server.kill()) this.ledger.problems.push(`worker ${pid} outlived the server`);
  }

  async #inject({ begin, end, repeats, fails, spares = [], hasEffect }, random) {
    const { stage, load, ledger } = this;
    await sleep(random.between(0, 500));
    const began = performance.now();
    await begin(stage);
    const holdsFor = async (condition) =>
      until(async () => {
        this.server.expectAlive();
        if (repeats) await sleep(random.between(0, 300)).then(() => begin(stage));
        return condition();
      });

    const notYetFailed = () => load.lacking(began, load.failedAt, fails ?? []);
    const anyFailed = () => ledger.calls.some(({ error }) => error);
    if (!(await holdsFor(() => (hasEffect ? hasEffect(stage) : anyFailed() && !notYetFailed().length))))
      ledger.problems.push(`${notYetFailed().join(", ") || "the load"} met no failure`);
    const tookEffectAt = performance.now();
    const heldUp = () => load.lacking(tookEffectAt, load.succeededAt, spares);
    const lastsUntil = tookEffectAt + this.options.holdMs;
    if (!(await holdsFor(() => performance.now() > lastsUntil && !heldUp().length)))
      ledger.problems.push(`${heldUp().join(", ")} should have gone on working`);
    await end?.(stage);
    return { recoveryMs: await this.#recovery() };
  }

  /** Returns the time until these steps (by default, all) have succeeded again, without a restart of the server. */
  async #recovery(names) {
    const began = performance.now();
    const lacking = () => this.load.lacking(began, this.load.succeededAt, names);
    const hasRecovered = await until(() => !this.server.isAlive || !lacking().length, RECOVERY_MS);
    this.server.expectAlive();
    if (!hasRecovered) throw new Error(`${lacking().join(", ")} did not recover`);
    return performance.now() - began;
  }
}
