// Runs protoc's Python generators, which come with grpcio-tools, on proto/.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "../run.mjs";

/** Writes the package `plinth.v1` into a folder, with the grpcio-tools of the given Python. */
export function writeStubs(python, folder) {
  const protos = readdirSync(join(root, "proto/plinth/v1")).map((name) => `plinth/v1/${name}`);
  const outputs = ["python", "pyi", "grpc_python"].map((kind) => `--${kind}_out=${folder}`);
  run(python, ["-m", "grpc_tools.protoc", "--proto_path=proto", ...outputs, ...protos]);
}
