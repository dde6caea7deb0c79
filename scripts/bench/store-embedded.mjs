import { measureStore } from "./store.mjs";

export const run = (stage, options) => measureStore(stage, options, async () => ({}));
