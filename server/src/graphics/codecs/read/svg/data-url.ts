/** Returns the content of a `data:` URL, whatever type it states, and undefined for any other URL. */
export function dataOf(url: string): Buffer | undefined {
  const [header] = /^\s*data:[^,]*,/i.exec(url) ?? [];
  if (!header) return undefined;
  const bytes = Buffer.from(url.slice(header.length)).toString("latin1");
  const body = bytes.replace(/%([\da-f]{2})/gi, (_, code) => String.fromCharCode(Number(`0x${code}`)));
  return Buffer.from(body, /base64\s*,$/i.test(header) ? "base64" : "latin1");
}
