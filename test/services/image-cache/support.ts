import { afterAll } from "vitest";
import { startOrigin } from "../../support/origin.ts";
import { newStorage } from "../../support/plinth.ts";
import { launchServer } from "../../support/server-process.mjs";

/** A server for the calling file, and two origins that it may fetch from. */
export async function fetchingServer(env = {}) {
  const [origin, other] = await Promise.all([0, 1].map(() => startOrigin({}, { forFile: true })));
  const server = await launchServer({
    ...(await newStorage({ forFile: true })),
    PLINTH_FETCH_ALLOW: `${origin.host},${other.host}`,
    PLINTH_FETCH_ATTEMPTS: "1",
    // Starting more would cost more than these small images do.
    PLINTH_WORKERS: "1",
    ...env,
  });
  afterAll(async () => {
    origin.close();
    other.close();
    await server.stop("SIGKILL");
  });
  return { server, origin, other };
}
