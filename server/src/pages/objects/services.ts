import type { PageObject } from "../run/render.js";
import { content } from "./content/content.js";
import { fs } from "./fs/fs.js";
import { identifyUser } from "./identify-user/identify-user.js";
import { image } from "./pictures/image.js";
import { textImage } from "./pictures/text-image.js";

/** The objects that call the other services. */
export const SERVICE_OBJECTS: Record<string, PageObject> = {
  Content: content,
  FS: fs,
  IdentifyUser: identifyUser,
  Image: image,
  TextImage: textImage,
};
