// No Docker engine is needed, or used: the Dockerfile's steps are carried out in folders, on this machine's Node.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, delimiter, join, resolve } from "node:path";
import { promisify } from "node:util";
import { connect } from "plinth-sdk";
import { expect, onTestFinished, test } from "vitest";
import { readSettings } from "../../server/dist/config/settings.js";

const run = promisify(execFile);
const isRoot = process.getuid() === 0;
const linesOf = (file) => readFileSync(file, "utf8").match(/^[^#\s].*/gm);

/** Carries out the Dockerfile, and returns the last stage's folder and instructions. */
async function build(folder) {
  const [all, ...admitted] = linesOf(".dockerignore");
  expect(all).toBe("*");
  const roots = { context: join(folder, "context") };
  for (const path of admitted.map((line) => line.slice(1)))
    cpSync(path, join(roots.context, path), { recursive: true });

  let stage = { root: "", cwd: "", env: {} };
  const rooted = (text) => text.replace(/(?<=^|[ =])\//g, `${stage.root}/`);
  for (const line of linesOf("server/deploy/Dockerfile")) {
    const [instruction, ...words] = line.split(" ");
    const rest = words.join(" ");
    if (instruction === "FROM") {
      const name = words[2] ?? "image";
      roots[name] = join(folder, name);
      stage = { root: roots[name], cwd: roots[name], env: {} };
    } else if (instruction === "WORKDIR") {
      stage.cwd = rooted(rest);
      mkdirSync(stage.cwd, { recursive: true });
    } else if (instruction === "COPY") {
      const from = words[0].startsWith("--from=") ? words.shift().slice(7) : "context";
      const target = resolve(stage.cwd, words.pop());
      for (const source of words.map((word) => join(roots[from], word))) {
        const copy = statSync(source).isFile() ? join(target, basename(source)) : target;
        cpSync(source, copy, { recursive: true, verbatimSymlinks: true });
      }
    } else if (instruction === "RUN") {
      const script = `${isRoot ? "" : "chown() { :; }; "}${rooted(rest)}`;
      await run("sh", ["-ec", script], { cwd: stage.cwd, env: { ...process.env, npm_config_prefer_offline: "true" } });
    } else if (instruction === "ENV")
      Object.assign(stage.env, Object.fromEntries(words.map((word) => rooted(word).split("="))));
    else if (["USER", "VOLUME", "EXPOSE", "HEALTHCHECK", "CMD"].includes(instruction)) stage[instruction] = rest;
    else throw new Error(`This test cannot carry out ${instruction}`);
  }
  return stage;
}

test("what the Dockerfile builds serves as an unprivileged user, passes its health check, and stops on SIGTERM", async () => {
  const folder = mkdtempSync(join(tmpdir(), "plinth-image-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  chmodSync(folder, 0o755);
  const image = await build(folder);
  expect(existsSync(join(image.cwd, "node_modules/typescript"))).toBe(false);
  expect(image.env.PLINTH_DATA_DIR).toBe(join(image.root, image.VOLUME));

  // The container's user may not be allowed to read this machine's Node.
  cpSync(process.execPath, join(folder, "bin/node"));
  const [uid, gid] = image.USER.split(":").map(Number);
  expect(uid).toBeGreaterThan(0);
  const PATH = [join(folder, "bin"), process.env.PATH].join(delimiter);
  const env = { ...image.env, PATH, PLINTH_GRPC_ADDRESS: "127.0.0.1:0", PLINTH_HTTP_ADDRESS: "127.0.0.1:0" };
  const options = { cwd: image.cwd, env, ...(isRoot && { uid, gid }) };
  const [probe, ...probeArgs] = JSON.parse(image.HEALTHCHECK.split("CMD")[1]);
  const health = () =>
    run(probe, probeArgs, options).then(
      () => 0,
      ({ code }) => code,
    );

  const [command, ...args] = JSON.parse(image.CMD);
  const server = spawn(command, args, { ...options, stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => void server.kill("SIGKILL"));
  const exited = once(server, "exit");
  const banner = String(await Promise.race([once(server.stdout, "data"), exited]));
  expect(banner).toContain("is serving");
  const [, address] = /gRPC +(\S+)/.exec(banner);
  env.PLINTH_HTTP_ADDRESS = /HTTP +http:..(\S+)/.exec(banner)[1];
  expect(await health()).toBe(0);
  const plinth = connect({ address, key: readFileSync(join(env.PLINTH_DATA_DIR, "root-key"), "utf8") });
  const card = plinth
    .picture({ blank: { width: 90, height: 40, channels: 3, color: "white" } })
    .text({ text: "Plinth" });
  expect(Buffer.from(await card.output("png").toBuffer()).toString("latin1", 1, 4)).toBe("PNG");
  plinth.close();
  server.kill("SIGTERM");
  expect(await exited).toEqual([0, null]);
  expect(await health()).toBe(1);
});

test("Compose accepts the file, has no secret of its own, and gives the replicas settings that the server takes", async () => {
  const names = ["PLINTH_ROOT_KEY", "PLINTH_SECRET", "POSTGRES_PASSWORD", "S3_SECRET_KEY"];
  const secrets = Object.fromEntries(names.map((name) => [name, `${name}-of-the-tests`]));
  const args = ["--file", "server/deploy/compose.yaml", "--env-file", "/dev/null", "config", "--format", "json"];
  const config = (env) => run("docker-compose", args, { env: { PATH: process.env.PATH, ...env } });
  for (const name of names) await expect(config({ ...secrets, [name]: "" })).rejects.toThrow(name);

  const { postgres, s3, ...replicas } = JSON.parse((await config(secrets)).stdout).services;
  expect([postgres.ports, s3.ports, Object.keys(replicas).length]).toEqual([undefined, undefined, 2]);
  for (const { environment, build, ports } of Object.values(replicas)) {
    expect(readSettings(environment)).toMatchObject({ secret: secrets.PLINTH_SECRET, unknownVariables: [] });
    expect(environment.PGPASSWORD).toBe(postgres.environment.POSTGRES_PASSWORD);
    expect(environment.PLINTH_S3_SECRET_ACCESS_KEY).toBe(s3.environment.AWS_SECRET_ACCESS_KEY);
    expect(resolve(build.context, build.dockerfile)).toBe(resolve("server/deploy/Dockerfile"));
    expect(ports.map((port) => port.host_ip)).toEqual(["127.0.0.1", "127.0.0.1"]);
  }
});
