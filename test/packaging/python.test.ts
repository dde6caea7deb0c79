// Builds and installs the Python SDK, and runs its tests, its samples and its example. `python3` needs the tools that
// .ci/run lists. Each virtual environment takes the SDK's dependencies from its Python, so nothing is downloaded.
import { cpSync, mkdtempSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { patternOf, read, samples } from "../docs/markdown.ts";
import { quadrants } from "../support/images.ts";
import { checkLoginFlows } from "../support/login-flows.ts";
import { newFolder, newKey, newSite, scratch, sharedAddress } from "../support/plinth.ts";
import { sample, shell } from "./support.ts";

const OLDEST_PYTHON = resolve(".ci/tools/python-oldest/bin/python");
const EXAMPLES = { python: resolve("sdk/examples/python/teas.py"), node: resolve("sdk/examples/teas.mjs") };
// pip reads the second as the value of its option `build-isolation`.
const OFFLINE = { PIP_NO_INDEX: "1", PIP_NO_BUILD_ISOLATION: "0" };

const stage = mkdtempSync(join(scratch, "python-"));
const dist = join(stage, "dist");

/** Creates a virtual environment, and returns the variables that activate it. `install` runs with no Node in reach. */
async function environmentAfter(install, python = "python3") {
  const folder = mkdtempSync(join(stage, "venv-"));
  await shell(`${python} -m venv --system-site-packages ${folder}`);
  await shell(`PATH=${join(folder, "bin")}; ${install}`, stage, OFFLINE);
  return { PATH: `${join(folder, "bin")}:${process.env.PATH}`, PYTHONDONTWRITEBYTECODE: "1" };
}

/** Creates a folder with a photo, and the variables that lead to a new site. */
async function newReader() {
  const cwd = newFolder();
  writeFileSync(join(cwd, "photo.jpg"), await quadrants(1500, 1000).jpeg().toBuffer());
  const { key } = await newKey(await newSite(), ["*"]);
  return { cwd, env: { ...fromClone, PLINTH_GRPC_ADDRESS: sharedAddress, PLINTH_KEY: key } };
}

let fromClone = {};
beforeAll(async () => {
  // Only the SDK's own folder is there, as in an sdist.
  cpSync("sdk/python", join(stage, "sdk/python"), { recursive: true });
  // This builds the sdist, and then the wheel from the sdist.
  await shell(`python3 -m build --no-isolation --outdir ${dist} sdk/python`, stage);
  fromClone = await environmentAfter(sample("docs/start/python.md", "Install").replace("/path/to/plinth", stage));
});

test.concurrent.each([
  ["current", "python3"],
  ["oldest", OLDEST_PYTHON],
])("the wheel passes its tests on the %s versions", async (_, python) => {
  const wheel = readdirSync(dist).find((name) => name.endsWith("-py3-none-any.whl"));
  const cwd = mkdtempSync(join(stage, "tests-"));
  const env = await environmentAfter(`pip install ${join(dist, wheel)}`, python);
  const printed = await shell(`python -m pytest -q -p no:cacheprovider ${resolve("sdk/python")}`, cwd, env);
  expect(printed).toMatch(/^\d+ passed/m);
});

test.each(["docs/start/python.md", "docs/sdks/python.md"])("the samples in %s print what they say", async (page) => {
  const { cwd, env } = await newReader();
  const code = samples(page, "python")
    .map((block) => block.code)
    .join("\n");
  writeFileSync(join(cwd, "sample.py"), code);
  const stated = [...code.matchAll(/print\(.*\) {2}# (.*)/g)].map(([, line]) => expect.stringMatching(patternOf(line)));
  expect((await shell("python sample.py", cwd, env)).split("\n").slice(0, -1)).toEqual(stated);
});

test("a visit logs in by each method", () =>
  checkLoginFlows(async (request) => {
    const env = { ...fromClone, REQUEST: JSON.stringify(request) };
    return JSON.parse(await shell(`python ${resolve("test/packaging/python-visit.py")}`, stage, env));
  }));

test("a type checker accepts the manual's samples, and finds a user's mistakes", async () => {
  const mistakes = [
    'client.image_ops.transform(steps=[{"resize": {"fit": "cover"}}])',
    "client.sites.get_caller().scope",
    'products.put("cup", {"name": "Cup", "stock": "none", "added": datetime.now(timezone.utc)})',
  ];
  const code = samples("docs/sdks/python.md", "python").map((block) => block.code);
  const cwd = newFolder();
  // In strict mode, a comment that has no error to ignore is an error.
  writeFileSync(join(cwd, "sample.py"), [...code, ...mistakes.map((line) => `${line}  # type: ignore`)].join("\n"));
  expect(await shell("python -m mypy --strict sample.py", cwd, fromClone)).toContain("Success");
});

test.each(Object.entries(EXAMPLES))("the typical task runs in %s", async (program, example) => {
  const { cwd, env } = await newReader();
  expect(await shell(`${program} ${example}`, cwd, env)).toBe(
    "Sencha 2\n720 480\nERROR_REASON_NOT_FOUND /Teas/missing\n",
  );
  expect(await sharp(join(cwd, "small.jpg")).metadata()).toMatchObject({ format: "jpeg", width: 720, height: 480 });
});

test("the typical task is at most 1.3 times as long in Python", () => {
  const [python, node] = Object.values(EXAMPLES).map(read);
  expect(python.split("\n").length / node.split("\n").length).toBeLessThanOrEqual(1.3);
  expect(python.length / node.length).toBeLessThanOrEqual(1.3);
});
