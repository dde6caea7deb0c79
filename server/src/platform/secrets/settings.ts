import type { CommonSettings } from "../settings/common.js";
import type { SettingsReader } from "../settings/reader.js";

export type SecretSettings = CommonSettings & ReturnType<typeof readSecretSettings>;

export function readSecretSettings(reader: SettingsReader) {
  return {
    rootKey: reader.secret("PLINTH_ROOT_KEY"),
    secret: reader.secret("PLINTH_SECRET"),
    otherSecrets: reader.secrets("PLINTH_OTHER_SECRETS"),
  };
}
