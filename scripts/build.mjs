// Compiles the SDK and the server, and the descriptor set that drives reflection, scopes and request checks.
import { buf, run } from "./run.mjs";

run(process.execPath, ["node_modules/typescript/bin/tsc", "--build", "server"]);
buf("build", "--as-file-descriptor-set", "--output", "server/dist/rpc/descriptors.binpb");
