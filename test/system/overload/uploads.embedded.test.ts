import { once } from "node:events";
import { expect, test } from "vitest";
import { noisePng } from "../../support/delivery.ts";
import { endlessTask, file } from "../../support/images.ts";
import { ownServer, ROOT_KEY, refused } from "../../support/plinth.ts";
import { field, frame, openCall, prefix } from "../../support/wire.ts";

const MiB = 2 ** 20;
const INSPECT = "/plinth.v1.ImageOps/Inspect";

test("a refused upload narrows its connection's window for a while, and is cut off; admitted ones finish", async () => {
  const sizes = { PLINTH_MAX_FILE_MESSAGE_BYTES: `${8 * MiB}`, PLINTH_IN_FLIGHT_BYTES: `${8 * MiB}` };
  const { root } = await ownServer(sizes);
  const request = frame(field(1, field(1, await noisePng(1000))));
  const admitted = openCall(root, INSPECT);
  const { session } = admitted.stream;
  const window = () => session.remoteSettings.initialWindowSize;
  const headers = { ":method": "POST", ":path": INSPECT, "content-type": "application/grpc" };
  const open = () => session.request({ ...headers, authorization: `Bearer ${ROOT_KEY}` }).resume();
  await new Promise((resolve) => admitted.stream.write(request.subarray(0, MiB), resolve));
  await expect.poll(window).toBe(MiB);

  const excess = open();
  excess.write(prefix(8 * MiB));
  expect((await once(excess, "response"))[0]["grpc-message"]).toContain("busy");
  await expect.poll(window).toBe(65_535);
  await expect.poll(() => excess.closed).toBe(true);
  admitted.stream.end(request.subarray(MiB));
  expect((await admitted.outcome).trailers["grpc-status"]).toBe("0");
  await expect.poll(() => open().end(frame(Buffer.alloc(0))) && window()).toBe(MiB);
});

test("once a full queue has refused a file, the site's next ones are refused unread", async () => {
  const { root, log } = await ownServer({ PLINTH_WORKERS: "1", PLINTH_WORKER_QUEUE: "0" });
  const upload = { source: file(await noisePng(200)) };
  const leave = new AbortController();
  const occupying = root.imageOps.transform(endlessTask, { signal: leave.signal }).catch(() => {});
  await expect.poll(() => log().some(({ msg }) => msg === "worker started")).toBe(true);
  const isUnread = async () => (await refused(root.imageOps.transform(upload), "OVERLOADED")).neverStarted;
  expect(await isUnread()).toBe(false);
  await expect.poll(isUnread).toBe(true);

  leave.abort();
  await occupying;
  await expect.poll(async () => (await root.imageOps.transform(upload)).image.width).toBe(200);
});
