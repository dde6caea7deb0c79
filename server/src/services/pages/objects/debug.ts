import type { PageObject } from "../run/call.js";

/** XAO's Debug writes to the web server's log, and prints nothing. Its template runs all the same, for its effects. */
export const debug: PageObject = async (call) => {
  if (!call.isOn("text")) await call.show(call.template());
  return [];
};
debug.usage = { prefixes: [""] };
