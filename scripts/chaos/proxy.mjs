import { once } from "node:events";
import { connect, createServer } from "node:net";

/** Starts a TCP proxy to a loopback port that can simulate network failures. */
export async function startProxy(targetPort) {
  const links = new Set();
  let mode = "open";
  const server = createServer({ noDelay: true }, (near) => {
    near.on("error", () => {});
    if (mode !== "open") proxy.turnedAway++;
    if (mode === "away") return near.resetAndDestroy();
    const far = connect({ host: "127.0.0.1", port: targetPort, noDelay: true }).on("error", () => {});
    const link = { ends: [near, far], held: mode === "silent" ? [] : undefined };
    links.add(link);
    const pass = (event) => (link.held ? link.held.push(event) : event());
    for (const [from, to] of [link.ends, link.ends.toReversed()]) {
      from.on("data", (bytes) => pass(() => to.write(bytes)));
      from.on("close", () => pass(() => to.end(() => to.destroy()) && links.delete(link)));
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const proxy = {
    port: server.address().port,
    /** Counts the connections that arrived while the proxy was away or silent. */
    turnedAway: 0,
    /** Resets the open connections. */
    cut() {
      for (const { ends } of links) for (const end of ends) end.connecting ? end.destroy() : end.resetAndDestroy();
      links.clear();
    },
    /** Resets the open connections, and every new one. */
    away() {
      mode = "away";
      proxy.cut();
    },
    /** Passes nothing more on the open connections, not even their end, as a firewall that has forgotten them. */
    strand() {
      for (const link of links) link.held ??= [];
    },
    /** Passes nothing on new connections. */
    holdNew() {
      mode = "silent";
    },
    /** Passes nothing on open or new connections. */
    silence() {
      proxy.holdNew();
      proxy.strand();
    },
    /** Takes new connections to another port, as a host name does after a failover. */
    leadTo(port) {
      targetPort = port;
    },
    /** Ends the fault, and delivers the data that was held back. */
    restore() {
      mode = "open";
      for (const link of links) {
        const { held = [] } = link;
        link.held = undefined;
        for (const event of held) event();
      }
    },
    close() {
      proxy.away();
      server.close();
    },
  };
  return proxy;
}
