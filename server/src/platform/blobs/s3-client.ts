import { readFile } from "node:fs/promises";
import { Readable } from "node:stream";
import { AwsV4Signer } from "aws4fetch";
import { Pool } from "undici";
import { untilAborted } from "../fetch/deadlines.js";
import { type Contents, chunksOf, sizeOf } from "./file-store.js";
import type { CredentialProvider, Credentials } from "./s3-credentials.js";
import type { S3Settings } from "./s3-settings.js";

const MAX_ERROR_BYTES = 64 * 1024;
/** A transfer that is slower than this is aborted, even if it never stalls. */
const MIN_BYTES_PER_MS = 64;
/** A store is given time to process an upload at this rate before it answers. */
const PROCESSING_BYTES_PER_MS = 50_000;
/** An upload's progress is measured in chunks of this size. */
const CHUNK_BYTES = 2 ** 16;
/** The socket buffers on the way to S3 may hold this much of an upload, whose progress cannot be seen. */
const BUFFERED_BYTES = 8 * 2 ** 20;
/** These codes mean that a request was damaged in transit, although they come with the status 400. */
const TEMPORARY_CODES = ["RequestTimeout", "IncompleteBody", "BadDigest"];

export const NO_CREDENTIALS = "NoCredentials";

export interface S3Request {
  method: "GET" | "HEAD" | "PUT" | "DELETE";
  key: string;
  versionId?: string | undefined;
  headers?: Record<string, string>;
  contents?: Contents;
  /** The maximum size of a successful response's body. */
  maxResponseBytes?: number;
}

export interface S3Response {
  status: number;
  contentRange: string | undefined;
  /** A versioned bucket sets this, also for a delete marker. */
  versionId: string | undefined;
  bytes: Buffer;
}

/** An S3Error never holds the text of a response, which can repeat the request's credentials. */
export class S3Error extends Error {
  constructor(
    message: string,
    readonly kind: "refused" | "temporary" | "throttled" | "timeout",
    readonly status?: number,
    readonly code?: string,
  ) {
    super(message);
  }
}

/** Tells whether the object is missing. A missing bucket, or a 404 from something other than S3, does not count. */
export const isMissing = (error: unknown): boolean =>
  error instanceof S3Error && (error.code === "NoSuchKey" || error.code === "NoSuchVersion");

/** Signs and sends single requests to the bucket, and to nowhere else: a redirect is a refusal. */
export class S3Client {
  private readonly pool: Pool;
  private readonly signingKeys = new Map<string, ArrayBuffer>();

  constructor(
    private readonly settings: S3Settings,
    private readonly credentials: CredentialProvider,
  ) {
    const { url, timeoutMs } = settings;
    this.pool = new Pool(new URL(url).origin, { connectTimeout: timeoutMs, bodyTimeout: timeoutMs });
  }

  /** Resolves with a complete successful response, or with the 404 to a HEAD. Otherwise it rejects with an S3Error. */
  async send(request: S3Request): Promise<S3Response> {
    const { method, key, contents, maxResponseBytes = 0 } = request;
    const { timeoutMs } = this.settings;
    const what = `${method} ${key}`;
    const size = contents ? sizeOf(contents) : 0;
    const credentials = await this.currentCredentials();
    const signed = await this.sign(request, credentials);

    const tooSlow = new AbortController();
    const timer = setTimeout(() => tooSlow.abort(), 2 * timeoutMs + (size + maxResponseBytes) / MIN_BYTES_PER_MS);
    const upload = contents && size > CHUNK_BYTES ? this.watchUpload(key, contents, tooSlow) : undefined;
    const drainMs = upload ? Math.min(size, BUFFERED_BYTES) / MIN_BYTES_PER_MS : 0;
    try {
      const response = await this.pool.request({
        ...signed,
        body: upload?.body ?? (contents && "path" in contents ? await readFile(contents.path) : contents),
        // Each chunk that the socket takes restarts this timer.
        headersTimeout: timeoutMs + Math.floor(drainMs + size / PROCESSING_BYTES_PER_MS),
        signal: tooSlow.signal,
      });
      const status = response.statusCode;
      const chunks: Buffer[] = [];
      let bytesLeft = Math.max(maxResponseBytes, MAX_ERROR_BYTES);
      for await (const chunk of response.body) {
        chunks.push(chunk);
        bytesLeft -= chunk.length;
        if (bytesLeft < 0) break;
      }
      const bytes = Buffer.concat(chunks);
      const header = (name: string) => response.headers[name]?.toString();
      if (status >= 300 && !(status === 404 && method === "HEAD"))
        throw this.refusal(request, credentials, status, bytes, header("x-amz-bucket-region"));
      if (bytesLeft < 0) throw new S3Error(`S3 answered ${what} with more than was asked for`, "refused", status);
      return { status, contentRange: header("content-range"), versionId: header("x-amz-version-id"), bytes };
    } catch (error) {
      if (error instanceof S3Error) throw error;
      const { code, name } = error as NodeJS.ErrnoException;
      if (tooSlow.signal.aborted || /TIMEOUT|TIMEDOUT/.test(String(code)))
        throw new S3Error(`S3 did not answer ${what} in time`, "timeout");
      throw new S3Error(`S3 did not answer ${what}: ${code ?? name}`, this.pool.destroyed ? "refused" : "temporary");
    } finally {
      clearTimeout(timer);
      upload?.stop();
    }
  }

