// This file is loaded into a server before its own code. The server can then connect only to the "host:port"s that this
// file's URL lists as `open`, and look up no other name. Each attempt is logged as an error.
import dns from "node:dns";
import { syncBuiltinESMExports } from "node:module";
import { Socket } from "node:net";

const open = new URL(import.meta.url).searchParams.getAll("open");

function stray(target) {
  process.stderr.write(`${JSON.stringify({ level: "error", msg: "fenced off", target })}\n`);
  return new Error(`${target} is fenced off`);
}

const { connect } = Socket.prototype;
Socket.prototype.connect = function (...args) {
  const [first, second] = args.flat();
  const { host, port } = typeof first === "object" ? first : { port: first, host: second };
  if (open.includes(`${host}:${port}`)) return connect.apply(this, args);
  process.nextTick(() => this.destroy(stray(`${host}:${port}`)));
  return this;
};

dns.promises.lookup = (name) => Promise.reject(stray(name));
syncBuiltinESMExports();
