import { asBytes, type Bytes, concatBytes, readBytes } from "../bytes.js";
import type { Clients as AllClients } from "../clients.js";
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
import type { DeepPartial } from "../message.js";
import type { Options } from "../paginate.js";
import { whileReading } from "../transport/deadline.js";
import { type Drawing, drawOf } from "./drawing.js";
import { type FormatName, formatOf } from "./formats.js";
import { asStream, type ImageInput, localPathOf, type OpenedInput, opener, type SourceOptions } from "./input.js";
import { type InputPath, type LocalFiles, requireFiles } from "./local-files.js";
import { missingFile, type SrcsetResult, toSrcsetResult } from "./srcsets.js";

type Clients = AllClients & { files?: LocalFiles };

type StepKind = NonNullable<Step["kind"]>;
type PlainStep = Exclude<StepKind, { $case: "overlay" | "draw" }>;

/** The builder has one method for each step, which takes that step's message. */
export type StepMethods = {
  [Kind in PlainStep as Kind["$case"]]: (fields?: DeepPartial<Kind["value"]>) => ImageBuilder;
};

/** This is a record, so that the compiler notices a step that is missing. */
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
  open(options: SourceOptions): Promise<OpenedInput>;
  sourceOptions: SourceOptions;
  /** Steps are functions, so that an overlay's image is read only when the request is made. */
  steps: (() => DeepPartial<Step> | Promise<DeepPartial<Step>>)[];
  output: DeepPartial<ImageOutput>;
  /** The local files that the source and the overlays are read from. */
  inputPaths: InputPath[];
}

type SrcsetFields = DeepPartial<Omit<DeliverSetRequest, "source" | "steps" | "output">>;
export type SrcsetRequest = SrcsetFields & { picture: ImageInput | ImageBuilder };

export type ImageBuilder = Builder & StepMethods;
export const ImageBuilder = {
  of: (clients: Clients, input: ImageInput) =>
    new Builder(clients, {
      open: opener(input, clients.files),
      sourceOptions: {},
      steps: [],
      output: {},
      inputPaths: [localPathOf(input)],
    }) as ImageBuilder,
  srcsets: (clients: Clients, images: SrcsetRequest[], options?: Options) => Builder.srcsets(clients, images, options),
};

/**
 * Each method returns a new builder, so one can be the start of several results. Nothing is sent until a result is
 * asked for.
 */
class Builder {
  constructor(
    private readonly clients: Clients,
    private readonly spec: TransformSpec,
  ) {}

  static {
    for (const name of Object.keys(STEPS)) {
      Object.defineProperty(Builder.prototype, name, {
        value(this: Builder, fields: object = {}) {
          return this.with({ steps: [...this.spec.steps, () => ({ [name]: fields })] });
        },
      });
    }
  }

  static async srcsets(clients: Clients, images: SrcsetRequest[], options?: Options): Promise<SrcsetResult[]> {
    const opened = await Promise.all(
      images.map(async ({ picture, ...fields }) => {
        try {
          return { request: { ...fields, ...(await builderOf(clients, picture).request(options)) } };
        } catch (error) {
          return { failure: missingFile(error) };
        }
      }),
    );
    const requests = opened.flatMap(({ request }) => request ?? []);
    const { responses } = await clients.imageCache.batchDeliverSet({ requests, allowFailures: true }, options);
    return opened.map(({ failure }) => failure ?? toSrcsetResult(responses.shift() as DeliverSetResponse));
  }

  /** Sets how to read the source: its `page`, `limits`, `allowPartial` and `fetch`. */
  read(options: DeepPartial<SourceOptions>): ImageBuilder {
    return this.with({ sourceOptions: { ...this.spec.sourceOptions, ...options } as SourceOptions });
  }

  draw(drawing: Drawing): ImageBuilder {
    const step: DeepPartial<Step> = { draw: drawOf(drawing) };
    return this.with({ steps: [...this.spec.steps, () => step] });
  }

  /** Draws another image, which must fit one message, on top. If `image` is a builder, its own steps apply first. */
  overlay(image: ImageInput | ImageBuilder, fields: DeepPartial<Omit<Overlay, "source" | "steps">> = {}): ImageBuilder {
    const inner = builderOf(this.clients, image);
    const step = async (): Promise<DeepPartial<Step>> => ({
      overlay: { ...fields, source: await inner.bufferedSource(), steps: await inner.steps() },
    });
    const inputPaths = [...this.spec.inputPaths, ...inner.spec.inputPaths];
    return this.with({ steps: [...this.spec.steps, step], inputPaths });
  }

  /** Sets the output format and its options. Pass undefined as `format` to set only options. */
  output(format: FormatName | undefined, options: DeepPartial<Omit<ImageOutput, "format">> = {}): ImageBuilder {
    const name = format && (`IMAGE_FORMAT_${format.toUpperCase()}` as ImageFormat);
    return this.with({ output: { ...this.spec.output, ...options, ...(name && { format: name }) } });
  }

