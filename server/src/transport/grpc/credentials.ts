import { ServerCredentials } from "@grpc/grpc-js";
import type { Certificate } from "../tls/certificate.js";

/** Those of `createSsl` are fixed once made. */
class RenewingCredentials extends ServerCredentials {
  constructor(certificate: Certificate) {
    super(certificate.serverOptions, certificate.pems);
    certificate.onRenewal((pems) => this.updateSecureContextOptions(pems));
  }

  _equals(other: ServerCredentials): boolean {
    return this === other;
  }
}

export const grpcCredentials = (certificate: Certificate | undefined): ServerCredentials =>
  certificate ? new RenewingCredentials(certificate) : ServerCredentials.createInsecure();
