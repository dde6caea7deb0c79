// Generates plain gRPC clients for Python and Go from proto/. The Python SDK, in sdk/python, needs none of this.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { Argument, program } from "commander";
import { writeStubs } from "./python/stubs.mjs";
import { buf, root } from "./run.mjs";

const PYTHON = process.env.PYTHON ?? "python3";
const GO_PLUGINS = {
  "protoc-gen-go": "google.golang.org/protobuf/cmd/protoc-gen-go",
  "protoc-gen-go-grpc": "google.golang.org/grpc/cmd/protoc-gen-go-grpc",
};

const LANGUAGES = {
  python: {
    missing: () =>
      spawnSync(PYTHON, ["-c", "import grpc_tools.protoc"]).status === 0
        ? []
        : [
            `${PYTHON} cannot import grpc_tools. Run "pip install grpcio-tools", or set PYTHON to a Python that has it.`,
          ],
    generate(folder) {
      writeStubs(PYTHON, folder);
      return join(folder, "plinth");
    },
  },
  go: {
    missing: () =>
      Object.entries(GO_PLUGINS)
        .filter(([plugin]) => spawnSync(plugin, ["--version"]).error)
        .map(
          ([plugin, source]) =>
            `${plugin} is not on the PATH. Run "go install ${source}@latest", and add Go's bin folder to it.`,
        ),
    generate(folder) {
      // The API is one Go package, which imports no other package of Plinth's, so it fits into any module.
      const out = join(folder, "plinthv1");
      const plugins = Object.keys(GO_PLUGINS).map((local) => ({ local, out, opt: "module=plinth/v1" }));
      buf("generate", "proto", "--template", JSON.stringify({ version: "v2", plugins }));
      return out;
    },
  },
};

program
  .name("npm run clients --")
  .addArgument(new Argument("[languages...]", "default: both").choices(Object.keys(LANGUAGES)))
  .option("--out <folder>", "where to put the package (default: clients/LANGUAGE)")
  .parse();
const languages = program.args.length ? program.args : Object.keys(LANGUAGES);
const { out } = program.opts();

const missing = languages.flatMap((language) => LANGUAGES[language].missing());
if (missing.length) {
  if (languages.length > 1) missing.push('For one language alone, name it: "npm run clients -- python".');
  program.error(missing.join("\n"));
}

for (const language of languages) {
  // npm runs a script in the project's root, and INIT_CWD is where it was called.
  const folder = out ? resolve(process.env.INIT_CWD ?? ".", out) : join(root, "clients", language);
  mkdirSync(folder, { recursive: true });
  console.log(`Wrote ${LANGUAGES[language].generate(folder)}`);
}
