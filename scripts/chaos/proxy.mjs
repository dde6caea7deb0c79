import { once } from "node:events";
import { connect, createServer } from "node:net";

/** A way to a port on loopback that can fail as a network does. */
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
    /** The connections that came while it was away or silent. */
    turnedAway: 0,
    /** Resets the open connections. */
    cut() {
      for (const { ends } of links) for (const end of ends) end.connecting ? end.destroy() : end.resetAndDestroy();
      links.clear();
    },
    /** Resets new ones too. */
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
    /** Does both. */
    silence() {
      proxy.holdNew();
      proxy.strand();
    },
    /** Takes new connections to another port, as a host name does after a failover. */
    leadTo(port) {
      targetPort = port;
    },
    /** What was held back arrives late. */
    mend() {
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
