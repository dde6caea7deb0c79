import { quote } from "../../../api/errors.js";
import { checkLength, fault } from "../faults.js";

const MAX_HEADERS = 100;
export const LONGEST_HEADER = 8192;
/** They have fields of their own, or are the web server's business. */
const RESERVED =
  /^(set-cookie|location|content-type|content-length|content-encoding|transfer-encoding|connection|upgrade)$/;

export const isToken = (name: string): boolean => /^[\w!#$%&'*+.^`|~-]+$/.test(name);

/** What a page says besides its text. */
export class Reply {
  status = 200;
  redirectUrl = "";
  readonly headers = new Map<string, string>();
  readonly setCookies: string[] = [];
  /** Undefined for one that has been deleted. */
  readonly cookies = new Map<string, string | undefined>();

  constructor(public mimeType: string) {}

  setHeader(given: string, value: string): void {
    const name = given.toLowerCase();
    if (!isToken(name) || RESERVED.test(name)) throw fault(`a template cannot set the header ${quote(given)}`);
    this.headers.set(name, checkValue(value, `the header ${given}`));
    if (this.headers.size > MAX_HEADERS) throw fault(`a page can set at most ${MAX_HEADERS} headers`);
  }

  /** `header` is a whole Set-Cookie value, and `value` what the rest of the render reads. */
  setCookie(name: string, value: string | undefined, header: string): void {
    this.cookies.set(name, value);
    if (this.setCookies.push(checkValue(header, `the cookie ${name}`)) > MAX_HEADERS) {
      throw fault(`a page can set at most ${MAX_HEADERS} cookies`);
    }
  }
}

export function checkValue(value: string, what: string): string {
  if (/[^ -~]/.test(value)) throw fault(`${what} must be one line of printable ASCII, not ${quote(value)}`);
  return checkLength(value, what, LONGEST_HEADER);
}
