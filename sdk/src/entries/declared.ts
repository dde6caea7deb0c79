// `plinth types` adds a site's content types to `PlinthEntries`, as it adds its collections to `PlinthCollections`.
import type { WithDates } from "../objects/declared.js";
import type { Entries } from "./entries.js";

declare global {
  /** The content types that have generated types, by prefix. A row is like one of `PlinthCollections`. */
  interface PlinthEntries {}
}

/** As a parameter's type, this accepts a prefix that has generated types, and otherwise nothing. */
export type IfDeclaredType<Prefix> = 0 extends 1 & Prefix ? never : Prefix extends keyof PlinthEntries ? Prefix : never;

/** The entries of a content type that has generated types, with the fields in `Dates` read as Dates. */
export type DeclaredEntries<Prefix, Dates extends string> = Prefix extends keyof PlinthEntries
  ? PlinthEntries[Prefix] extends {
      read: infer Read extends object;
      write: infer Write extends object;
      times: infer Times;
    }
    ? [Dates] extends [Times]
      ? Entries<Extract<WithDates<Read, Dates>, object>, Write>
      : `${Exclude<Dates, Times>} is not a time field of this content type`
    : never
  : never;
