// The benchmarks import the peers that run in their own process from here, as only this folder can resolve them.
// sharp is not among them: the benchmarks use Plinth's own copy, while ipx uses the one in this folder's lockfile.
export { Resvg } from "@resvg/resvg-js";
export { Renderer as TakumiRenderer } from "@takumi-rs/core";
export { betterAuth } from "better-auth";
export { getMigrations } from "better-auth/db/migration";
export { default as satori } from "satori";
