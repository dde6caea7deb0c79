import type { Limits } from "../../../../api/limits.js";
import type { FaceCache } from "../../../text/fonts/face-cache.js";
import type { SiteFonts } from "../../../text/fonts/fonts.js";

/** The SVG reader needs these from its task. */
export interface SvgTools {
  limits: Limits;
  faces: FaceCache;
  /** Returns those of these families that the site has registered. */
  findFonts(families: string[]): Promise<SiteFonts>;
}