  /** Describes the source image, before any step. */
  async inspect(options?: Options): Promise<ImageInfo> {
    const { imageOps } = this.clients;
    const { info } = await this.send(
      options,
      (source) => imageOps.inspect({ source }, options),
      ({ source, chunks }) => imageOps.inspectStream(messages({ source }, chunks), options),
    );
    return info;
  }

  async toImage(options?: Options): Promise<EncodedImage> {
    return (await this.toImageWithLayouts(options)).image;
  }

  /** Returns the image with the layout of each `text` and `label` step. */
  async toImageWithLayouts(options?: Options): Promise<{ image: EncodedImage; layouts: StepLayout[] }> {
    const { imageOps } = this.clients;
    const rest = { steps: await whileReading(this.steps(), options), output: this.spec.output };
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
          image: { ...(head?.image as EncodedImage), data: concatBytes(parts) },
          layouts: head?.layouts ?? [],
        };
      },
    );
    return { image, layouts };
  }

  async toBuffer(options?: Options): Promise<Bytes> {
    return asBytes((await this.toImage(options)).data);
  }

  /**
   * Writes a file, by default in the format of its extension. Replacing one of the image's own inputs needs
   * `overwrite`.
   */
  async toFile(path: string, { overwrite, ...options }: Options & { overwrite?: boolean } = {}): Promise<EncodedImage> {
    const files = requireFiles(this.clients.files, "toFile()", "use toBuffer(), store() or toUrl()");
    const format = formatOf(files.extensionOf(path));
    if (!format && !this.spec.output.format)
      throw new TypeError(`the name ${JSON.stringify(path)} tells no format that is written; call output()`);
    if (!overwrite) await files.refuseOwnInput(path, this.spec.inputPaths);
    const image = await (this.spec.output.format ? this : this.output(format)).toImage(options);
    await files.write(path, image.data);
    return image;
  }

  /** Stores the image in ImageCache: as it is, or after its steps if it has any. */
  async store(options?: Options): Promise<StoreImageResponse> {
    const { imageCache } = this.clients;
    const { steps, output } = this.spec;
    const isChanged = steps.length || Object.keys(output).length;
    const builder = isChanged ? ImageBuilder.of(this.clients, await this.toBuffer(options)) : this;
    return builder.send(
      options,
      (source) => imageCache.storeImage({ source }, options),
      ({ source, chunks }) => imageCache.uploadImage(messages({ source }, chunks), options),
    );
  }

  /** Returns a URL for an <img>. The result is rendered when a browser first asks for it. */
  async toUrl(
    fields: DeepPartial<Pick<DeliverRequest, "expireTime" | "maxAge" | "publicCache">> = {},
    options?: Options,
  ): Promise<string> {
    return (await this.clients.imageCache.deliver({ ...fields, ...(await this.request(options)) }, options)).url;
  }

  async toSrcset(fields: SrcsetFields = {}, options?: Options): Promise<DeliverSetResponse> {
    return this.clients.imageCache.deliverSet({ ...fields, ...(await this.request(options)) }, options);
  }

  private with(changes: Partial<TransformSpec>): ImageBuilder {
    return new Builder(this.clients, { ...this.spec, ...changes }) as ImageBuilder;
  }

  private steps(): Promise<DeepPartial<Step>[]> {
    return Promise.all(this.spec.steps.map((step) => step()));
  }

  private async request(options: Options | undefined) {
    const [source, steps] = await whileReading(Promise.all([this.bufferedSource(), this.steps()]), options);
    return { source, steps, output: this.spec.output };
  }

  /** Reads the whole source into memory, for the calls that cannot stream it. */
  private async bufferedSource(): Promise<ImageSource> {
    const { source, chunks } = await this.spec.open(this.spec.sourceOptions);
    return chunks ? { ...source, kind: { $case: "data", value: await readBytes(chunks) } } : source;
  }

  /** Sends a unary call, which can be retried, or a stream if the source or the result is too large for one message. */
  private async send<Result>(
    options: Options | undefined,
    unary: (source: ImageSource) => Promise<Result>,
    streamed: (opened: OpenedInput) => Promise<Result>,
  ): Promise<Result> {
    const opening = this.spec.open(this.spec.sourceOptions);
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
      return await unary(opened.source);
    } catch (error) {
      if (hasReason(error, "LIMIT_EXCEEDED") && error.metadata.limit === "file_message_bytes")
        return streamed(asStream(opened));
      throw error;
    }
  }
}

const builderOf = (clients: Clients, image: ImageInput | ImageBuilder): Builder =>
  image instanceof Builder ? image : ImageBuilder.of(clients, image);

async function* messages<Head>(
  head: Head,
  chunks: AsyncIterable<Uint8Array> | undefined,
): AsyncGenerator<Head | { chunk: Uint8Array }> {
  yield head;
  for await (const chunk of chunks ?? []) yield { chunk };
}
