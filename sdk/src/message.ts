// The generated code builds every message from a partial one through this file. A whole message holds a oneof as
// `kind: { $case: "url", value }`. A partial one may also name the member directly, as `{ url }`, which is what JSON does.

type Choice = { $case: string; value: unknown };

/** The members of all the oneofs of a message. A field of type `any` holds JSON, and is no oneof. */
type Choices<Message> = {
  [Name in keyof Message]-?: unknown extends Message[Name] ? never : Extract<Message[Name], Choice>;
}[keyof Message];

type Members<Member extends Choice> = { [One in Member as One["$case"]]?: DeepPartial<One["value"]> };

/** A message in which any field may be left out, and a oneof's member may be given as a field of its own. */
export type DeepPartial<Message> = Message extends Date | Uint8Array | string | number | boolean | undefined
  ? Message
  : Message extends readonly (infer Item)[]
    ? readonly DeepPartial<Item>[]
    : Message extends Choice
      ? { $case: Message["$case"]; value?: DeepPartial<Message["value"]> }
      : [Choices<Message>] extends [never]
        ? { [Name in keyof Message]?: DeepPartial<Message[Name]> }
        : { [Name in keyof Message]?: DeepPartial<Message[Name]> } & Members<Choices<Message>>;

/** A partial message gave two members of one oneof. */
export class OneofConflict extends TypeError {
  /** This continues a sentence that starts with the name of `member`. */
  readonly problem: string;

  constructor(
    readonly member: string,
    other: string,
  ) {
    const problem = `cannot be given together with ${other}: give only one of them`;
    super(`${member} ${problem}`);
    this.problem = problem;
  }
}

/** Returns the message with the member that it names directly, if any, as the value of `oneof`. Null counts as absent. */
export function foldOneof<Message extends object>(message: Message, oneof: string, members: string[]): Message {
  const fields = message as Record<string, unknown>;
  let folded = message;
  let chosen = (fields[oneof] ?? undefined) === undefined ? undefined : oneof;
  for (const $case of members) {
    // A list or a text in place of a message inherits names such as "map" and "trim".
    if (!Object.hasOwn(fields, $case) || (fields[$case] ?? undefined) === undefined) continue;
    if (chosen) throw new OneofConflict($case, chosen);
    chosen = $case;
    folded = { ...message, [oneof]: { $case, value: fields[$case] } };
  }
  return folded;
}
