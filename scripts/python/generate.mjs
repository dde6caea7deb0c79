// Generates the Python SDK's stubs, types and service classes.
//
// Stubs refuse to load on a protobuf or grpcio that is older than their generator. So they are committed, and come
// from the grpcio-tools of the oldest grpcio that the SDK supports. It must be conda-forge's build, as PyPI's
// may hold another protoc.
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../run.mjs";
import { servicesModule } from "./services.mjs";
import { writeStubs } from "./stubs.mjs";
import { typesModule } from "./types.mjs";

const SDK = join(root, "sdk/python");
const ENVIRONMENT = ".ci/tools/python-oldest";

function findPython() {
  const [, version] = /"grpcio>=([\d.]+)"/.exec(readFileSync(join(SDK, "pyproject.toml"), "utf8"));
  const python = join(root, ENVIRONMENT, "bin/python");
  const probe = "from importlib.metadata import version; print(version('grpcio-tools'))";
  if (spawnSync(python, ["-c", probe], { encoding: "utf8" }).stdout?.trim() === version) return python;
  console.error(`All but the Python SDK is generated. That needs grpcio-tools ${version}, from conda-forge. Run:
  micromamba create -y -p ./${ENVIRONMENT} -c conda-forge --file sdk/python/tests/oldest.txt`);
  process.exit(1);
}

/** `api` is what `readApi` returns. */
export function generatePython(api) {
  const python = findPython();
  const folder = join(SDK, "src/plinth");
  rmSync(join(folder, "v1"), { recursive: true, force: true });
  writeStubs(python, join(SDK, "src"));
  writeFileSync(join(folder, "v1/__init__.py"), "");
  writeFileSync(join(folder, "types.py"), typesModule(api));
  writeFileSync(join(folder, "services.py"), servicesModule(api));
}
