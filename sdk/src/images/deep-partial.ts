/** A message in which any field may be left out. */
export type DeepPartial<Message> = Message extends Date | Uint8Array | string | number | boolean | undefined
  ? Message
  : Message extends (infer Item)[]
    ? DeepPartial<Item>[]
    : Message extends { $case: string; value: unknown }
      ? { $case: Message["$case"]; value: DeepPartial<Message["value"]> }
      : { [Name in keyof Message]?: DeepPartial<Message[Name]> };
