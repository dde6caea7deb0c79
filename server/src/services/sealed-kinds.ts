import { SEALED_BY_IDENTITY } from "./identity/index.js";
import { SEALED_BY_IMAGE_CACHE } from "./image-cache/index.js";
import { SEALED_BY_MAIL } from "./mail/index.js";

/** All that the services store sealed. What is missing here is lost when the secret is rotated. */
export const SEALED_KINDS = [...SEALED_BY_IDENTITY, ...SEALED_BY_IMAGE_CACHE, ...SEALED_BY_MAIL];
