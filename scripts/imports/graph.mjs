// Who imports whom.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { parseSync } from "oxc-parser";

/** The code of each source file of a folder, by its path from that folder. */
export function readSources(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".ts"));
  return new Map(files.map((file) => [file.replaceAll(sep, "/"), readFileSync(join(folder, file), "utf8")]));
}

/** For each source file, its imports: `to` is another file's path, or a package's name. */
export const graphOf = (sources) => new Map([...sources].map(([path, code]) => [path, importsOf(path, code)]));

export function importsOf(path, code) {
  const { staticImports, staticExports, dynamicImports } = parseSync(path, code).module;
  const named = [
    ...staticImports.map(({ moduleRequest, entries }) => ({
      name: moduleRequest.value,
      isType: entries.length > 0 && entries.every(({ isType }) => isType),
    })),
    ...staticExports
      .flatMap(({ entries }) => entries.filter(({ moduleRequest }) => moduleRequest))
      .map(({ moduleRequest, isType }) => ({ name: moduleRequest.value, isType })),
    ...dynamicImports.map(({ moduleRequest: { start, end } }) => ({ name: code.slice(start + 1, end - 1) })),
    ...[...code.matchAll(/createRequire\(import\.meta\.url\)\("([^"]+)"\)/g)].map(([, name]) => ({ name })),
  ];
  return named.map(({ name, isType = false }) => {
    if (!name.startsWith(".")) return { to: /^(@[^/]+\/)?[^/]+/.exec(name)?.[0], isPackage: true, isType };
    return { to: posix.join(posix.dirname(path), name).replace(/\.js$/, ".ts"), isPackage: false, isType };
  });
}

/** All that running `entry` may load, each with a shortest chain of imports that leads to it. */
export function loadedBy(graph, entry) {
  const chains = new Map([[entry, [entry]]]);
  for (const [file, chain] of chains)
    for (const { to, isType } of graph.get(file) ?? []) if (!isType && !chains.has(to)) chains.set(to, [...chain, to]);
  return chains;
}

/** Returns a cycle for each import that closes one, as a chain of files that ends where it starts. */
export function cyclesIn(graph) {
  const cycles = [];
  const visited = new Set();
  function visit(file, chain) {
    if (chain.includes(file)) cycles.push([...chain.slice(chain.indexOf(file)), file]);
    if (visited.has(file)) return;
    visited.add(file);
    for (const { to, isPackage } of graph.get(file) ?? []) if (!isPackage) visit(to, [...chain, file]);
  }
  for (const file of graph.keys()) visit(file, []);
  return cycles;
}
