import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createSecureContext } from "node:tls";
import { StartupError } from "../../api/errors.js";
import type { PemFile, TlsFiles } from "./settings.js";

/** The texts of a listener's files, by the names that Node's TLS options give them. */
export interface Pems {
  cert: string;
  key: string;
  ca: string | undefined;
}

const named = ({ variable, path }: PemFile) => `${path} (${variable})`;

export async function readPems({ cert, key, clientCa }: TlsFiles): Promise<Pems> {
  const read = (file: PemFile) =>
    readFile(file.path, "utf8").catch((error: NodeJS.ErrnoException) => {
      throw new StartupError(`Cannot read ${named(file)}: ${error.code}`);
    });
  return { cert: await read(cert), key: await read(key), ca: clientCa && (await read(clientCa)) };
}

/** Throws unless clients could connect with these now. Returns when the certificate expires. */
export function checkPems(pems: Pems, files: TlsFiles): Date {
  const leaf = firstCertificate(pems.cert, files.cert);
  if (!leaf.checkPrivateKey(privateKey(pems.key, files.key)))
    throw new StartupError(`${named(files.key)} is not the key of the first certificate in ${named(files.cert)}.`);
  const [from, to] = [new Date(leaf.validFrom), new Date(leaf.validTo)];
  if (to.getTime() <= Date.now())
    throw new StartupError(`The certificate in ${named(files.cert)} expired at ${to.toISOString()}.`);
  if (from.getTime() > Date.now())
    throw new StartupError(`The certificate in ${named(files.cert)} is not valid before ${from.toISOString()}.`);
  // Node ignores authorities that it cannot read, and without any it would trust the public ones.
  if (files.clientCa) firstCertificate(pems.ca ?? "", files.clientCa);
  try {
    createSecureContext(pems);
  } catch (error) {
    throw new StartupError(`Cannot use ${named(files.cert)}: ${(error as Error).message}`);
  }
  return to;
}

/** Parses all of a file's certificates, and returns the first. */
function firstCertificate(text: string, file: PemFile): X509Certificate {
  const [first] = text
    .split(/(?=-----BEGIN )/)
    .filter((block) => block.startsWith("-----BEGIN CERTIFICATE-----"))
    .map((block, index) => {
      try {
        return new X509Certificate(block);
      } catch {
        throw new StartupError(`Certificate ${index + 1} in ${named(file)} is damaged.`);
      }
    });
  if (!first) throw new StartupError(`${named(file)} holds no certificate in PEM.`);
  return first;
}

function privateKey(text: string, file: PemFile): KeyObject {
  if (/^-----BEGIN ENCRYPTED|^Proc-Type: 4,ENCRYPTED/m.test(text))
    throw new StartupError(`The key in ${named(file)} has a passphrase. Give it without one.`);
  try {
    return createPrivateKey(text);
  } catch {
    throw new StartupError(`${named(file)} holds no private key in PEM.`);
  }
}
