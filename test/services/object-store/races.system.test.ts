import { beforeAll, describe } from "vitest";
import { newStorage, postgresUrl } from "../../support/plinth.ts";
import { launchServer } from "../../support/server-process.mjs";
import { testRaces } from "./races.ts";

describe.runIf(postgresUrl)("on two replicas, where only the database's lock keeps writers apart", () => {
  const addresses = [];
  beforeAll(async () => {
    const storage = await newStorage({ forFile: true });
    const servers = await Promise.all([0, 1].map(() => launchServer(storage, { keepLog: false })));
    addresses.push(...servers.map(({ address }) => address));
    return () => Promise.all(servers.map((server) => server.stop("SIGKILL")));
  });
  testRaces(addresses);
});
