import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { API, ModifierFlags, SymbolFlags } from "typescript/sync";
import { root } from "../run.mjs";

const SDK = join(root, "sdk");

/** The exports of each entry point, and the public members of the types that are not generated. */
export async function sdkLines() {
  const { name, exports } = JSON.parse(readFileSync(join(SDK, "package.json"), "utf8"));
  const config = join(SDK, "tsconfig.json");
  const compiler = new API({ cwd: root });
  try {
    const { checker, program } = compiler.createSnapshot({ openProjects: [config] }).getConfiguredProject(config);
    const lines = [];
    for (const [path, { import: built }] of Object.entries(exports)) {
      const values = await import(pathToFileURL(join(SDK, built)).href);
      const source = program.getSourceFile(join(SDK, built.replace(/dist(.*)js$/, "src$1ts")));
      const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(source));
      const own = [
        ...Object.keys(values).map((key) => `value ${key}`),
        ...symbols.flatMap((one) => typeLines(checker, one)),
      ];
      lines.push(...own.map((line) => `${name}${path.slice(1)} ${line}`));
    }
    return lines;
  } finally {
    compiler.close();
  }
}

function typeLines(checker, exported) {
  const { name } = exported;
  const symbol = exported.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  if (!(symbol.flags & SymbolFlags.Type)) return [];
  const members = isOwn(symbol) ? checker.getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol)) : [];
  return [`type ${name}`, ...members.filter(isPublic).map((member) => `type ${name}.${member.name}`)];
}

const isOwn = ({ declarations }) => declarations.some(({ path }) => /\/sdk\/src\/(?!gen\/)/.test(path));

/** Not what a string or an Error has anyway. */
const isPublic = ({ declarations }) =>
  declarations.every(
    (one) =>
      !/node_modules\/(@types|@?typescript)/.test(one.path) && !(one.resolve().modifierFlags & ModifierFlags.Private),
  );
