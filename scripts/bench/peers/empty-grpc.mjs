import { Server, ServerCredentials } from "@grpc/grpc-js";

const same = (bytes) => bytes;
const server = new Server();
server.register("/bench.Empty/Call", (_, respond) => respond(null, Buffer.alloc(0)), same, same, "unary");
server.bindAsync("127.0.0.1:0", ServerCredentials.createInsecure(), (_, port) => process.send(port));
process.on("disconnect", () => process.exit());
