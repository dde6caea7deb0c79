// The Installation service: backups of the whole server or of one site, and the rotation of its secret.
import { InstallationDefinition, type SecretUse } from "#gen/installation.js";
import { CHUNK_BYTES } from "../../api/chunks.js";
import { scheduleResealing } from "../../platform/secrets/rotation.js";
import type { SealedValues } from "../../platform/secrets/sealed-values.js";
import { readSecretUsage } from "../../platform/secrets/usage.js";
import type { ServiceHost } from "../host.js";
import { backupFrames } from "./backup.js";
import { writeFrames } from "./frames.js";

/** `parts` holds what the sealed kinds need, beyond the platform, to reseal their values. */
export function startInstallation<Parts>(
  host: ServiceHost,
  sealedKinds: SealedValues<ServiceHost & NoInfer<Parts>>[],
  parts: Parts,
): void {
  const { database, pager, registration } = host;
  scheduleResealing({ ...host, ...parts }, sealedKinds);
  host.endpoints.addService(InstallationDefinition, {
    async *backup(request, context) {
      for await (const bytes of writeFrames(backupFrames(host, request, context)))
        for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield { chunk: bytes.subarray(at, at + CHUNK_BYTES) };
    },
    async listSecrets(request) {
      const { rows, nextPageToken } = await pager.page<SecretUse, string>(request, {
        boundTo: ["ListSecrets"],
        async fetch(after = "", count) {
          await registration.renew();
          const usage = await database.snapshot((tx) => readSecretUsage(tx, sealedKinds));
          return usage.filter(({ id }) => id > after).slice(0, count);
        },
        cursor: ({ id }) => id,
      });
      return { secrets: rows, nextPageToken };
    },
  });
}
