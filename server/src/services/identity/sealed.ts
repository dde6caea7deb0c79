import { sealedColumn } from "../../platform/secrets/sealed-values.js";
import { TOTP_PURPOSE } from "./totp.js";
import { PEPPERS_PURPOSE } from "./user-types.js";

const totpColumn = (name: string, column: string) =>
  sealedColumn<{ site_id: number; object_key: string; user_type: string }>({
    name,
    table: "accounts",
    column,
    key: ["site_id", "object_key", "user_type"],
    purpose: TOTP_PURPOSE,
    boundTo: ({ site_id, user_type, object_key }) => [{ site_id, user_type }, object_key],
  });

export const SEALED_BY_IDENTITY = [
  totpColumn("second factors", "totp_secret"),
  totpColumn("second factors being set up", "totp_pending"),
  sealedColumn<{ site_id: number; name: string }>({
    name: "user types",
    table: "user_types",
    column: "peppers",
    key: ["site_id", "name"],
    purpose: PEPPERS_PURPOSE,
    boundTo: ({ site_id, name }) => [site_id, name],
  }),
];
