import { CookieJar } from "tough-cookie";
import type { ResponseHeaders } from "./response-headers.js";

/** The cookies that origins set during one call. They follow a browser's rules, but never cross to another port. */
export class Cookies {
  private readonly jars = new Map<string, CookieJar>();

  keep(url: URL, header: ResponseHeaders[string]): void {
    if (!header) return;
    const jar = this.jars.get(url.port) ?? new CookieJar();
    this.jars.set(url.port, jar);
    for (const line of [header].flat()) jar.setCookieSync(line, url.href, { ignoreError: true });
  }

  /** `given` is the caller's own header. A cookie that was set replaces the caller's of that name. */
  headerFor(url: URL, given: string | undefined): string {
    const kept = this.jars.get(url.port)?.getCookiesSync(url.href) ?? [];
    const names = new Set(kept.map(({ key }) => key));
    const others = given?.split("; ").filter((pair) => !names.has(pair.slice(0, pair.indexOf("=")))) ?? [];
    return [...others, ...kept.map((cookie) => cookie.cookieString())].join("; ");
  }
}
