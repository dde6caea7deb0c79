import { expect, test } from "vitest";
import { newSite } from "../../support/plinth.ts";
import { ownRenderer } from "./own-renderer.ts";

test("a render that only waits for other services makes no more calls once its visitor has left", async () => {
  const visitor = new AbortController();
  let calls = 0;
  function around(_name, _request, send) {
    if (++calls === 5) visitor.abort("left");
    return send();
  }
  const render = ownRenderer(await newSite(), { around });
  const template = Array.from({ length: 50 }, (_, n) => `<%FS uri="/Teas/t${n}/name" default=""%>`).join("");
  await expect(render(template, { signal: visitor.signal })).rejects.toBe("left");
  expect(calls).toBe(5);
});
