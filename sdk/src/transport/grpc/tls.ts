import { isIP } from "node:net";
import { checkServerIdentity } from "node:tls";
import { ChannelCredentials, type ChannelOptions } from "nice-grpc";
import type { TlsOptions } from "../transport.js";

const NAME_OPTION = "grpc.ssl_target_name_override";
/** grpc-js always sends a server name, and newer Node refuses an IP address as one. */
const NO_NAME = "unnamed.invalid";

const pem = (text: TlsOptions["ca"]) => (text === undefined ? null : Buffer.from(text));

/** Returns the credentials and options of a TLS channel. The certificate of an IP address must name that address. */
export function secure(
  address: string,
  { ca, key, cert }: TlsOptions,
  options: ChannelOptions,
): [ChannelCredentials, ChannelOptions] {
  const host = address.replace(/^https?:\/\/|:\d+$/g, "").replace(/^\[|\]$/g, "");
  const pems = [pem(ca), pem(key), pem(cert)] as const;
  if (!isIP(host) || options[NAME_OPTION]) return [ChannelCredentials.createSsl(...pems), options];
  const credentials = ChannelCredentials.createSsl(...pems, {
    checkServerIdentity: (_name, certificate) => checkServerIdentity(host, certificate),
  });
  return [credentials, { ...options, [NAME_OPTION]: NO_NAME }];
}
