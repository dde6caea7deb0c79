import { expect, test } from "vitest";
import { HEADROOM_BYTES, MemoryBudget } from "../../../server/dist/platform/workers/memory-budget.js";

test("claims are granted in order while they fit, and one larger than the budget runs alone", () => {
  const budget = new MemoryBudget(100);
  const granted = [];
  function claim(bytes) {
    const account = budget.open(() => {});
    account.reserve(bytes, () => granted.push(bytes));
    return account.close;
  }
  const releases = [60, 40, 500, 2, 1].map(claim);
  expect(granted).toEqual([60, 40]);
  releases[3]();
  releases[0]();
  expect(granted).toEqual([60, 40]);
  releases[1]();
  expect(granted).toEqual([60, 40, 500]);
  releases[2]();
  expect(granted).toEqual([60, 40, 500, 1]);
});

function budgetOf(capacity) {
  const budget = new MemoryBudget(capacity);
  const events = [];
  function open(name, estimate, options) {
    const account = budget.open(({ kind }) => events.push(`${name} stopped ${kind}`), options);
    account.reserve(estimate, () => events.push(`${name} granted`));
    return account;
  }
  return { open, events };
}
const GB = 1e9;

test("a task whose estimate is above the budget may use that estimate and the headroom", () => {
  const { open, events } = budgetOf(GB);
  const large = open("large", 2 * GB);
  large.measure(2 * GB + HEADROOM_BYTES);
  expect(events).toEqual(["large granted"]);
  large.measure(2 * GB + HEADROOM_BYTES + 1);
  expect(events).toEqual(["large granted", "large stopped alone"]);
});

test("real use delays other tasks, and only a task that is over its estimate is evicted", () => {
  const { open, events } = budgetOf(10 * GB);
  const [honest, greedy] = [open("honest", 6 * GB), open("greedy", GB)];
  greedy.measure(4 * GB);
  open("late", GB);
  honest.measure(6 * GB + 1);
  honest.measure(6 * GB + 2);
  expect(events.splice(0)).toEqual(["honest granted", "greedy granted", "greedy stopped together"]);
  greedy.close();
  open("again", 0, { isExclusive: true });
  expect(events).toEqual(["late granted"]);
});

test("an idle task is stopped for a task that needs its memory, and for no other", () => {
  const { open, events } = budgetOf(10 * GB);
  const idle = open("idle", 6 * GB, { isIdle: true });
  open("small", 4 * GB);
  expect(events.splice(0)).toEqual(["idle granted", "small granted"]);
  open("large", 5 * GB);
  idle.close();
  expect(events).toEqual(["idle stopped preempted", "large granted"]);
});

test("an idle task that waits holds up no other, and is the first to go when real use passes the budget", () => {
  const { open, events } = budgetOf(10 * GB);
  const first = open("first", 6 * GB);
  const idle = open("idle", 6 * GB, { isIdle: true });
  const greedy = open("greedy", GB);
  first.close();
  idle.measure(6 * GB);
  greedy.measure(5 * GB);
  expect(events).toEqual(["first granted", "greedy granted", "idle granted", "idle stopped preempted"]);
});
