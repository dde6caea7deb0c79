// Lists the SDK's names, each as the path by which a program reaches it: "connect().collection().put(3).etag" is the
// option `etag` in the third argument of `put`. So a type that the docs do not name can be renamed freely.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { API, ModifierFlags, SignatureKind, SymbolFlags } from "typescript/sync";
import { root } from "../run.mjs";

const SDK = join(root, "sdk");
/** The generated reference is covered by the API's own record, and the other pages are for contributors. */
const NOT_USER_DOCS = /^(api|contributing)\b|^architecture\.md$/;

/** Lists the hand-written exports of each entry point, and their members. The generated ones follow the protos. */
export function sdkLines() {
  const { name, exports } = JSON.parse(readFileSync(join(SDK, "package.json"), "utf8"));
  const config = join(SDK, "tsconfig.json");
  const compiler = new API({ cwd: root });
  try {
    const { checker, program } = compiler.createSnapshot({ openProjects: [config] }).getConfiguredProject(config);
    return Object.entries(exports).flatMap(([path, { import: built }]) => {
      const source = program.getSourceFile(join(SDK, built.replace(/dist(.*)js$/, "src$1ts")));
      const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(source));
      return symbols.flatMap((one) => exportLines(checker, one)).map((line) => `${name}${path.slice(1)} ${line}`);
    });
  } finally {
    compiler.close();
  }
}

/** Returns a predicate that tells whether each name of a line appears in a sample or a code span of the user docs. */
export function shownInDocs() {
  const pages = readdirSync(join(root, "docs"), { recursive: true })
    .filter((page) => page.endsWith(".md") && !NOT_USER_DOCS.test(page))
    .map((page) => readFileSync(join(root, "docs", page), "utf8"));
  const code = pages.flatMap((page) => page.match(/```(js|ts)\n.*?```|(?<!`)`[^`\n]+`/gs) ?? []);
  const shown = new Set(namesIn(code.join(" ")));
  return (line) => namesIn(line.split(" ")[1]).every((name) => shown.has(name));
}

const namesIn = (text) => text.match(/[A-Za-z]\w*/g) ?? [];

function exportLines(checker, exported) {
  const { name } = exported;
  const symbol = exported.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  if (symbol.declarations.every(({ path }) => path.includes("/sdk/src/gen/"))) return [];
  if (!isHandWritten(symbol) || !(symbol.flags & SymbolFlags.Value)) return [name];
  const type =
    symbol.flags & SymbolFlags.Class ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
  return [name, ...memberLines(checker, type, name, [])];
}

/** `outer` holds the members of the types that lead here, at which a recursive type stops. */
function memberLines(checker, given, path, outer) {
  const type = checker.getNonNullableType(checker.getAwaitedType(given) ?? given);
  const members = checker.getPropertiesOfType(type).filter((member) => isHandWritten(member) && isPublic(member));
  const keys = members.map(({ name, declarations }) => `${declarations[0]?.path} ${name}`);
  if (keys.length && keys.every((key) => outer.includes(key))) return [];
  const inner = (innerType, innerPath) => memberLines(checker, innerType, innerPath, [...outer, ...keys]);
  const ownLines = members.flatMap((member) => {
    const memberPath = `${path}.${member.name}`;
    return [memberPath, ...inner(checker.getTypeOfSymbol(member), memberPath)];
  });
  const callLines = checker
    .getSignaturesOfType(type, SignatureKind.Call)
    .flatMap((signature) => [
      ...signature.getParameters().flatMap((one, at) => inner(checker.getTypeOfSymbol(one), `${path}(${at + 1})`)),
      ...inner(checker.getReturnTypeOfSignature(signature), `${path}()`),
    ]);
  return [...ownLines, ...callLines];
}

/** A member of a mapped type, such as a step's method, has no declaration. */
const isHandWritten = ({ declarations }) =>
  !declarations.length || declarations.some(({ path }) => /\/sdk\/src\/(?!gen\/)/.test(path));

const isPublic = ({ declarations }) =>
  declarations.every((one) => !(one.resolve().modifierFlags & ModifierFlags.Private));
