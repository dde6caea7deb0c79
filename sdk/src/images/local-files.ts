/** What the image builder needs of a file system. Only the entry point for Node has one. */
export interface LocalFiles {
  read(path: string, chunkBytes: number): AsyncIterable<Uint8Array>;
  write(path: string, data: Uint8Array): Promise<void>;
  /** Returns the extension of a file's name, without the dot. */
  extensionOf(path: string): string;
  /** Throws if writing to `path` would replace one of `inputs`, also through a link or another spelling of its name. */
  refuseOwnInput(path: string, inputs: InputPath[]): Promise<void>;
}

/** The path of an input, as `{ path }` or a file's stream holds it, or undefined if the input is no local file. */
export type InputPath = string | Uint8Array | undefined;

export function requireFiles(files: LocalFiles | undefined, feature: string, alternative: string): LocalFiles {
  if (files) return files;
  throw new TypeError(`${feature} needs the SDK's Node build, as plinth-sdk/fetch has no local files; ${alternative}`);
}
