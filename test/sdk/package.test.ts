import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { newFolder, newSite, ROOT_KEY, sharedAddress } from "../support/plinth.ts";

const run = (command, args, cwd) =>
  promisify(execFile)(command, args, { cwd }).catch((error) => Promise.reject(new Error(error.stdout + error.stderr)));

test("the packed SDK type-checks and runs in an empty project, as an ES module and as CommonJS", async () => {
  const project = newFolder();
  const installed = join(project, "node_modules/plinth-sdk");
  mkdirSync(installed, { recursive: true });
  // The rest of its prepack script would rebuild the server under the other tests.
  await run(process.execPath, ["scripts/build-commonjs.mjs"]);
  await run("npm", ["pack", "./sdk", "--ignore-scripts", "--pack-destination", project]);
  await run(
    "tar",
    ["-xzf", readdirSync(project).find((name) => name.endsWith(".tgz")), "--strip-components=1", "-C", installed],
    project,
  );
  // Only what it declares can be found.
  for (const name of [
    ...Object.keys(JSON.parse(readFileSync(join(installed, "package.json"))).dependencies),
    "@types/node",
  ]) {
    mkdirSync(dirname(join(project, "node_modules", name)), { recursive: true });
    symlinkSync(resolve("node_modules", name), join(project, "node_modules", name));
  }

  const program = `
    import { connect, hasReason, paginate, type PlinthError, where } from "plinth-sdk";
    async function main() {
      const plinth = connect({ address: "${sharedAddress}", key: "${ROOT_KEY}", site: "${(await newSite()).site}" });
      const notes = plinth.collection<{ at: Date; stars: number }>("/Notes", { dates: ["at"] });
      const { fields } = await notes.put("a", { at: new Date(7), stars: 1 });
      const picture = plinth.picture({ blank: { width: 8, height: 8 } });
      const { width } = await picture.resize({ width: 4, fit: "FIT_INSIDE" }).output("png").toImage({ timeoutMs: 60_000 });
      const weights: number[] = [];
      for await (const font of paginate(plinth.textLayout.listFonts, { builtIn: true }, "fonts")) weights.push(font.weight);
      console.log(fields.at.getTime(), await notes.count(where("stars").eq(1)), width, weights[0]);
      plinth.close();
      return async (error: PlinthError) => {
        const visit = await plinth.visit(new Request("https://example.com"), { clientAddress: "192.0.2.7" });
        await visit.updateData({ increments: { tea: 1 } });
        const { facets } = await notes.page({ facets: { stars: [1] }, count: true });
        const drawn = picture.draw({ box: { right: 4 }, paint: "red" });
        const [set] = await plinth.srcsets([{ picture: drawn, widths: [4], alt: "" }]);
        const texts = await plinth.texts(["hours"], { asOf: new Date() });
        const otherwise: string = hasReason(error, "NOT_FOUND") ? "" : error.message;
        console.log(visit.user?.id, facets.stars[0].objectCount.toFixed(), set.htmlAttributes, texts.hours?.length, otherwise);
        // @ts-expect-error
        console.log(facets.at);
        // @ts-expect-error
        console.log(texts.prices);
        // @ts-expect-error
        picture.draw({ box: { rihgt: 4 } });
        // @ts-expect-error
        notes.put("a", { at: "today", stars: 1 });
        // @ts-expect-error
        picture.resize({ fit: "cover" });
      };
    }
    main();`;
  for (const name of ["main.mts", "main.cts"]) writeFileSync(join(project, name), program);
  const options = "--strict --module node16 --target es2022 --types node --skipLibCheck main.mts main.cts";
  await run(process.execPath, [resolve("node_modules/typescript/bin/tsc"), ...options.split(" ")], project);
  for (const name of ["main.mjs", "main.cjs"])
    expect((await run(process.execPath, [name], project)).stdout).toBe("7 1 4 100\n");
});
