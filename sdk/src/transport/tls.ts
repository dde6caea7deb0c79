import { isIP } from "node:net";
import { checkServerIdentity } from "node:tls";
import { ChannelCredentials, type ChannelOptions } from "nice-grpc";

export interface TlsOptions {
  /** The certificate authorities to trust, in PEM. The default is the system's. */
  ca?: string | Buffer;
  /** The client's certificate, with its `key`, for a server or proxy that asks for one. */
  cert?: string | Buffer;
  key?: string | Buffer;
}

const NAME_OPTION = "grpc.ssl_target_name_override";
/** grpc-js always sends a server name, and newer Node refuses an IP address as one. */
const NO_NAME = "unnamed.invalid";

const pem = (text: string | Buffer | undefined) => (text === undefined ? null : Buffer.from(text));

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
