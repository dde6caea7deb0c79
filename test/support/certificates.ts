import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { newFolder } from "./plinth.ts";

export const hasOpenssl = !spawnSync("openssl", ["version"]).error;

/** Creates a self-signed certificate for a subject alternative name, such as "IP:127.0.0.1". */
export function selfSigned(name) {
  const path = join(newFolder(), "both.pem");
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /O=${name.slice(0, 2)}`;
  const pem = execFileSync("openssl", [...request.split(" "), "-addext", `subjectAltName=${name}`, "-keyout", path], {
    stdio: "pipe",
  });
  return { key: readFileSync(path), cert: pem };
}
