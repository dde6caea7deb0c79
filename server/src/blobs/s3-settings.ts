import type { SettingsReader } from "../settings-reader.js";

export const readS3Settings = (_reader: SettingsReader) => undefined;
