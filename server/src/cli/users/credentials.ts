// Reads a user's links and passkeys, as ExportUsers gives them in JSON.
import type { PortableUser } from "#sdk";
import { isRecord } from "../../lib/json/is-record.js";
import { FileError } from "../records/index.js";
import { bareName, jsonIn } from "../records/secrets.js";
import { Row, type Values } from "./sources/source.js";

const MARKS = new Map([
  ["identities", "subject"],
  ["passkeys", "passkey"],
]);

/** Returns the column's list of links or passkeys. A column of the same name that holds anything else is a field. */
export function credentialsIn(name: string, value: unknown, isExport: boolean): Values[] | undefined {
  const mark = MARKS.get(bareName(name));
  if (!mark) return undefined;
  const list = typeof value === "string" ? jsonIn(value) : value;
  if (!Array.isArray(list) || !list.every(isRecord)) return undefined;
  return isExport || list.some((item) => mark in item) ? list : undefined;
}

export function readCredentials({
  identities = [],
  passkeys = [],
}: Record<string, Values[]>): Pick<PortableUser, "identities" | "passkeys"> {
  return {
    identities: identities
      .map((item) => new Row(item))
      .map((row) => ({
        provider: text(row, "provider"),
        issuer: text(row, "issuer"),
        subject: text(row, "subject"),
        email: text(row, "email"),
        createTime: time(row, "createTime"),
      })),
    passkeys: passkeys
      .map((item) => new Row(item))
      .map((row) => {
        const passkey = new Row(Object(row.get("passkey")));
        return {
          passkey: {
            id: text(passkey, "id"),
            name: text(passkey, "name"),
            createTime: time(passkey, "createTime") ?? new Date(),
            lastUseTime: time(passkey, "lastUseTime"),
            rpId: text(passkey, "rpId"),
            userVerified: Boolean(passkey.takeFlag("userVerified")),
            backedUp: Boolean(passkey.takeFlag("backedUp")),
          },
          publicKey: bytes(row, "publicKey"),
          userHandle: bytes(row, "userHandle"),
          signCount: Number(row.get("signCount")) >>> 0,
          transports: [row.get("transports") ?? []].flat().map(String),
        };
      }),
  };
}

const text = (row: Row, name: string) => String(row.get(name) ?? "");

function time(row: Row, name: string): Date | undefined {
  const date = row.has(name) ? new Date(text(row, name)) : undefined;
  if (Number.isNaN(date?.getTime())) throw new FileError(`${name} must be a time`);
  return date;
}

/** Protobuf's JSON has bytes in base64. JSON.stringify writes them as numbers, for a Buffer under "data". */
function bytes(row: Row, name: string): Buffer {
  const value = row.get(name) ?? "";
  if (typeof value === "string") return Buffer.from(value, "base64");
  return Buffer.from(Object.values<number>(Object(value).data ?? value));
}
