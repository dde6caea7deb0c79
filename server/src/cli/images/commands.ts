import { Option } from "commander";
import type { ImageInfo, StepLayout } from "#sdk";
import { forEachFile } from "../shell/batch.js";
import type { Command } from "../shell/command.js";
import type { Cli } from "../shell/context.js";
import { CliError } from "../shell/failures.js";
import { wholeNumber } from "../shell/options.js";
import { counted } from "../shell/terminal.js";
import { saveFile } from "../shell/write-file.js";
import { imageFiles } from "./inputs.js";
import { FORMAT_NAMES, type OutputFlags, planOutputs } from "./outputs.js";
import { type TransformFlags, transformOf } from "./transform-flags.js";

const ICON_FORMATS = ["IMAGE_FORMAT_ICO", "IMAGE_FORMAT_CUR"];
const FITS = ["inside", "outside", "cover", "pad", "stretch"];
const GRAVITIES = "center top top-right right bottom-right bottom bottom-left left top-left attention".split(" ");

const jobsOption = () =>
  new Option("-j, --jobs <count>", "how many files to process at once").argParser(wholeNumber(1, 64)).default(4);

export function addImages(program: Command, cli: Cli): void {
  const images = program
    .command("images")
    .description("inspect and convert images, many at once")
    .examples("images convert *.jpg --width 720 --out-dir small");

  images
    .command("inspect")
    .description("show each image's format and size; --json adds its tags")
    .argument("<files...>", "the images, or folders of them")
    .addOption(jobsOption())
    .examples("images inspect *.jpg")
    .action((files: string[], { jobs }: { jobs: number }) => inspect(cli, imageFiles(cli, files), jobs));

  images
    .command("convert")
    .description("resize images, change their format, or apply any steps")
    .argument("<files...>", "the images, or folders of them; none is ever overwritten")
    .optionsGroup("Steps:")
    .option("--steps <json>", "a list of steps as grpcurl takes them, or @FILE; they come before the resize")
    .option("--width <pixels>", "resize to this width", wholeNumber(1))
    .option("--height <pixels>", "resize to this height", wholeNumber(1))
    .addOption(
      new Option("--resize <geometry>", "resize in ImageMagick's notation: 320x200, 25%, '800x600>'").conflicts([
        "width",
        "height",
      ]),
    )
    .choice("--fit <fit>", "how it fills the width and height (default: inside)", FITS)
    .choice("--gravity <side>", "what --fit cover keeps, and where pad puts it", GRAVITIES)
    .option("--no-enlarge", "never scale up")
    .option(
      "--page <number>",
      "only this page or frame, from 0; required if the output cannot hold them all",
      wholeNumber(0),
    )
    .optionsGroup("Encoding:")
    .choice("--format <format>", "default: what the output's extension says", FORMAT_NAMES)
    .option("--quality <1-100>", "for lossy formats", wholeNumber(1, 100))
    .option("--max-bytes <bytes>", "lower the quality until the file fits", wholeNumber(1))
    .option("--lossless", "for WebP and AVIF")
    .option("--progressive", "for JPEG, PNG and GIF")
    .option("--keep-metadata", "keep EXIF, IPTC and XMP, but not the GPS location")
    .option("--background <color>", "for padding, and behind transparency where the format has none")
    .optionsGroup("Files:")
    .addOption(new Option("-o, --out <file>", "the output, for one image").conflicts(["outDir", "name"]))
    .option("-d, --out-dir <folder>", "where the outputs go (default: here)")
    .option(
      "--name <pattern>",
      "each output's name, from the input's {dir} and {name}, and {ext} (default: {name}.{ext})",
    )
    .option("--overwrite", "replace outputs that exist")
    .addOption(
      new Option("--skip-existing", "skip outputs that exist, to resume an interrupted run").conflicts("overwrite"),
    )
    .addOption(jobsOption())
    .examples(
      "images convert photo.jpg --width 720 -o small.webp",
      "images convert *.jpg --width 200 --height 200 --fit cover --format avif --out-dir thumbs",
      `images convert scans/*.png --steps '[{"rotate": {"degrees": 90}}]' --name '{dir}/{name}-upright.{ext}'`,
    )
    .action((files: string[], flags) => convert(cli, imageFiles(cli, files), flags));
}

async function inspect(cli: Cli, files: string[], jobs: number): Promise<void> {
  const { plinth } = cli;
  const items = files.map((file): { file: string; info?: ImageInfo } => ({ file }));
  await forEachFile(cli, { label: "Inspecting", items, jobs }, async (item) => {
    item.info = await plinth.picture({ path: cli.path(item.file) }).inspect();
  });
  const found = items.flatMap(({ file, info }) => (info ? { file, ...info } : []));
  if (!found.length) return;
  await cli.printTable(found, {
    FILE: (info) => info.file,
    FORMAT: (info) => info.format.replace("IMAGE_FORMAT_", ""),
    SIZE: (info) => `${info.width}x${info.height}`,
    CHANNELS: (info) => info.channels,
    BITS: (info) => info.bitsPerSample,
    PAGES: (info) => info.pages,
  });
}

async function convert(
  cli: Cli,
  files: string[],
  flags: TransformFlags & OutputFlags & { jobs: number },
): Promise<void> {
  const items = planOutputs(cli.host.cwd, files, flags);
  const transform = await transformOf(cli, flags);
  const failed = await forEachFile(cli, { label: "Converting", items, jobs: flags.jobs }, async (item) => {
    const { file, output } = item;
    if (item.isSkipped) return cli.print({ file, output, skipped: true }, `${file} -> ${output} exists, skipped`);
    const result = await transform(cli.path(file), item.format).toImageWithLayouts();
    const { data, ...image } = result.image;
    if (flags.page === undefined && image.pages === 1) await checkSinglePage(cli, file, output, image.format);
    await saveFile(cli.path(output), data, { replace: Boolean(flags.overwrite) });
    const text = `${file} -> ${output}  ${image.width}x${image.height}, ${data.length} bytes`;
    await cli.print({ file, output, ...image, sizeBytes: data.length }, text);
    warnOfMissingGlyphs(cli, file, result.layouts);
  });
  if (failed && items.length > 1) cli.note(`${failed} of ${counted(items.length, "image")} failed.`);
}

async function checkSinglePage(cli: Cli, file: string, output: string, written: ImageInfo["format"]): Promise<void> {
  const { pages, format } = await cli.plinth.picture({ path: cli.path(file) }).inspect();
  // An icon's pages are sizes of one picture, and only another icon is expected to keep them.
  if (pages === 1 || (ICON_FORMATS.includes(format) && !ICON_FORMATS.includes(written))) return;
  throw new CliError(
    `It has ${pages} pages or frames, and ${output} would hold only one. Pick one with --page, from 0 to ` +
      `${pages - 1}, or keep them all: pages as TIFF, and an animation as GIF, WebP or PNG.`,
  );
}

function warnOfMissingGlyphs(cli: Cli, file: string, layouts: StepLayout[]): void {
  for (const { step, layout } of layouts) {
    const missingCharacters = layout?.missingCharacters;
    if (!missingCharacters) continue;
    const note = `${file}: no font has "${missingCharacters}", so ${step} shows boxes. Add a font that does.`;
    cli.note(note, { note, file, step, missingCharacters });
  }
}
