import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { readApi } from "../../scripts/reference/api.mjs";
import { inline, table } from "../../scripts/reference/markdown.mjs";
import { referencePages } from "../../scripts/reference/pages.mjs";
import { anchorsOf, linksOf, PAGES, read, samples } from "./markdown.ts";

const descriptorSet = readFileSync("server/dist/transport/descriptors.binpb");

test("docs/api is what `npm run generate` writes", () => {
  const pages = referencePages(descriptorSet);
  expect(readdirSync("docs/api").sort()).toEqual([...pages.keys()].sort());
  for (const [name, text] of pages) expect(read(`docs/api/${name}`), `${name} is stale`).toBe(text);
});

test("the reference tells each call's scope, streams and retry safety", () => {
  const page = referencePages(descriptorSet).get("object-store.md");
  expect(page).toContain("| [Watch](#watch) | `objects:read` | responses | yes, it only reads |");
  expect(page).toContain("| [Import](#import) | `objects:write` | requests and responses | no |");
  expect(page).toContain("| [Commit](#commit) | `objects:write` |  | with a `request_id` |");
  expect(page).toContain("| `increments` | map of string to double | Amounts added atomically;");
});

test("a comment's text is not read as markup", () => {
  const cell = inline('An <img>, "*" or\n`<a|b>` of page_size');
  expect(table(["Notes"], [[cell]])).toContain('| An \\<img\\>, "\\*" or `<a\\|b>` of page_size |');
});

test("every relative link leads to a file, and to a heading if it names one", () => {
  const anchors = new Map(PAGES.map((page) => [page, anchorsOf(read(page))]));
  const links = PAGES.flatMap((page) => linksOf(read(page)).map((link) => ({ page, link })));
  const broken = links.filter(({ page, link }) => {
    if (/^[a-z]+:/.test(link)) return false;
    const [path, anchor] = link.split("#");
    const target = path ? join(dirname(page), path) : page;
    return anchor ? !anchors.get(target)?.has(anchor) : !existsSync(target);
  });
  expect(links).toContainEqual({ page: "README.md", link: "LICENSE" });
  expect(broken).toEqual([]);
});

test("every service has a grpcurl example that shows its reply", () => {
  const shown = samples("docs/sdks/grpcurl.md", "sh").flatMap(({ code, output }) => (output ? code : []));
  for (const { name } of readApi(descriptorSet).services) expect(shown.join()).toContain(`call ${name}/`);
});

test.each(["docs/architecture.md", "docs/contributing/internals.md"])("every path that %s names exists", (page) => {
  const paths = [...read(page).matchAll(/`([\w-]+(?:\/[\w.-]+)*(?:\/|\.ts|\.mjs|\.proto))`/g)].map(([, path]) => path);
  const entryFiles = ["index.ts", "handlers.ts", "tasks.ts", "offline.ts", "checks.ts", "settings.ts"];
  const roots = [".", "server/src", "server/src/services/object-store"];
  const exists = (path) => entryFiles.includes(path) || roots.some((root) => existsSync(join(root, path)));
  expect(paths.length).toBeGreaterThan(40);
  expect(paths.filter((path) => !exists(path))).toEqual([]);
});
