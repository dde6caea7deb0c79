// Reads the messages of a request's body, one for each `read`, so that a slow handler slows its client down. Each
// message's size is reported as soon as it is known: from Content-Length or an envelope before the message comes, and
// otherwise as it grows.
import type { IncomingMessage } from "node:http";
import type { Readable } from "node:stream";
import { promisify } from "node:util";
import { createGunzip, gunzip } from "node:zlib";
import type { DescMessage } from "@bufbuild/protobuf";
import { PlinthError, quote } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import { hasCode } from "../../lib/has-code.js";
import { decompressInTurn } from "../admission/in-flight-bytes.js";
import { sizeExceeded } from "../admission/method.js";
import type { CallListener } from "../admission/transport-call.js";
import type { Format } from "./formats.js";
import { COMPRESSED_FLAG, Envelopes, type Framing, JsonValues, PREFIX_BYTES, WholeBody } from "./framing.js";
import { requestFromJson } from "./json/convert.js";

const malformed = (message: string) => new PlinthError("REQUEST_MALFORMED", message);
const notGzip = () => malformed("the request cannot be decompressed as gzip");

export class RequestBody {
  private readonly source: Readable;
  private readonly framing: Framing;
  private readonly mayCompressMessages: boolean;
  private parts: Buffer[] = [];
  private received = 0;
  /** The size that was last reported for the current message. */
  private reported: number | undefined;
  /** The bytes that came after the end of the last message. */
  private rest: Buffer | undefined;
  private isWanted = false;
  private hasBodyEnded = false;
  private hasMessage = false;
  private isStopped = false;

  /** Throws if the headers name a compression that is not supported. */
  constructor(
    private readonly request: IncomingMessage,
    private readonly format: Format,
    private readonly type: DescMessage,
    private readonly limits: Limits,
    private readonly listener: CallListener,
  ) {
    const isCompressed = namesGzip(request, "content-encoding");
    this.mayCompressMessages = format.request === "envelopes" && namesGzip(request, "connect-content-encoding");
    const length = request.headers["content-length"];
    if (format.request === "whole") this.framing = new WholeBody(length ? Number(length) : undefined);
    else this.framing = format.request === "envelopes" ? new Envelopes() : new JsonValues();
    this.source = isCompressed ? request.pipe(createGunzip().on("error", () => listener.fail(notGzip()))) : request;
    this.source.on("readable", this.pump).on("end", () => {
      this.hasBodyEnded = true;
      this.pump();
    });
  }

  read(): void {
    this.isWanted = true;
    if (this.format.request === "whole" && !this.hasMessage) this.reportSize();
    this.pump();
  }

  /** Drops what has been read, and leaves the rest of the request to the caller. */
  stop(): void {
    this.isStopped = true;
    this.parts = [];
    if (this.hasBodyEnded) return;
    this.source.off("readable", this.pump);
    if (this.source === this.request) return;
    this.request.unpipe();
    this.source.destroy();
  }

  private readonly pump = (): void => {
    while (this.isWanted && !this.isStopped) {
      const chunk: Buffer | null = this.rest ?? this.source.read();
      if (chunk) this.take(chunk);
      else if (this.hasBodyEnded) this.finish();
      else return;
    }
  };

  private take(chunk: Buffer): void {
    const end = this.framing.findEnd(chunk);
    const part = end < 0 ? chunk : chunk.subarray(0, end);
    this.rest = part.length < chunk.length ? chunk.subarray(end) : undefined;
    this.parts.push(part);
    this.received += part.length;
    this.reportSize();
    if (end >= 0 && !this.isStopped) void this.deliver();
  }

  private reportSize(): void {
    const { announcedSize = 0 } = this.framing;
    // A compressed body outgrows its Content-Length.
    const size = this.format.request === "envelopes" ? announcedSize : Math.max(announcedSize, this.received);
    if (this.reported === undefined) this.listener.onMessageSize(size);
    else if (size > this.reported) this.listener.onMessageGrowth(size);
    this.reported = size;
  }

  private finish(): void {
    const { request } = this.format;
    const isBlank = () => this.parts.every((part) => !part.toString("latin1").trim());
    if (request === "whole" ? !this.hasMessage : request === "values" && !isBlank()) return void this.deliver();
    this.isWanted = false;
    if (request === "envelopes" && this.received) this.listener.fail(malformed("the request ends within an envelope"));
    else this.listener.onMessage(undefined);
  }

  private async deliver(): Promise<void> {
    const { parts, format, listener } = this;
    let message = parts.length === 1 ? (parts[0] as Buffer) : Buffer.concat(parts);
    this.parts = [];
    this.received = 0;
    this.reported = undefined;
    this.isWanted = false;
    this.hasMessage = true;
    try {
      if (format.request === "envelopes") message = await this.openEnvelope(message);
      if (format.isJson) message = await requestFromJson(this.type, message, this.limits, () => this.isStopped);
      if (message.length > listener.sizeLimit.bytes)
        throw sizeExceeded(listener.sizeLimit, message.length, "the request, in the binary form,");
      listener.onMessage(message);
    } catch (error) {
      listener.fail(error);
    }
  }

  private async openEnvelope(bytes: Buffer): Promise<Buffer> {
    const [flags, message] = [bytes[0], bytes.subarray(PREFIX_BYTES)];
    if (!flags) return message;
    if (flags !== COMPRESSED_FLAG) throw malformed(`an envelope of the request has the unknown flags ${flags}`);
    if (!this.mayCompressMessages) throw malformed("a message is compressed, but connect-content-encoding is not gzip");
    const { sizeLimit } = this.listener;
    try {
      const inflated = await decompressInTurn(() => promisify(gunzip)(message, { maxOutputLength: sizeLimit.bytes }));
      this.listener.onMessageGrowth(inflated.length);
      return inflated;
    } catch (error) {
      // Decompression has stopped at the limit, so the message's full size is not known.
      throw hasCode(error, "ERR_BUFFER_TOO_LARGE") ? sizeExceeded(sizeLimit, sizeLimit.bytes + 1) : notGzip();
    }
  }
}

function namesGzip({ headers }: IncomingMessage, header: string): boolean {
  const encoding = headers[header]?.toString().toLowerCase() || "identity";
  if (encoding !== "gzip" && encoding !== "identity")
    throw malformed(`${header} must be gzip or identity, not ${quote(encoding)}`);
  return encoding === "gzip";
}
