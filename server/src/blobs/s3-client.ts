import { createReadStream } from "node:fs";
import { AwsV4Signer } from "aws4fetch";
import { Pool } from "undici";
import { type Contents, sizeOf } from "./file-store.js";
import type { S3Settings } from "./s3-settings.js";

const ERROR_BYTES = 64 * 1024;
/** A transfer that is slower than this is given up, though it never pauses. */
const SLOWEST_BYTES_PER_MS = 64;
/** A store takes a while over a large file before it answers. */
const SETTLED_BYTES_PER_MS = 50_000;
/** Faults of the way there, which come with the status 400. */
const TEMPORARY_CODES = ["RequestTimeout", "IncompleteBody", "BadDigest"];

export interface S3Request {
  method: "GET" | "PUT" | "DELETE";
  key: string;
  headers?: Record<string, string>;
  contents?: Contents;
  /** The most that a good answer holds. */
  answerBytes?: number;
}

export interface S3Answer {
  status: number;
  contentRange: string | undefined;
  bytes: Buffer;
}

/** It never holds the text of an answer, which can repeat the request's credentials. */
export class S3Error extends Error {
  constructor(
    message: string,
    readonly kind: "refused" | "temporary" | "timeout",
    readonly status?: number,
    readonly code?: string,
  ) {
    super(message);
  }
}

/** Signs and sends single requests to the bucket, and to nowhere else: a redirect is a refusal. */
export class S3Client {
  private readonly pool: Pool;
  private readonly signingKeys = new Map<string, ArrayBuffer>();

  constructor(private readonly settings: S3Settings) {
    const { url, timeoutMs } = settings;
    this.pool = new Pool(new URL(url).origin, { connectTimeout: timeoutMs, bodyTimeout: timeoutMs });
  }

  /** Resolves with the whole of a successful answer, or rejects with an S3Error. */
  async send({ method, key, headers, contents, answerBytes = 0 }: S3Request): Promise<S3Answer> {
    const { url, signing, timeoutMs } = this.settings;
    const what = `${method} ${key}`;
    const signer = { ...signing, service: "s3", cache: this.signingKeys, method, url: `${url}/${key}`, headers };
    const signed = await new AwsV4Signer(signer).sign();
    const size = contents ? sizeOf(contents) : 0;
    if (contents) signed.headers.set("content-length", String(size));

    const file =
      contents && "path" in contents ? createReadStream(contents.path, { highWaterMark: 2 ** 18 }) : undefined;
    const tooSlow = new AbortController();
    const timer = setTimeout(() => tooSlow.abort(), 2 * timeoutMs + (size + answerBytes) / SLOWEST_BYTES_PER_MS);
    try {
      const answer = await this.pool.request({
        method,
        path: signed.url.pathname,
        headers: Object.fromEntries(signed.headers),
        body: contents instanceof Uint8Array ? contents : file,
        headersTimeout: timeoutMs + Math.floor(size / SETTLED_BYTES_PER_MS),
        signal: tooSlow.signal,
      });
      const status = answer.statusCode;
      const chunks: Buffer[] = [];
      let room = Math.max(answerBytes, ERROR_BYTES);
      for await (const chunk of answer.body) {
        chunks.push(chunk);
        room -= chunk.length;
        if (room < 0) break;
      }
      const bytes = Buffer.concat(chunks);
      if (status >= 300) throw refusal(what, status, bytes, answer.headers["x-amz-bucket-region"]);
      if (room < 0) throw new S3Error(`S3 answered ${what} with more than was asked for`, "refused", status);
      return { status, contentRange: answer.headers["content-range"]?.toString(), bytes };
    } catch (error) {
      if (error instanceof S3Error) throw error;
      const { code, name } = error as NodeJS.ErrnoException;
      if (tooSlow.signal.aborted || /TIMEOUT|TIMEDOUT/.test(String(code)))
        throw new S3Error(`S3 did not answer ${what} in time`, "timeout");
      throw new S3Error(`S3 did not answer ${what}: ${code ?? name}`, this.pool.destroyed ? "refused" : "temporary");
    } finally {
      clearTimeout(timer);
      file?.destroy();
    }
  }

  /** Ends the requests that are under way. */
  close(): Promise<void> {
    return this.pool.destroy();
  }
}

function refusal(what: string, status: number, body: Buffer, region: unknown): S3Error {
  const code = /<Code>([A-Za-z]{1,60})<\/Code>/.exec(body.toString("latin1"))?.[1];
  const isTemporary =
    (status >= 500 && status !== 501) || status === 408 || status === 429 || TEMPORARY_CODES.includes(code ?? "");
  const where = typeof region === "string" && /^[a-z\d-]{1,30}$/.test(region) ? ` (the bucket is in ${region})` : "";
  const message = `S3 answered ${what} with ${status}${code ? ` ${code}` : ""}${where}`;
  return new S3Error(message, isTemporary ? "temporary" : "refused", status, code);
}
