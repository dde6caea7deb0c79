import { invalidField } from "../../../../api/errors.js";
import { flattenImage } from "../../../raster/flatten.js";
import { fields } from "../bytes.js";
import type { Writer } from "../encoding.js";
import { asPhotoshopBlock } from "../metadata/iptc.js";
import { exifBlock, type Metadata } from "../metadata/keep.js";
import { resolutionOf, type Tags } from "../tags.js";
import { render } from "../with-sharp.js";

const MAX_SEGMENT_BYTES = 65_533;

export const jpeg: Writer = {
  isLossy: () => true,
  check({ tags }, { progressive }, refuse) {
    for (const name of ["jpeg_density_unit", "i_aspect_only"] as const) {
      if (tags[name] && !resolutionOf(tags)) refuse(name, "needs i_xres or i_yres");
    }
    if (tags.i_aspect_only && tags.jpeg_density_unit) refuse("jpeg_density_unit", "must be 0 with i_aspect_only");
    if (tags.jpeg_optimize === false && (tags.jpeg_progressive ?? progressive)) {
      refuse("jpeg_optimize", "must be 1 for a progressive JPEG");
    }
  },
  async write({ frames: [{ image, tags }], metadata }, encoding) {
    const { quality = 80, effort = 5 } = encoding;
    const options = {
      quality: Math.max(1, tags.jpegquality ?? quality),
      progressive: tags.jpeg_progressive ?? encoding.progressive,
      chromaSubsampling: encoding.chroma,
      optimiseCoding: tags.jpeg_optimize ?? effort > 2,
      trellisQuantisation: effort > 7,
      overshootDeringing: effort > 7,
    };
    const file = await render(await flattenImage(image, encoding.background), (to) => to.jpeg(options));
    const added = segments(tags, metadata, encoding.field);
    if (!added.length) return file;
    // The segments go after the start marker. sharp writes no JFIF header of its own.
    return { ...file, data: Buffer.concat([file.data.subarray(0, 2), ...added, file.data.subarray(2)]) };
  },
};

function segments(tags: Tags, { exif, xmp, iptc }: Metadata, field: string): Buffer[] {
  const resolution = resolutionOf(tags);
  const all: [name: string, marker: number, body: Buffer | undefined][] = [
    ["JFIF", 0xe0, resolution && jfif(resolution, tags.i_aspect_only ? 0 : (tags.jpeg_density_unit ?? 1))],
    ["EXIF", 0xe1, exif && Buffer.concat([Buffer.from("Exif\0\0"), exifBlock(exif, resolution)])],
    ["XMP", 0xe1, xmp ? Buffer.from(`http://ns.adobe.com/xap/1.0/\0${xmp}`) : undefined],
    ["IPTC", 0xed, iptc && asPhotoshopBlock(iptc)],
    ["comment", 0xfe, tags.jpeg_comment === undefined ? undefined : Buffer.from(tags.jpeg_comment)],
  ];
  return all.flatMap(([name, marker, body]) => {
    if (!body) return [];
    if (body.length > MAX_SEGMENT_BYTES) {
      const problem = `would keep ${body.length} bytes of ${name}, and a JPEG holds ${MAX_SEGMENT_BYTES}`;
      throw invalidField(`${field}.keep_metadata`, problem);
    }
    return [fields("BE", [1, 0xff], [1, marker], [2, body.length + 2]), body];
  });
}

/** `unit` is 0 for a bare ratio, 1 for inches and 2 for centimetres. */
function jfif(resolution: [number, number], unit: number): Buffer {
  // A ratio such as 1.5 to 1 must survive as whole numbers.
  const ratioScale = resolution.every(Number.isInteger) ? 1 : Math.min(100, 65_535 / Math.max(...resolution));
  const scale = [ratioScale, 1, 1 / 2.54][unit] as number;
  const density = (dots: number) => Math.max(1, dots * scale);
  const header = fields("BE", [2, 0x101], [1, unit], [2, density(resolution[0])], [2, density(resolution[1])], [2, 0]);
  return Buffer.concat([Buffer.from("JFIF\0"), header]);
}
