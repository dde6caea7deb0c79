// Removes the secrets from a stored definition's fetch options and URL before they are shown.
import type { FetchOptions } from "#gen/image_files.js";

export const withoutSecrets = (options: FetchOptions | undefined): FetchOptions | undefined =>
  options && { ...options, password: "", cookies: {} };

/** Also removes the user name, which may be a token. The rest stays as it was written, since it may be a template. */
export function withoutLogin(text: string): string {
  const url = URL.parse(text.trim());
  return url?.username || url?.password ? text.replace(/:[/\\\s]*[^/\\?#]*@/, "://") : text;
}
