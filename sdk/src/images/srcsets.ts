import { Status } from "nice-grpc-common";
import { PlinthError } from "../error.js";
import { DeliverSetResponse } from "../gen/plinth/v1/image_cache.js";

/** One image of a `srcsets` call. Test its `error` before you read anything else. */
export type SrcsetResult = (Omit<DeliverSetResponse, "error"> & { error: undefined }) | { error: PlinthError };

export function toSrcsetResult({ error, ...set }: DeliverSetResponse): SrcsetResult {
  return error ? failedSrcset(new PlinthError(error.code, error.message, error)) : { ...set, error };
}

/** Returns the entry for a local file that does not exist. It throws any other failure to read an input. */
export function missingFile(error: unknown): SrcsetResult {
  const { code, path: name = "" } = Object(error) as { code?: string; path?: string };
  if (code !== "ENOENT") throw error;
  const details = { reason: "ERROR_REASON_NOT_FOUND", metadata: { kind: "file", name } } as const;
  return failedSrcset(new PlinthError(Status.NOT_FOUND, `file ${JSON.stringify(name)} does not exist`, details));
}

/** Reading any other field of a failed entry throws its error, so JavaScript cannot render it by accident either. */
function failedSrcset(error: PlinthError): SrcsetResult {
  const get = () => {
    throw error;
  };
  const fields = Object.keys(DeliverSetResponse.create()).filter((name) => name !== "error");
  return Object.defineProperties({ error }, Object.fromEntries(fields.map((name) => [name, { get }])));
}