  /** Ends the requests that are under way. */
  close(): Promise<void> {
    return this.pool.destroy();
  }

  private async currentCredentials(): Promise<Credentials> {
    const { keys, timeoutMs } = this.settings;
    try {
      return await (keys ? this.credentials() : untilAborted(this.credentials(), AbortSignal.timeout(timeoutMs)));
    } catch (error) {
      const { name, message } = error as Error;
      // The message of a syntax error quotes the response, which holds the credentials.
      const why = `no AWS credentials were found: ${name === "SyntaxError" ? name : message}`;
      throw new S3Error(why, name === "TimeoutError" ? "timeout" : "temporary", undefined, NO_CREDENTIALS);
    }
  }

  private async sign({ method, key, versionId, headers, contents }: S3Request, credentials: Credentials) {
    const { accessKeyId, secretAccessKey, sessionToken } = credentials;
    const { region } = this.settings;
    const url = `${this.settings.url}/${key}${versionId ? `?versionId=${encodeURIComponent(versionId)}` : ""}`;
    const signing = { accessKeyId, secretAccessKey, sessionToken, region, service: "s3", cache: this.signingKeys };
    const signed = await new AwsV4Signer({ ...signing, method, url, headers }).sign();
    if (contents) signed.headers.set("content-length", String(sizeOf(contents)));
    return { method, path: signed.url.pathname + signed.url.search, headers: Object.fromEntries(signed.headers) };
  }

  /**
   * While an upload drains from the socket buffers, a slow link looks like a silent store. So whenever the upload shows no
   * progress, a second request asks S3 for a sign of life, and the upload is aborted only if that times out as well.
   */
  private watchUpload(key: string, contents: Contents, tooSlow: AbortController) {
    let sent = 0;
    let isProbing = false;
    const stall = setTimeout(async () => {
      if (isProbing) return;
      isProbing = true;
      const before = sent;
      const failure = await this.send({ method: "HEAD", key }).catch((error) => error);
      isProbing = false;
      if (failure.kind === "timeout" && sent === before) tooSlow.abort();
      else stall.refresh();
    }, this.settings.timeoutMs / 4);

    async function* chunks() {
      for await (const chunk of chunksOf(contents, CHUNK_BYTES)) {
        yield chunk;
        sent += chunk.length;
        stall.refresh();
      }
    }
    const body = Readable.from(chunks(), { objectMode: false });
    return {
      body,
      stop() {
        clearTimeout(stall);
        body.destroy();
      },
    };
  }

  private refusal({ method, key }: S3Request, used: Credentials, status: number, body: Buffer, region = ""): S3Error {
    const code = /<Code>([A-Za-z]{1,60})<\/Code>/.exec(body.toString("latin1"))?.[1];
    const where = /^[a-z\d-]{1,30}$/.test(region) ? ` (the bucket is in ${region})` : "";
    const message = `S3 answered ${method} ${key} with ${status}${code ? ` ${code}` : ""}${where}`;
    if (code === "ExpiredToken" && this.credentials.invalidate) {
      this.credentials.invalidate(used);
      return new S3Error(message, "temporary", status, code);
    }
    // The response to a HEAD has no body, and so no code.
    const isThrottled = status === 429 || code?.startsWith("SlowDown") || (status === 503 && method === "HEAD");
    const isTemporary = (status >= 500 && status !== 501) || status === 408 || TEMPORARY_CODES.includes(code ?? "");
    return new S3Error(message, isThrottled ? "throttled" : isTemporary ? "temporary" : "refused", status, code);
  }
}
