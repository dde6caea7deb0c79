import type { PathLike } from "node:fs";
import { writeFile } from "node:fs/promises";
import { extname } from "node:path";
import { buffer } from "node:stream/consumers";
import type { Clients } from "../clients.js";
import { hasReason } from "../error.js";
import type {
  DeliverRequest,
  DeliverSetRequest,
  DeliverSetResponse,
  StoreImageResponse,
} from "../gen/plinth/v1/image_cache.js";
import type { EncodedImage, ImageFormat, ImageInfo, ImageOutput, ImageSource } from "../gen/plinth/v1/image_files.js";
import type { StepLayout, TransformResponse } from "../gen/plinth/v1/image_ops.js";
import type { Overlay, Step } from "../gen/plinth/v1/image_steps.js";
import type { Options } from "../paginate.js";
import { whileReading } from "../transport/deadline.js";
import { type Drawing, drawOf } from "./drawing.js";
import { type FormatName, formatOf } from "./formats.js";
import type { Given } from "./deep-partial.js";
import { asStream, localPathOf, type Opened, opener, type PictureInput, type SourceOptions } from "./input.js";
import { refuseOwnInput } from "./own-input.js";

type StepKind = NonNullable<Step["kind"]>;
type PlainStep = Exclude<StepKind, { $case: "overlay" | "draw" }>;

/** One method for each step, which takes that step's message. */
export type StepMethods = { [Kind in PlainStep as Kind["$case"]]: (fields?: Given<Kind["value"]>) => PictureBuilder };

/** A record, so that the compiler notices a step that is missing. */
const STEPS: Record<keyof StepMethods, true> = {
  adjust: true,
  affine: true,
  autoLevels: true,
  blur: true,
  combine: true,
  convert: true,
  convolve: true,
  crop: true,
  flatten: true,
  flip: true,
  invert: true,
  label: true,
  map: true,
  mosaic: true,
  noise: true,
  pad: true,
  resize: true,
  rotate: true,
  roundCorners: true,
  sharpen: true,
  text: true,
  trim: true,
};

interface TransformSpec {
  open(options: SourceOptions): Promise<Opened>;
  sourceOptions: SourceOptions;
  /** An overlay's picture is read when the request is made. */
  steps: (() => Given<Step> | Promise<Given<Step>>)[];
  output: Given<ImageOutput>;
  /** The local files that the source and the overlays are read from. */
  inputPaths: (PathLike | undefined)[];
}

type SrcsetFields = Given<Omit<DeliverSetRequest, "source" | "steps" | "output">>;
export type SrcsetOrder = SrcsetFields & { picture: PictureInput | PictureBuilder };

export type PictureBuilder = Builder & StepMethods;
export const PictureBuilder = {
  of: (clients: Clients, input: PictureInput) =>
    new Builder(clients, {
      open: opener(input),
      sourceOptions: {},
      steps: [],
      output: {},
      inputPaths: [localPathOf(input)],
    }) as PictureBuilder,
  srcsets: (clients: Clients, orders: SrcsetOrder[], options?: Options) => Builder.srcsets(clients, orders, options),
};

/** Each method gives a new builder, so one can be the start of several results. Nothing is sent until a result is asked for. */
class Builder {
  constructor(
    private readonly clients: Clients,
    private readonly recipe: TransformSpec,
  ) {}

  static {
    for (const $case of Object.keys(STEPS)) {
      Object.defineProperty(Builder.prototype, $case, {
        value(this: Builder, value: object = {}) {
          return this.with({ steps: [...this.recipe.steps, () => ({ kind: { $case, value } }) as Step] });
        },
      });
    }
  }

  static async srcsets(clients: Clients, orders: SrcsetOrder[], options?: Options): Promise<DeliverSetResponse[]> {
    const requests = await Promise.all(
      orders.map(async ({ picture, ...fields }) => ({
        ...fields,
        ...(await builderOf(clients, picture).request(options)),
      })),
    );
    return (await clients.imageCache.batchDeliverSet({ requests }, options)).responses;
  }

  /** How to read the source: its `page`, `limits`, `allowPartial` and `fetch`. */
  read(options: Given<SourceOptions>): PictureBuilder {
    return this.with({ sourceOptions: { ...this.recipe.sourceOptions, ...options } as SourceOptions });
  }

  draw(drawing: Drawing): PictureBuilder {
    const step: Given<Step> = { kind: { $case: "draw", value: drawOf(drawing) } };
    return this.with({ steps: [...this.recipe.steps, () => step] });
  }

  /** `picture` may be another builder, whose steps then apply to it first. It must fit a message. */
  overlay(
    picture: PictureInput | PictureBuilder,
    fields: Given<Omit<Overlay, "source" | "steps">> = {},
  ): PictureBuilder {
    const inner = builderOf(this.clients, picture);
    const step = async (): Promise<Given<Step>> => ({
      kind: { $case: "overlay", value: { ...fields, source: await inner.whole(), steps: await inner.steps() } },
    });
    const inputPaths = [...this.recipe.inputPaths, ...inner.recipe.inputPaths];
    return this.with({ steps: [...this.recipe.steps, step], inputPaths });
  }

  /** `format` may be left out, to give only options. */
  output(format: FormatName | undefined, options: Given<Omit<ImageOutput, "format">> = {}): PictureBuilder {
    const name = format && (`IMAGE_FORMAT_${format.toUpperCase()}` as ImageFormat);
    return this.with({ output: { ...this.recipe.output, ...options, ...(name && { format: name }) } });
  }

