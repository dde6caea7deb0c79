import { sealedColumn } from "../../platform/secrets/sealed-values.js";
import { TOTP_PURPOSE } from "./totp.js";
import { CLIENT_SECRETS_PURPOSE, PEPPERS_PURPOSE } from "./user-types.js";

const totpColumn = (name: string, column: string) =>
  sealedColumn<{ site_id: number; object_key: string; user_type: string }>({
    name,
    table: "accounts",
    column,
    key: ["site_id", "object_key", "user_type"],
    purpose: TOTP_PURPOSE,
    boundTo: ({ site_id, user_type, object_key }) => [{ site_id, user_type }, object_key],
  });

const typeColumn = (name: string, column: string, purpose: string) =>
  sealedColumn<{ site_id: number; name: string }>({
    name,
    table: "user_types",
    column,
    key: ["site_id", "name"],
    purpose,
    boundTo: (row) => [row.site_id, row.name],
  });

export const SEALED_BY_IDENTITY = [
  totpColumn("second factors", "totp_secret"),
  totpColumn("second factors being set up", "totp_pending"),
  typeColumn("user types", "peppers", PEPPERS_PURPOSE),
  typeColumn("user types' client secrets", "client_secrets", CLIENT_SECRETS_PURPOSE),
];
