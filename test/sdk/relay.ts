import { once } from "node:events";
import { createServer, connect as dial } from "node:net";
import { onTestFinished } from "vitest";
import { sharedAddress } from "../support/plinth.ts";

/** Listens on a free loopback port until the test ends, and returns the address. */
export async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections?.();
  });
  return `127.0.0.1:${server.address().port}`;
}

/**
 * Starts a relay to the shared server. `cut` breaks its connections, and `stop` also refuses new ones until `start`.
 * If `losesAnswer` is set, the relay is cut when the server sends those bytes.
 */
export async function startRelay(create = createServer, options = {}) {
  const relay = { losesAnswer: undefined, sent: 0, connections: 0 };
  const sockets = new Set();
  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  const server = create(options, (near) => {
    relay.connections++;
    const far = dial(Number(sharedAddress.split(":")[1]), "127.0.0.1");
    for (const [socket, other] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(socket);
      socket.on("error", () => {}).on("close", () => other.destroy());
    }
    near.on("data", (bytes) => {
      relay.sent += bytes.length;
      far.write(bytes);
    });
    far.on("data", (bytes) => {
      if (!relay.losesAnswer || !bytes.includes(relay.losesAnswer)) return near.write(bytes);
      relay.losesAnswer = undefined;
      cut();
    });
  });
  const address = await listen(server);
  const { port } = server.address();
  onTestFinished(cut);
  function stop() {
    server.close();
    cut();
  }
  return Object.assign(relay, { address, port, cut, stop, start: () => server.listen(port, "127.0.0.1") });
}
