// Declares the queued messages' bodies, so that a rotation of the secret seals them again.
import { sealedColumn } from "../../platform/secrets/sealed-values.js";
import { BODY_PURPOSE } from "./attempt.js";

export const SEALED_BY_MAIL = [
  sealedColumn<{ id: string }>({
    name: "waiting messages",
    table: "mail",
    column: "body",
    key: ["id"],
    purpose: BODY_PURPOSE,
    batchSize: 1,
  }),
];