  /** Of the source. */
  async inspect(options?: Options): Promise<ImageInfo> {
    const { imageOps } = this.clients;
    const { info } = await this.send(
      options,
      (source) => imageOps.inspect({ source }, options),
      ({ source, chunks }) => imageOps.inspectStream(messages({ source }, chunks), options),
    );
    return info as ImageInfo;
  }

  async toImage(options?: Options): Promise<EncodedImage> {
    return (await this.toImageWithLayouts(options)).image;
  }

  /** With the layout of each `text` and `label` step. */
  async toImageWithLayouts(options?: Options): Promise<{ image: EncodedImage; layouts: StepLayout[] }> {
    const { imageOps } = this.clients;
    const rest = { steps: await whileReading(this.steps(), options), output: this.recipe.output };
    const { image, layouts } = await this.send(
      options,
      (source) => imageOps.transform({ source, ...rest }, options),
      async ({ source, chunks }) => {
        const parts = [];
        let head: TransformResponse | undefined;
        for await (const { response, chunk } of imageOps.transformStream(
          messages({ request: { source, ...rest } }, chunks),
          options,
        )) {
          head ??= response;
          parts.push(chunk);
        }
        return {
          image: { ...(head?.image as EncodedImage), data: Buffer.concat(parts) },
          layouts: head?.layouts ?? [],
        };
      },
    );
    return { image: image as EncodedImage, layouts };
  }

  async toBuffer(options?: Options): Promise<Buffer> {
    const { data } = await this.toImage(options);
    return Buffer.from(data.buffer, data.byteOffset, data.length);
  }

  /** Unless a format has been given, the name's extension gives it. To replace one of its own inputs, it needs `overwrite`. */
  async toFile(path: string, { overwrite, ...options }: Options & { overwrite?: boolean } = {}): Promise<EncodedImage> {
    const format = formatOf(extname(path).slice(1));
    if (!format && !this.recipe.output.format)
      throw new TypeError(`the name ${JSON.stringify(path)} tells no format that is written; call output()`);
    if (!overwrite) await refuseOwnInput(path, this.recipe.inputPaths);
    const image = await (this.recipe.output.format ? this : this.output(format)).toImage(options);
    await writeFile(path, image.data);
    return image;
  }

  /** Keeps the picture in ImageCache: as it is, or after its steps if it has any. */
  async store(options?: Options): Promise<StoreImageResponse> {
    const { imageCache } = this.clients;
    const { steps, output } = this.recipe;
    const isChanged = steps.length || Object.keys(output).length;
    const picture = isChanged ? PictureBuilder.of(this.clients, await this.toBuffer(options)) : this;
    return picture.send(
      options,
      (source) => imageCache.storeImage({ source }, options),
      ({ source, chunks }) => imageCache.uploadImage(messages({ source }, chunks), options),
    );
  }

  /** For an <img>. The result is made when a browser first asks. */
  async toUrl(
    terms: Given<Pick<DeliverRequest, "expireTime" | "maxAge" | "publicCache">> = {},
    options?: Options,
  ): Promise<string> {
    return (await this.clients.imageCache.deliver({ ...terms, ...(await this.request(options)) }, options)).url;
  }

  async toSrcset(fields: SrcsetFields = {}, options?: Options): Promise<DeliverSetResponse> {
    return this.clients.imageCache.deliverSet({ ...fields, ...(await this.request(options)) }, options);
  }

  private with(changes: Partial<TransformSpec>): PictureBuilder {
    return new Builder(this.clients, { ...this.recipe, ...changes }) as PictureBuilder;
  }

  private steps(): Promise<Given<Step>[]> {
    return Promise.all(this.recipe.steps.map((step) => step()));
  }

  private async request(options: Options | undefined) {
    const [source, steps] = await whileReading(Promise.all([this.whole(), this.steps()]), options);
    return { source, steps, output: this.recipe.output };
  }

  /** For the calls that have no stream. */
  private async whole(): Promise<ImageSource> {
    const { source, chunks } = await this.recipe.open(this.recipe.sourceOptions);
    return chunks ? { ...source, kind: { $case: "data", value: await buffer(chunks) } } : source;
  }

  /** In one message, which can be retried, unless the source or the result proves too large for that. */
  private async send<Result>(
    options: Options | undefined,
    whole: (source: ImageSource) => Promise<Result>,
    streamed: (opened: Opened) => Promise<Result>,
  ): Promise<Result> {
    const opening = this.recipe.open(this.recipe.sourceOptions);
    const close = () =>
      void opening.then(
        ({ chunks }) => chunks?.close?.(),
        () => {},
      );
    const opened = await whileReading(opening, options).catch((error) => {
      close();
      throw error;
    });
    if (opened.chunks) return streamed(opened).finally(close);
    try {
      return await whole(opened.source);
    } catch (error) {
      if (hasReason(error, "LIMIT_EXCEEDED") && error.metadata.limit === "file_message_bytes")
        return streamed(asStream(opened));
      throw error;
    }
  }
}

const builderOf = (clients: Clients, picture: PictureInput | PictureBuilder): Builder =>
  picture instanceof Builder ? picture : PictureBuilder.of(clients, picture);

async function* messages<Head>(
  head: Head,
  chunks: AsyncIterable<Uint8Array> | undefined,
): AsyncGenerator<Head | { chunk: Buffer }> {
  yield head;
  for await (const chunk of chunks ?? []) yield { chunk: Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length) };
}
