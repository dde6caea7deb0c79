import { execFileSync } from "node:child_process";
import { cpus } from "node:os";

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs `work` in `callers` loops until `done(count)`, then its `finish` if it has one, and returns calls a second. */
export async function rate(work, callers, done) {
  const start = performance.now();
  let count = 0;
  const loop = async () => {
    while (!done(count, performance.now() - start)) await work(count++);
  };
  await Promise.all(Array.from({ length: callers }, loop));
  await work.finish?.();
  return (count * 1000) / (performance.now() - start);
}

/** Times the contenders in alternating rounds, after one to warm up, and returns each one's median rate. */
export async function compare(contenders, { callers, rounds, roundMs = 1000 }) {
  const rates = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const [name, work] of Object.entries(contenders)) {
      const measured = await rate(work, callers, (_, ms) => ms > roundMs);
      if (round > 0) rates[name].push(measured);
    }
  }
  return Object.fromEntries(Object.entries(rates).map(([name, values]) => [name, median(values)]));
}

/** Returns the resident memory of a process and its children, in megabytes. */
export function residentMegabytes(pid) {
  const rows = execFileSync("ps", ["-A", "-o", "pid=,ppid=,rss="], { encoding: "utf8" }).trim().split("\n");
  const own = rows
    .map((row) => row.trim().split(/\s+/).map(Number))
    .filter(([id, parent]) => id === pid || parent === pid);
  return own.reduce((sum, [, , kilobytes]) => sum + kilobytes, 0) / 1024;
}

/** Starts to measure the machine's load. The returned function gives the cores' busy time as a percentage. */
export function measureCpuLoad() {
  const total = (pick) => cpus().reduce((sum, { times }) => sum + pick(times), 0);
  const read = () => [
    total(({ idle }) => idle),
    total(({ user, nice, sys, idle, irq }) => user + nice + sys + idle + irq),
  ];
  const [idleBefore, allBefore] = read();
  return () => {
    const [idle, all] = read();
    return 100 * (1 - (idle - idleBefore) / (all - allBefore));
  };
}

export function report(label, value, unit) {
  console.log(`  ${label.padEnd(62)}${value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0).padStart(9)}${unit}`);
}

/** Reports a ratio beside its target, `{ min }` or `{ max }`. */
export function reportRatio(label, ratio, { min, max }) {
  const met = min === undefined ? ratio <= max : ratio >= min;
  report(label, ratio, `×  (target ${min === undefined ? `≤ ${max}` : `≥ ${min}`}×: ${met ? "met" : "MISSED"})`);
}

/** Returns a generator of whole numbers from 0 to below `end`, which are the same in every run. */
export function seededRandom(seed = 1) {
  let state = seed;
  return (end) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * end);
  };
}
