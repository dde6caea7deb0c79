import fc from "fast-check";
import { expect, test } from "vitest";
import { envelope, readEnvelopes } from "../../sdk/dist/transport/http/envelopes.js";
import { streamOf, take } from "../support/store.ts";

test("messages come out whole wherever the body is split, and one that is cut short does not", async () => {
  const property = fc.asyncProperty(
    fc.array(fc.uint8Array({ maxLength: 300, size: "max" })),
    fc.array(fc.nat(2000), { maxLength: 200, size: "max" }),
    fc.nat(7),
    async (messages, splits, extraBytes) => {
      const body = Buffer.concat([...messages.map(envelope), envelope(new Uint8Array(3)).subarray(0, extraBytes)]);
      const starts = [0, ...splits.toSorted((a, b) => a - b)];
      const chunks = starts.map((start, at) => body.subarray(start, starts[at + 1]));
      const read = await take(readEnvelopes(streamOf(...chunks)));
      expect(read.map(({ message }) => new Uint8Array(message))).toEqual(messages);
    },
  );
  await fc.assert(property, { seed: 1 });
});
