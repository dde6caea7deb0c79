// Preloaded into a server that may ask for AWS credentials. If a new version of AWS's library ignored the endpoints that
// the tests give it, this ends the process before it can dial a real address.
import { Socket } from "node:net";

const { connect } = Socket.prototype;
Socket.prototype.connect = function (...args) {
  const [options] = args.flat();
  if (options?.host === "127.0.0.1") return connect.apply(this, args);
  console.error(`A connection to ${options?.host ?? options} was stopped.`);
  process.exit(70);
};
