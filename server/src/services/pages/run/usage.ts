/** These are the kinds of write that a tag can make. Each needs `allow_writes`. */
export type Write = "login" | "logout" | "session" | "content" | "delete" | "mail";

/** A page object describes its tags to the template check, which runs nothing. */
export interface Usage {
  /** This is the table from which the object selects its `mode`. */
  modes?: Record<string, unknown>;
  /** Returns the key in `modes` for a mode that has several spellings. */
  spell?(mode: string): string;
  /** This says what every tag writes, or what each mode does. */
  writes?: Write | Record<string, Write>;
  /** These are the prefixes with which `path` and `template` name a template. By default, all do. */
  prefixes?: string[];
  /** This matches the prefix of the arguments that go to Page, or to the object that their `objname` names. */
  branch?: RegExp;
  /** Returns the path of a template that the tag shows without a `path`. A computed argument holds a HOLE. */
  implies?(argument: (name: string) => string | undefined): string | undefined;
}
