// npm run fixture: stores the sample site with this release, for test/services/installation/releases.test.ts.
import { execFileSync } from "node:child_process";
import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, constants } from "node:zlib";
import { connect } from "../sdk/dist/index.js";
import { VERSION } from "../server/dist/api/version.js";
import { fillSample, SITE, startSurroundings } from "../test/services/installation/sample.mjs";
import { MAIN, ROOT_KEY } from "../test/support/server-process.mjs";
import { Stage } from "./bench/stage.mjs";
import { root } from "./run.mjs";

const folder = join(root, "test/services/installation/releases", VERSION);
mkdirSync(folder, { recursive: true });
const stage = new Stage();
try {
  const surroundings = await startSurroundings();
  stage.defer(surroundings.close);
  const server = await stage.plinth(surroundings.settings);
  const site = connect({ address: server.address, key: ROOT_KEY, site: SITE });
  stage.defer(() => site.close());
  const given = await fillSample(site, surroundings.url);
  writeFileSync(join(folder, "given.json"), `${JSON.stringify(given, null, 2)}\n`);

  const backup = [MAIN, "backup", join(folder, "backup.plinth"), "--overwrite"];
  const env = { PLINTH_GRPC_ADDRESS: server.address, PLINTH_ROOT_KEY: ROOT_KEY };
  execFileSync(process.execPath, backup, { env, stdio: "inherit" });
  await server.stop();

  const tar = execFileSync("tar", ["-cf", "-", "-C", server.settings.PLINTH_DATA_DIR, "."], { maxBuffer: 2 ** 30 });
  // PostgreSQL's three databases are nearly alike, which only a wide window sees.
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };
  writeFileSync(join(folder, "data.tar.br"), brotliCompressSync(tar, { params }));
  console.log(`Wrote data.tar.br: ${statSync(join(folder, "data.tar.br")).size} bytes`);
} finally {
  await stage.close();
}
