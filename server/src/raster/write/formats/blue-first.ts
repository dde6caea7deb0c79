import { pickChannels, type Raster } from "../../raster.js";

/** RGB or RGBA in the order that BMP and TGA store. */
export const blueFirst = (raster: Raster): Raster => pickChannels(raster, [2, 1, 0, 3].slice(0, raster.channels));
