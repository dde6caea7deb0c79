import type { StoredObject } from "#gen/object_store.js";
import { VERSIONED_MARK } from "./paths.js";

export type Fields = Record<string, unknown>;

/** Only a row that a query has read from a view of versions has these. */
export interface VersionColumns {
  locale?: string;
  is_draft?: boolean;
}

/** An object as it is stored in the table `objects`. */
export interface ObjectRow extends VersionColumns {
  path: string;
  fields: Fields;
  etag: string;
  create_time: Date;
  update_time: Date;
}

/** The root object exists before it is first written. */
export const UNWRITTEN_ROOT: ObjectRow = {
  path: "/",
  fields: {},
  etag: "0",
  create_time: new Date(0),
  update_time: new Date(0),
};

/** The id of a versioned object may hold slashes. */
export const idOf = (path: string): string =>
  path.slice((path[1] === VERSIONED_MARK ? path.indexOf("/", 1) : path.lastIndexOf("/")) + 1);

export function toStoredObject(row: ObjectRow, project = (fields: Fields) => fields): StoredObject {
  const { path, etag } = row;
  return {
    path,
    id: idOf(path),
    fields: project(row.fields),
    etag,
    createTime: row.create_time,
    updateTime: row.update_time,
  };
}
