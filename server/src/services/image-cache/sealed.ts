import { sealedColumn } from "../../platform/secrets/sealed-values.js";
import { DEFINITION_PURPOSE } from "./mirrors/plan.js";
import { WRITTEN_URLS } from "./mirrors/written-urls.js";
import { digestOfUrl, URL_PURPOSE } from "./spools/pool.js";
import { SOURCE_PURPOSE } from "./spools/spools.js";

const sealedByName = (table: string, column: string, purpose: string) =>
  sealedColumn<{ site_id: number; name: string }>({
    name: table,
    table,
    column,
    key: ["site_id", "name"],
    purpose,
    boundTo: ({ site_id, name }) => [site_id, name],
  });

export const SEALED_BY_IMAGE_CACHE = [
  sealedByName("mirrors", "definition", DEFINITION_PURPOSE),
  WRITTEN_URLS,
  sealedByName("spools", "source", SOURCE_PURPOSE),
  sealedColumn<{ site_id: number; image_id: string }>({
    name: "pictures in spools",
    table: "spool_images",
    column: "url",
    key: ["site_id", "image_id"],
    purpose: URL_PURPOSE,
    derived: (sealed) => ({ url_digest: digestOfUrl(sealed) }),
  }),
];
