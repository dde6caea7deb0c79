/** A message in which any field may be left out. */
export type Given<Message> = Message extends Date | Uint8Array | string | number | boolean | undefined
  ? Message
  : Message extends (infer Item)[]
    ? Given<Item>[]
    : Message extends { $case: string; value: unknown }
      ? { $case: Message["$case"]; value: Given<Message["value"]> }
      : { [Name in keyof Message]?: Given<Message[Name]> };
