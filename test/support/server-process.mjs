import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const MAIN = fileURLToPath(new URL("../../server/dist/main.js", import.meta.url));
export const ROOT_KEY = "root-key-of-the-tests-0123456789";
export const SECRET = "secret-of-the-tests-0123456789";

/**
 * Runs the built `plinth serve` on free loopback ports. `env` holds its settings; "" unsets a default.
 * If the server exits instead of serving, the error's message is what it printed.
 */
export async function launchServer(env, { keepLog = true, wrapper = [], flags = [] } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(PLINTH|OTEL)_/.test(name));
  const settings = {
    PLINTH_GRPC_ADDRESS: "127.0.0.1:0",
    PLINTH_HTTP_ADDRESS: "127.0.0.1:0",
    PLINTH_ROOT_KEY: ROOT_KEY,
    PLINTH_SECRET: SECRET,
    // Other tests keep the cores busy, and would starve the workers.
    PLINTH_WORKER_NICENESS: process.env.VITEST ? "0" : "",
    ...env,
  };
  const [command, ...args] = [...wrapper, process.execPath, MAIN, "serve", ...flags];
  const child = spawn(command, args, { env: { ...Object.fromEntries(inherited), ...settings } });
  const exited = once(child, "close").then(([code, signal]) => code ?? signal);

  const lines = [];
  const keep = (line) => lines.push(line) > 20 && !keepLog && lines.shift();
  createInterface({ input: child.stderr }).on("line", keep);
  let banner = "";
  await new Promise((resolve, reject) => {
    child.stdout.on("data", (text) => {
      banner += text;
      if (banner.includes("GetCaller")) resolve();
    });
    void exited.then((code) => reject(Object.assign(new Error(lines.join("\n")), { code })));
  });

  return {
    address: /gRPC +(\S+)/.exec(banner)[1],
    httpUrl: /HTTP +(\S+)/.exec(banner)[1],
    metricsUrl: /Metrics +(\S+)/.exec(banner)?.[1],
    pid: child.pid,
    settings,
    banner,
    /** Returns the standard output so far. */
    printed: () => banner,
    exited,
    /** Returns the log so far, and throws if a line is not JSON. */
    log: () => lines.map((line) => JSON.parse(line)),
    /** Returns the exit code, or the signal. */
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return exited;
    },
  };
}
