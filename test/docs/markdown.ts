import { readdirSync, readFileSync } from "node:fs";

export const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync("docs", { recursive: true }).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

export const read = (page) => readFileSync(page, "utf8");

const FENCED = /^( *)(`{3,}|~{3,})([^\n]*)\n(.*?)^ *\2$/gms;

/** The fenced blocks. A `text` block straight after another is that one's `output`. */
export function blocksOf(markdown) {
  const found = [...markdown.matchAll(FENCED)];
  const blocks = found.map(([, indent, , kind, code]) => ({
    kind,
    code: code.replace(new RegExp(`^${indent}`, "gm"), ""),
  }));
  return blocks.map((block, at) => {
    const between = markdown.slice(found[at].index + found[at][0].length, found[at + 1]?.index);
    return blocks[at + 1]?.kind === "text" && !between.trim() ? { ...block, output: blocks[at + 1].code } : block;
  });
}

export const samples = (page, kind) => blocksOf(read(page)).filter((block) => block.kind === kind);

export const proseOf = (markdown) => markdown.replace(FENCED, "");

/** The targets of links and pictures. */
export function linksOf(markdown) {
  const shaped = proseOf(markdown).replace(/(`+).+?\1/g, "code");
  const links = shaped.matchAll(
    /(?<!\\)\]\(([^)\s]+)|^\[[^\]]+\]: +(\S+)|(?<!\\)<(?:a|img) [^>]*(?:href|src)="([^"]+)"/gm,
  );
  return [...links].map(([, inline, defined, inHtml]) => inline ?? defined ?? inHtml);
}

/** The anchors that GitHub gives the headings. */
export function anchorsOf(markdown) {
  const anchors = new Set();
  for (const [, heading] of proseOf(markdown).matchAll(/^#+ (.*)/gm)) {
    const slug = heading
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-");
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

/** What a shown output stands for: "…" is any text, and all runs of white space are alike. */
export function patternOf(output) {
  const quoted = output.trim().replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(`^\\s*${quoted.replace(/\s*…\s*/g, ".*").replace(/\s+/g, "\\s+")}\\s*$`, "s");
}
