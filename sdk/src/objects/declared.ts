// `plinth types` writes a file that adds a site's collections to `PlinthCollections`. These types look a path up there.
// The interface is global, so that one file serves every entry point of the package, as ES modules and as CommonJS.
import type { Collection } from "./collection.js";

declare global {
  /**
   * The collections that have generated types, by path or pattern. Each has the fields as they are `read`, the fields
   * that a `write` takes, and the paths of its `times`.
   */
  interface PlinthCollections {}
}

type Pattern = keyof PlinthCollections;

/** A "*" covers any id, even one that is known only at run time. */
type Covers<Declared, Path> = Declared extends `/${infer Name}/${infer Id}/${infer Rest}`
  ? Path extends `/${Name}/${infer GivenId}/${infer GivenRest}`
    ? (Id extends "*" ? GivenId : Id) extends infer Wanted
      ? GivenId extends Wanted
        ? Covers<`/${Rest}`, `/${GivenRest}`>
        : false
      : false
    : false
  : Path extends Declared
    ? true
    : false;

type PatternOf<Path> = { [Declared in Pattern]: Covers<Declared, Path> extends true ? Declared : never }[Pattern];

/** As a parameter's type, this accepts `Given` if the path has generated types, and otherwise nothing. */
export type IfDeclared<Path, Given> = 0 extends 1 & Path ? never : [PatternOf<Path>] extends [never] ? never : Given;

/** The collection at a path that has generated types, with the fields in `Dates` read as Dates. */
export type DeclaredCollection<Path extends string, Dates extends string> = Path extends unknown
  ? PlinthCollections[PatternOf<Path>] extends {
      read: infer Read extends object;
      write: infer Write extends object;
      times: infer Times;
    }
    ? [Dates] extends [never]
      ? Collection<Read, Write, Path>
      : [Dates] extends [Times]
        ? Collection<Extract<WithDates<Read, Dates>, object>, Write, Path>
        : `${Exclude<Dates, Times>} is not a time field of this collection`
    : never
  : never;

export type WithDates<Value, Dates extends string> = [Dates] extends [never]
  ? Value
  : Value extends readonly (infer Item)[]
    ? WithDates<Item, Dates>[]
    : {
        [Name in keyof Value]: Name extends Dates
          ? AsDate<Value[Name]>
          : WithDates<Value[Name], string extends Name ? never : Within<Dates, Name & string>>;
      };

type Within<Paths, Name extends string> = Paths extends `${Name}.${infer Rest}` ? Rest : never;

type AsDate<Value> = Value extends string ? Date : Value extends readonly string[] ? Date[] : Value;
