// The Installation service: backups of the whole server or of one site, and the rotation of its secret.
import { InstallationDefinition } from "#gen/installation.js";
import { CHUNK_BYTES } from "../../api/chunks.js";
import type { Handlers } from "../../api/service.js";
import { keepResealing } from "../../platform/secrets/rotation.js";
import type { SealedValues } from "../../platform/secrets/sealed-values.js";
import { listSecrets, type SecretParts } from "../../platform/secrets/uses.js";
import type { ServiceHost } from "../host.js";
import { type BackupParts, backupFrames } from "./backup.js";
import { writeFrames } from "./frames.js";

/** `parts` holds what the sealed kinds need, beyond the platform, to seal their values again. */
export function startInstallation<Parts>(
  host: ServiceHost,
  sealedKinds: SealedValues<ServiceHost & NoInfer<Parts>>[],
  parts: Parts,
): void {
  keepResealing({ ...host, ...parts }, sealedKinds);
  host.endpoints.addService(InstallationDefinition, installationHandlers(host, sealedKinds));
}

function installationHandlers(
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
