import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { type Font, paginate } from "#sdk";
import { forEachFile } from "./shell/batch.js";
import type { Command } from "./shell/command.js";
import type { Cli } from "./shell/context.js";
import { withAdvice } from "./shell/failures.js";
import { etag, wholeNumber } from "./shell/options.js";
import { counted } from "./shell/terminal.js";

interface AddFlags {
  family?: string;
  weight?: number;
  italic?: boolean;
  replace?: boolean;
}

export function addFonts(program: Command, cli: Cli): void {
  const fonts = program
    .command("fonts")
    .description("register, list and delete the site's fonts")
    .examples("fonts add files/*.woff2");

  fonts
    .command("add")
    .description("register font files; a family may have many, for its weights and for different characters")
    .argument("<files...>", "TTF, OTF, WOFF or WOFF2 files")
    .option("--family <name>", "default: the name of the file's Fontsource package, or else the name inside the file")
    .option("--weight <100-900>", "default: the file's own", wholeNumber(100, 900))
    .option("--italic", "default: the file's own slant")
    .option("--no-italic", "register the files as upright")
    .option("--replace", "replace the registered files that have mostly the same characters")
    .examples("fonts add node_modules/@fontsource/inter/files/*.woff2", "fonts add logo.otf --family Logo --replace")
    .action((files: string[], flags: AddFlags) => add(cli, files, flags));

  fonts
    .command("list")
    .description("list the site's font files")
    .option("--built-in", "list the fonts that every site has")
    .examples("fonts list")
    .action((flags: { builtIn?: boolean }) =>
      cli.printTable(paginate(cli.plinth.textLayout.listFonts, flags, "fonts"), {
        FAMILY: (font) => font.family,
        STYLE: styleOf,
        BYTES: (font) => font.sizeBytes,
        ETAG: (font) => font.etag,
        CHARACTERS: (font) => widestRanges(font.unicodeRange),
      }),
    );

  fonts
    .command("delete")
    .description("delete a family, or some of its files")
    .argument("<family>", "the family")
    .option("--weight <100-900>", "only this weight", wholeNumber(100, 900))
    .option("--italic", "only the italic files")
    .option("--no-italic", "only the upright files")
    .option("--etag <etag>", "only this file, as list shows it", etag)
    .examples("fonts delete Inter", "fonts delete Inter --weight 900 --italic")
    .action(async (family: string, flags: { weight?: number; italic?: boolean; etag?: string }) => {
      const result = await cli.plinth.textLayout.deleteFont({ family, ...flags });
      await cli.print(result, `Deleted ${counted(result.deletedCount, "file")} of ${family}.`);
    });
}

/** Files are sent one at a time, so that their order decides which of two versions is refused. */
async function add(cli: Cli, files: string[], flags: AddFlags): Promise<void> {
  const items = files.map((file) => ({ file }));
  const failed = await forEachFile(cli, { label: "Registering", items, jobs: 1 }, async ({ file }) => {
    const path = cli.path(file);
    const request = { ...flags, data: await readFile(path), family: flags.family ?? (await fontsourceFamily(path)) };
    const response = await withAdvice(
      cli.plinth.textLayout.registerFont(request),
      ({ metadata }) =>
        `It would replace a file of ${metadata.name} that has mostly the same characters. Add --replace, or give another --family.`,
    );
    const { font } = response;
    await cli.print({ file, ...font }, `${file} -> ${font.family} ${styleOf(font)}`);
  });
  if (failed && files.length > 1) cli.note(`${failed} of ${counted(files.length, "file")} failed.`);
}

/**
 * Returns the family of a file in a Fontsource package, or else "". The names inside such files often differ from the
 * one that CSS uses: every weight of Montserrat is "Montserrat Thin".
 */
async function fontsourceFamily(path: string): Promise<string> {
  const metadata = await readFile(join(path, "../../metadata.json"), "utf8")
    .then(JSON.parse)
    .catch(() => undefined);
  return typeof metadata?.family === "string" && basename(path).startsWith(`${metadata.id}-`) ? metadata.family : "";
}

const styleOf = ({ minWeight, maxWeight, italic }: Font) =>
  `${minWeight}${maxWeight > minWeight ? `-${maxWeight}` : ""}${italic ? " italic" : ""}`;

/** Shortens a `unicode_range` to its three widest ranges. */
function widestRanges(unicodeRange: string): string {
  const ranges = unicodeRange.split(",");
  function widthOf(range: string): number {
    const [first = "", last = first] = range.slice(2).split("-");
    return Number.parseInt(last, 16) - Number.parseInt(first, 16);
  }
  const widest = ranges.toSorted((a, b) => widthOf(b) - widthOf(a)).slice(0, 3);
  return ranges.filter((range) => widest.includes(range)).join() + (ranges.length > widest.length ? ",…" : "");
}
