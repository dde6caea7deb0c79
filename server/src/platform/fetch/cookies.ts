import { CookieJar } from "tough-cookie";
import type { ResponseHeaders } from "./response-headers.js";

/** The cookies that origins set during one call. They follow a browser's rules, but never cross to another port. */
export class Cookies {
  private readonly jars = new Map<string, CookieJar>();

  store(url: URL, header: ResponseHeaders[string]): void {
    if (!header) return;
    const jar = this.jars.get(url.port) ?? new CookieJar();
    this.jars.set(url.port, jar);
    for (const line of [header].flat()) jar.setCookieSync(line, url.href, { ignoreError: true });
  }

  /** Returns the Cookie header. A cookie that an origin has set replaces the one of that name in the caller's header. */
  headerFor(url: URL, supplied: string | undefined): string {
    const stored = this.jars.get(url.port)?.getCookiesSync(url.href) ?? [];
    const names = new Set(stored.map(({ key }) => key));
    const others = supplied?.split("; ").filter((pair) => !names.has(pair.slice(0, pair.indexOf("=")))) ?? [];
    return [...others, ...stored.map((cookie) => cookie.cookieString())].join("; ");
  }
}
