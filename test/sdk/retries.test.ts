import { PassThrough, Readable } from "node:stream";
import { expect, test } from "vitest";
import { client, newSite, refused } from "../support/plinth.ts";

test("an image's input that has stalled does not outlast the deadline or the signal", async () => {
  const plinth = client();
  const stalled = plinth.picture(new PassThrough());
  const under = plinth.picture({ blank: { width: 4, height: 4 } }).overlay(stalled);
  const reason = new Error("The visitor has left");
  for (const call of [
    (options) => stalled.toBuffer(options),
    (options) => stalled.store(options),
    (options) => stalled.toUrl({}, options),
    (options) => under.toImage(options),
    (options) => plinth.srcsets([{ picture: stalled }], options),
  ]) {
    await refused(call({ timeoutMs: 5 }), "DEADLINE_EXCEEDED");
    await expect(call({ signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
  }
});

test("a large input is closed when its call fails before any of it is sent", async () => {
  const input = Readable.from(new Array(40).fill(Buffer.alloc(2 ** 20)));
  await expect(client().picture(input).resize({ widht: 1 }).toBuffer()).rejects.toThrow("widht");
  await expect.poll(() => input.destroyed).toBe(true);
});

test("a oneof's missing value is named", async () => {
  const site = await newSite();
  const fields = { email: "a@example.com" };
  const credential = { $case: "password", value: undefined };
  await expect(site.identity.createUser({ fields, credential })).rejects.toThrow("credential.value is missing");
  await expect((await site.visit(undefined)).signUp({ fields })).rejects.toThrow("password is required");
});
