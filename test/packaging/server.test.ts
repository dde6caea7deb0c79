import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import sharp from "sharp";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { quadrants } from "../support/images.ts";
import { client, filesUnder } from "../support/plinth.ts";
import { launchServer } from "../support/server-process.mjs";
import { freshClone, NPM_SETTINGS, projectAfter, sample, shell } from "./support.ts";

const namesUnder = (folder) => filesUnder(folder).map(({ key }) => key);

const TEST_PROGRAM = `
import { type CaughtMail, startTestServer } from "plinth";
await using server = await startTestServer();
await server.plinth.pages.sendMail({
  to: [{ address: "ann@example.com" }],
  subjectSource: { $case: "subject", value: "Hello" },
  textSource: { $case: "text", value: "See https://shop.example/1." },
});
const mail: CaughtMail = await server.mailbox.waitFor("ann@example.com");
console.log(mail.links.join());
// @ts-expect-error
mail.lnks;
// @ts-expect-error
server.plinth.pgaes;`;

/** Starts the installed server as the manual does, with the key that it makes itself. */
async function serve(project) {
  const command = `cd "${project}" && exec ${sample("docs/start/installing.md", "Running it")}`;
  const server = await launchServer(
    // Were the command missing, npx would fetch a package of that name.
    { PLINTH_ROOT_KEY: "", PLINTH_SECRET: "", npm_config_yes: "false" },
    // The shell ignores the checkout's command, which follows these words.
    // A process group of its own lets the test stop all of it.
    { wrapper: ["setsid", "sh", "-c", command] },
  );
  onTestFinished(async () => {
    process.kill(-server.pid, "SIGTERM");
    await server.exited;
  });
  return client({ address: server.address, key: readFileSync(join(project, "plinth-data/root-key"), "utf8").trim() });
}

test("a build removes the output of source files that have been moved or deleted", async () => {
  const clone = await freshClone();
  symlinkSync(resolve("node_modules"), join(clone, "node_modules"));
  await shell("mkdir -p server/dist/old server/dist/cli sdk/dist", clone);
  const stale = ["server/dist/old/rules.binpb", "server/dist/cli/gone.js", "sdk/dist/gone.js", "sdk/dist/gone.d.ts"];
  await shell(`touch ${stale.join(" ")}; node scripts/build.mjs`, clone);
  expect(stale.filter((name) => existsSync(join(clone, name)))).toEqual([]);
  expect(existsSync(join(clone, "server/dist/cli/program.js"))).toBe(true);
});

describe.each(["From a package file", "From git"])("%s", (heading) => {
  let project: string;
  beforeAll(async () => {
    project = await projectAfter(heading);
  });

  test("the package holds what runs, and no more", async () => {
    const files = namesUnder(join(project, "node_modules/plinth")).filter((name) => !name.startsWith("node_modules/"));
    const built = ["server", "sdk"].flatMap((part) =>
      namesUnder(`${part}/src`)
        .filter((name) => !name.endsWith(".d.ts"))
        .map((name) => `${part}/dist/${name.replace(/\.ts$/, ".js")}`),
    );
    const declared = built
      .filter((name) => /^(sdk\/|server\/dist\/(testing\/|api\/caught-mail))/.test(name))
      .map((name) => name.replace(/js$/, "d.ts"));
    const copied = ["proto", "server/assets"].flatMap((part) => namesUnder(part).map((name) => `${part}/${name}`));
    const single = [
      "LICENSE",
      "NOTICE.md",
      "README.md",
      "package.json",
      "sdk/package.json",
      "scripts/complete-lockfile.mjs",
      "server/dist/emoji.ttf",
      "server/dist/emoji-license.txt",
      "server/dist/transport/descriptors.binpb",
      "server/dist/transport/rules.binpb",
    ];
    expect(files.sort()).toEqual([...built, ...declared, ...copied, ...single].sort());
  });

  test("every package that its code imports is installed with it", async () => {
    const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
    const folder = join(project, "node_modules/plinth/server/dist");
    const code = namesUnder(folder).map((name) => readFileSync(join(folder, name), "utf8"));
    const imports = code.join("\n").matchAll(/(?:^import .*|\bimport\()"(?!node:)((?:@[\w-]+\/)?\w[\w.-]*)/gm);
    const imported = new Set([...imports].map(([, name]) => name));
    expect(imported).toContain("sharp");
    expect([...imported].filter((name) => !dependencies[name])).toEqual([]);
  });

  // From git, `npm ci` would build it all again.
  if (heading !== "From git") {
    test("startTestServer() compiles under strict types, and catches mail", async () => {
      writeFileSync(join(project, "tests.mts"), TEST_PROGRAM);
      const types = `--typeRoots "${resolve("node_modules/@types")}" --types node`;
      await shell(
        `"${resolve("node_modules/.bin/tsc")}" --strict --module nodenext --target es2022 ${types} tests.mts`,
        project,
      );
      expect(await shell("node tests.mjs", project)).toBe("https://shop.example/1\n");
    });

    test("npm ci accepts the completed lockfile", async () => {
      const printed = await shell(sample("docs/start/installing.md", "With npm ci"), project, NPM_SETTINGS);
      expect(printed).toMatch(/added \d+ packages/);
    });
  }

  test("it serves, resizes a photo and draws text", async () => {
    const plinth = await serve(project);
    const small = plinth.picture(await quadrants(1500, 1000).jpeg().toBuffer()).resize({ width: 720 });
    expect(await sharp(await small.toBuffer()).metadata()).toMatchObject({ format: "jpeg", width: 720, height: 480 });

    const card = await plinth
      .picture({ blank: { width: 720, height: 120, channels: 3, color: "white" } })
      .text({ text: "Plinth مرحبا สวัสดี 🥐", left: 20, top: 20, style: { size: 56, color: "black" } })
      .output("png")
      .toBuffer();
    const ink = await sharp(card).trim().toBuffer({ resolveWithObject: true });
    expect(ink.info.width).toBeGreaterThan(400);
    expect(ink.info.height).toBeGreaterThan(40);
    expect(ink.info.height).toBeLessThan(100);
    // Only the emoji has colour.
    const [red, , blue] = (await sharp(card).stats()).channels;
    expect(red.mean).toBeGreaterThan(blue.mean + 1);
  });
});
