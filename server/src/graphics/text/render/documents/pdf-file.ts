import { deflateSync } from "node:zlib";
import type { Path } from "../path.js";
import { decimal } from "./vector-page.js";

/** The second line tells programs that the file is not text. */
const HEADER = Buffer.from("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n", "latin1");

/** Collects the numbered objects of a PDF. The file holds no date, so equal objects give equal bytes. */
export class PdfFile {
  private readonly objects: Buffer[] = [];

  /** Gives the number of an object that will be `set` later. */
  reserve(): number {
    return this.objects.push(Buffer.alloc(0));
  }

  set(id: number, ...body: (string | Uint8Array)[]): number {
    this.objects[id - 1] = Buffer.concat([`${id} 0 obj\n`, ...body, "\nendobj\n"].map((part) => Buffer.from(part)));
    return id;
  }

  add(body: string): number {
    return this.set(this.reserve(), body);
  }

  /** `entries` go into the stream's dictionary. */
  addStream(entries: string, content: string | Uint8Array): number {
    const data = deflateSync(content);
    const head = `<<${entries}/Filter/FlateDecode/Length ${data.length}>>\nstream\n`;
    return this.set(this.reserve(), head, data, "\nendstream");
  }

  finish(root: number): Buffer {
    const size = this.objects.length + 1;
    let table = `xref\n0 ${size}\n0000000000 65535 f \n`;
    let offset = HEADER.length;
    for (const object of this.objects) {
      table += `${String(offset).padStart(10, "0")} 00000 n \n`;
      offset += object.length;
    }
    const trailer = `trailer\n<</Size ${size}/Root ${root} 0 R>>\nstartxref\n${offset}\n%%EOF\n`;
    return Buffer.concat([HEADER, ...this.objects, Buffer.from(table + trailer)]);
  }
}

export const numbers = (values: number[], places?: number): string =>
  values.map((value) => decimal(value, places)).join(" ");

export function pathOperators(path: Path, places?: number): string {
  const segment = (values: number[], index: number) =>
    `${numbers(values, places)} ${index === 0 ? "m" : values.length === 2 ? "l" : "c"}`;
  return path.map((subpath) => `${subpath.map(segment).join(" ")} h`).join("\n");
}

/** Collects the resources that one content stream uses. Each is named after its object number. */
export class Resources {
  private readonly used = { Font: new Set<number>(), XObject: new Set<number>(), ExtGState: new Set<number>() };

  name(kind: keyof Resources["used"], id: number): string {
    this.used[kind].add(id);
    return `/R${id}`;
  }

  toString(): string {
    const kinds = Object.entries(this.used).filter(([, ids]) => ids.size);
    const entries = kinds.map(([kind, ids]) => `/${kind}<<${[...ids].map((id) => `/R${id} ${id} 0 R`).join("")}>>`);
    return `/Resources<<${entries.join("")}>>`;
  }
}
