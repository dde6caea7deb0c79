import { type Av1Header, readAv1Header } from "./av1.js";
import { type Box, boxesIn, findBox, readNumber } from "./boxes.js";

/** A layer is the colour or the alpha of an image, from an item or a track. Each is coded as an image of its own. */
export interface Layer {
  properties: Box[];
  av1?: Av1Header;
}

export interface Layers {
  color: Layer;
  alpha?: Layer;
  isPremultiplied: boolean;
}

/** `index` views the bytes that give the property to its item. */
type Property = Box & { index: Buffer };

/** An auxiliary image with one of these names is alpha. Others hold depth, a gain map or a matte. */
export const ALPHA_URN = /urn:mpeg:(mpegB:cicp:systems:auxiliary:alpha|hevc:2015:auxid:1)\0/;

/** Reads the items of a file's `meta` box, which are its still images with their tiles, thumbnails and alpha. */
export class Items {
  readonly primary: number;
  private readonly meta: Box[];
  private readonly properties = new Map<number, Property[]>();
  private readonly references: { type: string; from: number; to: number }[];

  constructor(private readonly file: Buffer) {
    this.meta = boxesIn(findBox(boxesIn(file), "meta"), 4);
    const pitm = findBox(this.meta, "pitm");
    this.primary = pitm ? readNumber(pitm, 4, pitm[0] ? 4 : 2) : 0;
    const iref = findBox(this.meta, "iref");
    const idBytes = iref?.[0] ? 4 : 2;
    // Only the first target of a reference is needed, as all the tiles of a grid are coded alike.
    this.references = boxesIn(iref, 4).map(({ type, body }) => ({
      type,
      from: readNumber(body, 0, idBytes),
      to: readNumber(body, idBytes + 2, idBytes),
    }));
    const iprp = boxesIn(findBox(this.meta, "iprp"));
    const all = boxesIn(findBox(iprp, "ipco"));
    for (const { type, body } of iprp) if (type === "ipma") this.associate(body, all);
  }

  /** Returns the ids of the images that libheif counts as pages, in its order. */
  topLevel(): number[] {
    const helpers = new Set(this.references.flatMap(({ type, from }) => (/thmb|auxl/.test(type) ? from : [])));
    const iinf = findBox(this.meta, "iinf");
    const ids = boxesIn(iinf, iinf?.[0] ? 8 : 6).flatMap(({ body }) => {
      const idBytes = body[0] === 3 ? 4 : 2;
      const isHidden = readNumber(body, 3, 1) & 1;
      const isImage = !/Exif|mime|uri |rgan|tmap|sato/.test(body.toString("latin1", idBytes + 6, idBytes + 10));
      return isImage && !isHidden ? readNumber(body, 4, idBytes) : [];
    });
    return ids.filter((id) => !helpers.has(id)).sort((a, b) => a - b);
  }

  layers(id: number): Layers {
    const alphaOf = (image: number | undefined) =>
      this.references.find(
        ({ type, from, to }) =>
          type === "auxl" &&
          to === image &&
          ALPHA_URN.test(findBox(this.properties.get(from) ?? [], "auxC")?.toString("latin1", 0, 64) ?? ""),
      )?.from;
    const alpha = alphaOf(id);
    const color = this.layer(id);
    // Each tile of a grid may have its own alpha, which the grid's crop and rotation then apply to.
    const ofTile = alphaOf(this.target("dimg", id));
    const tileAlpha = ofTile === undefined ? undefined : { ...this.layer(ofTile), properties: color.properties };
    const isPremultiplied = this.target("prem", id) !== undefined;
    return { color, alpha: alpha === undefined ? tileAlpha : this.layer(alpha), isPremultiplied };
  }

  /** Takes these types of property away from an item, by changing the file. */
  removeProperties(id: number, types: RegExp): void {
    for (const { type, index } of this.properties.get(id) ?? []) if (types.test(type)) index.fill(0);
  }

  /** A grid takes its coding from its first tile, and its colours too unless it states them. */
  private layer(id: number): Layer {
    const coded = this.target("dimg", id) ?? id;
    const inherited = coded === id ? [] : (this.properties.get(coded) ?? []);
    const properties = [
      ...(this.properties.get(id) ?? []),
      ...inherited.filter(({ type }) => /av1C|hvcC|colr|clli/.test(type)),
    ];
    const data = findBox(properties, "av1C") && this.dataOf(coded);
    return { properties, av1: data && readAv1Header(data) };
  }

  private target(type: string, from: number): number | undefined {
    return this.references.find((reference) => reference.type === type && reference.from === from)?.to;
  }

  private associate(ipma: Buffer, all: Box[]): void {
    const [idBytes, indexBytes] = [ipma[0] ? 4 : 2, readNumber(ipma, 3, 1) & 1 ? 2 : 1];
    for (let at = 8, left = readNumber(ipma, 4, 4); left > 0 && at < ipma.length; left--) {
      const [id, count] = [readNumber(ipma, at, idBytes), readNumber(ipma, at + idBytes, 1)];
      at += idBytes + 1;
      const properties: Property[] = [];
      for (let nth = 0; nth < count && at < ipma.length; nth++, at += indexBytes) {
        // An index counts from 1, and its top bit marks the property as essential.
        const box = all[(readNumber(ipma, at, indexBytes) % 2 ** (8 * indexBytes - 1)) - 1];
        if (box) properties.push({ ...box, index: ipma.subarray(at, at + indexBytes) });
      }
      this.properties.set(id, properties);
    }
  }

  /** Returns the bytes from the start of an item's data. */
  private dataOf(wanted: number): Buffer | undefined {
    const iloc = findBox(this.meta, "iloc") ?? Buffer.alloc(0);
    const [version = 0, , , , sizes = 0, moreSizes = 0] = iloc;
    const [idBytes, indexBytes] = [version < 2 ? 2 : 4, version ? moreSizes & 15 : 0];
    const [offsetBytes, lengthBytes, baseBytes] = [sizes >> 4, sizes & 15, moreSizes >> 4];
    let at = 6 + idBytes;
    function read(bytes: number): number {
      at += bytes;
      return readNumber(iloc, at - bytes, bytes);
    }
    while (at < iloc.length) {
      const [id, method, , base, extents] = [read(idBytes), read(version ? 2 : 0), read(2), read(baseBytes), read(2)];
      if (id === wanted) {
        const start = base + readNumber(iloc, at + indexBytes, offsetBytes);
        return (method === 1 ? findBox(this.meta, "idat") : this.file)?.subarray(start);
      }
      at += extents * (indexBytes + offsetBytes + lengthBytes);
    }
    return undefined;
  }
}
