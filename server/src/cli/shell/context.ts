import type { EventEmitter } from "node:events";
import { resolve } from "node:path";
import type { Readable, Writable } from "node:stream";
import { connect, type Plinth } from "#sdk";
import { type ConnectionFlags, connectOptions } from "./connection.js";
import { Progress } from "./progress.js";
import { printable, table, toJson } from "./terminal.js";

export type Output = Writable & { isTTY?: boolean; columns?: number };

/** Commands reach their process only through this interface, so that tests can run them in their own process. */
export interface CliHost {
  args: string[];
  env: NodeJS.ProcessEnv;
  cwd: string;
  stdin: Readable;
  stdout: Output;
  stderr: Output;
  /** This emitter delivers SIGINT and SIGTERM. */
  signals?: EventEmitter;
  /** Ends the process with the command's exit code, whatever is still open in it. */
  exit?(): void;
}

/** This is every command's context. Results go to standard output, and notes, progress and errors to standard error. */
export class Cli {
  /** A command that continues after a failure sets this exit code. */
  exitCode = 0;
  /** This is set once the reader has closed standard output, as `| head` does. Later output is dropped. */
  isOutputClosed = false;
  /** The address is known once `plinth` has been used. */
  address: string | undefined;
  usesTls = false;
  private connection: Plinth | undefined;
  private bar: Progress | undefined;
  private outputFailure: Error | undefined;

  constructor(
    readonly host: CliHost,
    private readonly flags: () => ConnectionFlags & { json?: boolean },
  ) {
    host.stdout.on("error", (error) => this.outputFailed(error));
    host.stderr.on("error", () => {});
  }

  get json(): boolean {
    return Boolean(this.flags().json);
  }

  /** The SDK's client is created on first use. */
  get plinth(): Plinth {
    if (!this.connection) {
      const options = connectOptions(this.flags(), this.host);
      this.address = options.address;
      this.usesTls = Boolean(options.tls);
      this.connection = connect(options);
    }
    return this.connection;
  }

  /** Resolves a path that the user gave against the working directory. */
  path(given: string): string {
    return resolve(this.host.cwd, given);
  }

  /** Writes to standard output as it is, and waits for a slow reader. A long listing stops at `isOutputClosed`. */
  async write(data: string | Uint8Array): Promise<void> {
    if (!this.isOutputClosed) {
      if (this.host.stdout.isTTY) this.bar?.clear();
      const error = await new Promise<Error | null | undefined>((done) => this.host.stdout.write(data, done));
      if (error) this.outputFailed(error);
    }
    if (this.outputFailure) throw this.outputFailure;
  }

  /** Prints one result: a line of JSON with --json, or else `text`, which is one line or a list of them. */
  print(value: unknown, text: string | string[]): Promise<void> {
    return this.write(`${this.json ? toJson(value) : [text].flat().map(printable).join("\n")}\n`);
  }

  /** Prints one result as JSON, which is indented unless --json is given. */
  printObject(value: unknown): Promise<void> {
    return this.print(value, toJson(value, 2).split("\n"));
  }

  /** Prints a list of results: a line of JSON for each with --json, or else a table. */
  async printTable<Item>(
    items: AsyncIterable<Item> | Iterable<Item>,
    columns: Record<string, (item: Item) => unknown>,
  ): Promise<void> {
    const rows: unknown[][] = [Object.keys(columns)];
    for await (const item of items) {
      if (this.isOutputClosed) return;
      if (this.json) await this.print(item, "");
      else rows.push(Object.values(columns).map((cell) => cell(item)));
    }
    if (!this.json) await this.write(table(rows));
  }

  /** Prints one line, or several, on standard error. With --json, it prints `value` in place of the text. */
  note(text: string | string[], value: unknown = { note: text }): void {
    this.bar?.clear();
    this.host.stderr.write(`${this.json ? toJson(value) : [text].flat().map(printable).join("\n")}\n`);
  }

  /** Starts a progress bar in place of any other. It shows only on a terminal, and ends with the command. */
  progress(label: string, total?: number): Progress {
    this.bar?.clear();
    this.bar = new Progress(this.host.stderr.isTTY && !this.json ? this.host.stderr : undefined, label, total);
    return this.bar;
  }

  close(): void {
    this.bar?.clear();
    this.connection?.close();
  }

  private outputFailed(error: NodeJS.ErrnoException): void {
    if (!this.isOutputClosed && error.code !== "EPIPE") this.outputFailure = error;
    this.isOutputClosed = true;
  }
}
