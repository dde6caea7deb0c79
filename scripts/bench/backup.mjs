// Times a backup and a restore of 100,000 objects and 200 MB of images, on each database. Memory is read from /proc.
import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import sharp from "sharp";
import { MAIN, ROOT_KEY } from "../../test/support/server-process.mjs";

const OBJECTS = 100_000;
const IMAGES = 200;
const SIDE = 577;
const REPORT_PEAK = "process.on('exit', () => console.error(process.resourceUsage().maxRSS))";

const megabytesOf = (pid, name) =>
  Math.round(new RegExp(`${name}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1] / 1024);

async function command(args, env) {
  const start = performance.now();
  const flags = ["--import", `data:text/javascript,${REPORT_PEAK}`, MAIN, "--json"];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [...flags, ...args], { env });
  const peak = Math.round(stderr.trim().split("\n").at(-1) / 1024);
  return { ...JSON.parse(stdout), cost: `${((performance.now() - start) / 1000).toFixed(1)} s, at most ${peak} MB` };
}

async function fill({ objectStore, imageCache }) {
  await objectStore.defineCollection({ collection: "/Products", fields: [{ name: "code", unique: true }] });
  for (let first = 0; first < OBJECTS; first += 1000) {
    const writes = Array.from({ length: 1000 }, (_, at) => {
      const code = first + at;
      const fields = { code, title: `Product ${code}`, price: code % 997, about: randomBytes(100).toString("hex") };
      return { kind: { $case: "put", value: { path: `/Products/${code}`, fields } } };
    });
    await objectStore.commit({ writes });
  }
  for (let count = 0; count < IMAGES; count++) {
    const noise = sharp(randomBytes(3 * SIDE * SIDE), { raw: { width: SIDE, height: SIDE, channels: 3 } });
    const value = await noise.png({ compressionLevel: 0 }).toBuffer();
    await imageCache.storeImage({ source: { kind: { $case: "data", value } } });
  }
}

async function backUp(name, server, file) {
  const before = megabytesOf(server.pid, "VmRSS");
  // This resets the peak.
  writeFileSync(`/proc/${server.pid}/clear_refs`, "5");
  const env = { PLINTH_GRPC_ADDRESS: server.address, PLINTH_ROOT_KEY: ROOT_KEY };
  const { rows, fileBytes, snapshotMs, cost } = await command(["backup", file, "--overwrite"], env);
  const sizes = `${rows} rows and ${Math.round(fileBytes / 1e6)} MB of files in ${Math.round(statSync(file).size / 1e6)} MB`;
  console.log(`  backup of ${name}: ${cost}; ${sizes}`);
  const memory = `from ${before} MB to at most ${megabytesOf(server.pid, "VmHWM")} MB`;
  console.log(`    the snapshot took ${(snapshotMs / 1000).toFixed(1)} s; the server went ${memory}`);
  await server.stop();
}

export async function run(stage) {
  const file = join(stage.folder(), "backup.plinth");
  const embedded = await stage.plinth();
  await fill(embedded);
  await backUp("the embedded database", embedded, file);
  const restore = async (name, settings) =>
    console.log(`  restore into ${name}: ${(await command(["restore", file], settings)).cost}`);
  await restore("the embedded database", { PLINTH_DATA_DIR: stage.folder() });

  const postgres = await stage.postgres();
  if (!postgres) return console.log("  Skipped: there is no PostgreSQL.");
  const settings = { ...postgres, PLINTH_DATA_DIR: stage.folder() };
  await restore("PostgreSQL", settings);
  await backUp("PostgreSQL", await stage.plinth(settings), file);
}
