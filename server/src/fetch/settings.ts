import type { SettingsReader } from "../settings-reader.js";

export type FetchSettings = ReturnType<typeof readFetchSettings>;

export const readFetchSettings = (_reader: SettingsReader) => ({});
