// Declares the parts of Next.js that next.ts uses, so that the SDK builds without it. This file is not published: in an
// app, the same imports resolve to Next's own types, and the example's build checks that they fit.

declare module "next/headers.js" {
  export function headers(): Promise<Headers>;
  export function cookies(): Promise<import("next/server.js").Cookies>;
}

declare module "next/server.js" {
  export interface Cookies {
    getAll(): { name: string; value: string }[];
    set(name: string, value: string, options: object): unknown;
  }
  export interface NextRequest extends Request {
    cookies: Cookies;
  }
  export interface NextFetchEvent {
    waitUntil(promise: Promise<unknown>): void;
  }
  export class NextResponse extends Response {
    static next(): NextResponse;
    cookies: Cookies;
  }
}
