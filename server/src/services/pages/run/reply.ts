import { quote } from "../../../api/errors.js";
import { checkLength, invalidTag } from "../errors.js";

const MAX_HEADERS = 100;
export const MAX_HEADER_LENGTH = 8192;
/** These headers have fields of their own in the response, or belong to the web server. */
const RESERVED =
  /^(set-cookie|location|content-type|content-length|content-encoding|transfer-encoding|connection|upgrade)$/;

export const isToken = (name: string): boolean => /^[\w!#$%&'*+.^`|~-]+$/.test(name);

/** Collects a page's status, headers and cookies. */
export class Reply {
  status = 200;
  redirectUrl = "";
  readonly headers = new Map<string, string>();
  readonly setCookies: string[] = [];
  /** A cookie that has been deleted has the value undefined. */
  readonly cookies = new Map<string, string | undefined>();

  constructor(public mimeType: string) {}

  setHeader(input: string, value: string): void {
    const name = input.toLowerCase();
    if (!isToken(name) || RESERVED.test(name)) throw invalidTag(`a template cannot set the header ${quote(input)}`);
    this.headers.set(name, checkValue(value, `the header ${input}`));
    if (this.headers.size > MAX_HEADERS) throw invalidTag(`a page can set at most ${MAX_HEADERS} headers`);
  }

  /** `header` is a whole Set-Cookie value, and `value` what the rest of the render reads. */
  setCookie(name: string, value: string | undefined, header: string): void {
    this.cookies.set(name, value);
    if (this.setCookies.push(checkValue(header, `the cookie ${name}`)) > MAX_HEADERS) {
      throw invalidTag(`a page can set at most ${MAX_HEADERS} cookies`);
    }
  }
}

export function checkValue(value: string, what: string): string {
  if (/[^ -~]/.test(value)) throw invalidTag(`${what} must be one line of printable ASCII, not ${quote(value)}`);
  return checkLength(value, what, MAX_HEADER_LENGTH);
}
