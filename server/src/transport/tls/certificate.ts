import type { TlsOptions } from "node:tls";
import { isDeepStrictEqual } from "node:util";
import { LocalJob } from "../../platform/queue/local-job.js";
import type { Log } from "../../platform/telemetry/log.js";
import { checkPems, type Pems, readPems } from "./pem.js";
import type { Listener, TlsFiles } from "./settings.js";

/** The files are read again, not watched: a renewal may swap a link or a whole folder, which a watch would miss. */
const REREAD_MS = 2000;
/** A connection that never finishes its handshake holds up a stop for this long. */
const HANDSHAKE_MS = 10_000;

export type Certificates = Partial<Record<Listener, Certificate>>;

export async function loadCertificates(
  settings: Record<Listener, TlsFiles | undefined>,
  log: Log,
): Promise<Certificates> {
  const certificates: Certificates = {};
  for (const [listener, files] of Object.entries(settings))
    if (files)
      certificates[listener as Listener] = new Certificate(files, await readPems(files), log.child({ listener }));
  return certificates;
}

/** A listener's certificate, key and trusted authorities. It follows their files for as long as the process lives. */
export class Certificate {
  expires: Date;
  private readonly renewalListeners: ((pems: Pems) => void)[] = [];
  private lastProblem: string | undefined;

  constructor(
    private readonly files: TlsFiles,
    public pems: Pems,
    private readonly log: Log,
  ) {
    this.expires = checkPems(pems, files);
    const reread = () => this.reread();
    new LocalJob(REREAD_MS, reread, (error) => this.report(error as Error));
  }

  /** The TLS options that a renewal does not change. */
  get serverOptions(): TlsOptions {
    return { requestCert: Boolean(this.files.clientCa), rejectUnauthorized: true, handshakeTimeout: HANDSHAKE_MS };
  }

  onRenewal(listener: (pems: Pems) => void): void {
    this.renewalListeners.push(listener);
  }

  private async reread(): Promise<void> {
    const pems = await readPems(this.files);
    if (!isDeepStrictEqual(pems, this.pems)) {
      this.expires = checkPems(pems, this.files);
      this.pems = pems;
      for (const listener of this.renewalListeners) listener(pems);
      this.log.info({ expires: this.expires }, "TLS files renewed");
    }
    this.lastProblem = undefined;
  }

  /** A problem also shows in a normal renewal, between the writing of the certificate and of its key. */
  private report({ message: problem }: Error): void {
    if (problem !== this.lastProblem) this.log.warn({ problem }, "TLS files unusable; the last good ones stay in use");
    this.lastProblem = problem;
  }
}
