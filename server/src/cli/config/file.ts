// The config file is JSON, in which comments and trailing commas are allowed. Every problem with it names its line.
import { findNodeAtLocation, type Node, type ParseError, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import { quote } from "../../api/errors.js";
import { isRounded } from "../../api/exact-numbers.js";
import { hasCode } from "../../lib/has-code.js";
import type { Cli } from "../shell/context.js";
import { CliError, EXIT } from "../shell/failures.js";
import { readText } from "../shell/text-files.js";
import { FileProblem, type Json, type Place, spell } from "./json.js";

const CAUSES: Record<string, string> = {
  InvalidSymbol: "this is not JSON; names and texts go in straight double quotes",
  PropertyNameExpected: "a name in double quotes is missing",
  ValueExpected: "a value is missing",
  ColonExpected: 'a ":" is missing',
  CommaExpected: 'a "," is missing',
  CloseBraceExpected: 'a "}" is missing',
  CloseBracketExpected: 'a "]" is missing',
  EndOfFileExpected: "the file should end",
  UnexpectedEndOfString: "a text is not closed on its line",
  UnexpectedEndOfComment: "a comment is not closed",
  InvalidEscapeCharacter: "a backslash in a text must be doubled",
  InvalidCharacter: "a tab or another control character in a text must be escaped",
};

export class ConfigFile {
  readonly contents: Json;
  private readonly root: Node;

  /** Returns undefined if there is no such file. */
  static async open(cli: Cli, name: string): Promise<ConfigFile | undefined> {
    const text = await readText(name, cli.host).catch((error) => {
      if (!hasCode(error, "ENOENT")) throw new CliError(`${name}: ${error.message}`);
    });
    return text === undefined ? undefined : new ConfigFile(name === "-" ? "Standard input" : name, text);
  }

  static async require(cli: Cli, name: string): Promise<ConfigFile> {
    const file = await ConfigFile.open(cli, name);
    if (!file) throw new CliError(`There is no file ${name}. "plinth config pull" writes one.`, EXIT.usage);
    return file;
  }

  private constructor(
    readonly name: string,
    private readonly text: string,
  ) {
    const errors: ParseError[] = [];
    const root = parseTree(text, errors, { allowTrailingComma: true });
    const [first] = errors;
    if (first) throw this.errorAt(first.offset, text.trim() ? this.causeOf(first) : "the file is empty");
    if (root?.type !== "object") throw this.errorAt(root?.offset ?? 0, "the file must hold a JSON object");
    this.root = root;
    this.contents = this.read(root) as Json;
  }

  get hasComments(): boolean {
    let found = false;
    visit(this.text, { onComment: () => (found = true) });
    return found;
  }

  /** Runs `work`, and gives the FileProblem that it throws the file's name and line. */
  async locating<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      throw this.errorAt(this.nearestNode(error.place).offset, error.message, spell(error.place));
    }
  }

  /** The message quotes nothing from the file, where the next word could be a secret. */
  private causeOf({ error, offset }: ParseError): string {
    if (/^(<{7}|={7}|>{7})/.test(this.text.slice(offset))) return "a merge conflict is not resolved";
    if (this.text.startsWith("```", offset)) return "a Markdown code fence is not JSON; remove it";
    if (/^-?(NaN|Infinity)/.test(this.text.slice(offset))) return "JSON has no NaN or Infinity";
    const code = printParseErrorCode(error);
    const cause = CAUSES[code] ?? `this is not JSON (${code})`;
    if (offset === this.text.length) return `${cause}. Is the file cut short?`;
    const character = this.text[offset] ?? "";
    const point = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
    return /[\s\p{Cf}]/u.test(character) ? `the invisible character U+${point} is not JSON` : cause;
  }

  private read(node: Node): unknown {
    const { type, children = [], offset, length } = node;
    if (type === "array") return children.map((child) => this.read(child));
    if (type === "number" && isRounded(this.text.slice(offset, offset + length)))
      throw this.errorAt(offset, "the number is too large to keep exactly; put it in quotes");
    if (type === "string" && (node.value.includes("\0") || !node.value.isWellFormed()))
      throw this.errorAt(offset, "a text cannot hold U+0000 or half of a surrogate pair");
    if (type !== "object") return node.value;
    const members = new Map<string, unknown>();
    for (const property of children) {
      const [key, value] = property.children as [Node, Node];
      const name = this.read(key) as string;
      if (name === "__proto__") throw this.errorAt(key.offset, '"__proto__" is a reserved name');
      if (members.has(name)) throw this.errorAt(key.offset, `${quote(name)} is given twice`);
      members.set(name, this.read(value));
    }
    return Object.fromEntries(members);
  }

  /** A place names a field in either of protobuf's spellings, and may lead to something that the file leaves out. */
  private nearestNode(place: Place): Node {
    let node = this.root;
    for (const part of place) {
      const camelCase = typeof part === "string" ? part.replace(/_(.)/g, (_, next) => next.toUpperCase()) : part;
      const inner = findNodeAtLocation(node, [part]) ?? findNodeAtLocation(node, [camelCase]);
      if (!inner) break;
      node = inner;
    }
    return node;
  }

  private errorAt(offset: number, cause: string, field?: string): CliError {
    const line = this.text.slice(0, offset).split(/\r\n?|\n/).length;
    const message = `${this.name}, line ${line}: ${cause}${/[.?]$/.test(cause) ? "" : "."}`;
    return new CliError(message, EXIT.failed, { line, field });
  }
}
