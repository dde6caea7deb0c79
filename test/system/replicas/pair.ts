import { client, newSite, newStorage } from "../../support/plinth.ts";
import { freePort } from "../../support/postgres.mjs";
import { launchServer } from "../../support/server-process.mjs";

export const times = (count, make) => Promise.all(Array.from({ length: count }, (_, n) => make(n)));
export const repeat = (count, outcome) => Array(count).fill(outcome);

/**
 * Starts two replicas together on an empty database and bucket. They share nothing else: each has its own data folder,
 * and ports that it keeps through a restart. `servers` holds the running ones. Call `stop`.
 */
export async function startPair(env = {}) {
  const storage = await newStorage({ forFile: true });
  const ports = new Set();
  while (ports.size < 4) ports.add(await freePort());
  const addresses = [...ports].map((port) => `127.0.0.1:${port}`);
  const started = await Promise.allSettled(
    [0, 1].map((n) =>
      launchServer({
        ...storage,
        // Without S3, the blobs' folder must be shared.
        ...(storage.PLINTH_S3_URL && { PLINTH_DATA_DIR: `${storage.PLINTH_DATA_DIR}/${n}` }),
        PLINTH_GRPC_ADDRESS: addresses[n],
        PLINTH_HTTP_ADDRESS: addresses[n + 2],
        PLINTH_LOG_LEVEL: "debug",
        ...env,
      }),
    ),
  );
  const servers = started.flatMap(({ value }) => value ?? []);
  const stop = () => Promise.all(servers.map((server) => server.stop("SIGKILL")));
  const failure = started.find(({ reason }) => reason);
  if (failure) throw await stop().then(() => failure.reason);

  return {
    servers,
    databaseUrl: storage.PLINTH_DATABASE_URL,
    stop,
    /** Returns the lines of both logs that have this message. */
    logged: (message) => servers.flatMap((server) => server.log().filter(({ msg }) => msg === message)),
    /** Points a delivered URL at one replica, as a load balancer would. */
    urlAt: (n, url) => servers[n % 2].httpUrl + new URL(url).pathname,
    async start(n) {
      servers[n] = await launchServer(servers[n].settings);
    },
    /** Creates a site. Its clients `a` and `b` call one replica each, and `on(n)` alternates between them. */
    async newSite() {
      // A new client shares its reconnection back-off with the clients that saw a replica go down.
      for (const { address } of servers) await client({ address, retries: 8 }).sites.getCaller({});
      const a = await newSite(servers[0].address);
      const b = client({ address: servers[1].address, site: a.site });
      return { a, b, on: (n) => (n % 2 ? b : a) };
    },
  };
}
