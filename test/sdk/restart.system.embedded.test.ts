import { expect, test } from "vitest";
import { ownServer } from "../support/plinth.ts";
import { take } from "../support/store.ts";
import { clientOver, TRANSPORTS } from "../support/transports.ts";

test("on each transport, a restart fails no call, runs none twice, and leaves no gap in a watch", async () => {
  const first = await ownServer();
  let isCalling = true;
  const runs = TRANSPORTS.map((transport) => {
    const plinth = clientOver(transport, { address: first.address, retries: 30 });
    const run = { calls: 0 };
    // With no request id, this call is not safe to repeat.
    const increment = () => plinth.objectStore.putObject({ path: `/${transport}/counter`, increments: { n: 1 } });
    async function callUntilStopped() {
      for (; isCalling; run.calls++) await increment();
    }
    let calling = null;
    const changes = plinth.collection(`/${transport}`).watch({
      onStart() {
        calling ??= callUntilStopped();
      },
    });
    const firstChange = changes.next();
    async function finish() {
      await calling;
      const seen = [(await firstChange).value, ...(await take(changes, run.calls - 1))];
      expect(seen.map(({ doc }) => doc.fields.n)).toEqual(Array.from({ length: run.calls }, (_, n) => n + 1));
      expect((await increment()).object.fields.n).toBe(run.calls + 1);
    }
    return Object.assign(run, { finish });
  });
  await expect.poll(() => runs.every(({ calls }) => calls > 5)).toBe(true);
  expect(await first.stop()).toBe(0);
  const before = runs.map(({ calls }) => calls);
  await ownServer({ ...first.settings, PLINTH_GRPC_ADDRESS: first.address });
  await expect.poll(() => runs.every(({ calls }, at) => calls > before[at] + 5)).toBe(true);
  isCalling = false;
  await Promise.all(runs.map(({ finish }) => finish()));
});
