import type { InstallationDefinition } from "#gen/installation.js";
import { CHUNK_BYTES } from "../../api/chunks.js";
import type { Handlers } from "../../api/context.js";
import type { SealedValues } from "../../platform/secrets/sealed-values.js";
import { listSecrets, type SecretParts } from "../../platform/secrets/uses.js";
import { type BackupParts, backupFrames } from "./backup.js";
import { writeFrames } from "./frames.js";

export function installationHandlers(
  parts: BackupParts & SecretParts,
  sealedKinds: SealedValues<never>[],
): Handlers<InstallationDefinition> {
  return {
    async *backup(request, context) {
      for await (const bytes of writeFrames(backupFrames(parts, request, context)))
        for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield { chunk: bytes.subarray(at, at + CHUNK_BYTES) };
    },
    listSecrets: (request) => listSecrets(parts, sealedKinds, request),
  };
}
