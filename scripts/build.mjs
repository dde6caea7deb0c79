// Compiles the SDK and the server, and the descriptor sets: one for reflection, and one for scopes and request checks.
import { buf, run } from "./run.mjs";

run(process.execPath, ["node_modules/typescript/bin/tsc", "--build", "server"]);
buf("build", "--as-file-descriptor-set", "--output", "server/dist/transport/descriptors.binpb");
buf("build", "--as-file-descriptor-set", "--exclude-source-info", "--output", "server/dist/transport/rules.binpb");
