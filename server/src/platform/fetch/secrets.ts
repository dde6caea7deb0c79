// What a stored definition shows of how it fetches.
import type { FetchOptions } from "#gen/image_files.js";

export const withoutSecrets = (options: FetchOptions | undefined): FetchOptions | undefined =>
  options && { ...options, password: "", cookies: {} };

/** The user goes too, as it may be a token. The rest stays as it was written, since it may be a template. */
export function withoutLogin(text: string): string {
  const url = URL.parse(text.trim());
  return url?.username || url?.password ? text.replace(/:[/\\\s]*[^/\\?#]*@/, "://") : text;
}
