// Makes small .xlsx files.
import { crc32 } from "node:zlib";

/** A ZIP archive whose entries are stored without compression. */
function zip(files) {
  const numbers = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const [entries, directory] = [[], []];
  let offset = 0;
  for (const [name, text] of Object.entries(files)) {
    const data = Buffer.from(text);
    const header = Buffer.concat([Buffer.of(20, 0), numbers(0, 0, crc32(data), data.length, data.length, name.length)]);
    const entry = Buffer.concat([numbers(0x04034b50), header, Buffer.from(name), data]);
    directory.push(numbers(0x02014b50), Buffer.of(20, 0), header, Buffer.alloc(10), numbers(offset), Buffer.from(name));
    entries.push(entry);
    offset += entry.length;
  }
  const listing = Buffer.concat(directory);
  const end = numbers(0x06054b50, 0, entries.length * 0x10001, listing.length, offset);
  return Buffer.concat([...entries, listing, end, Buffer.alloc(2)]);
}

function cell(value, place) {
  if (value === null) return "";
  if (typeof value === "string") return `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
  if (typeof value === "boolean") return `<c r="${place}" t="b"><v>${Number(value)}</v></c>`;
  if (value.xml) return value.xml.replace(" ", ` r="${place}" `);
  return `<c r="${place}" s="${value.days ? 1 : 0}"><v>${value.days ?? value.digits ?? value}</v></c>`;
}

/**
 * `sheets` has the rows of each sheet by its name. `{ days }` is a date cell, `{ digits }` a number as written, and
 * `{ xml }` a cell's element without its place.
 */
export function workbook(sheets, { from1904 = false } = {}) {
  const each = (write) => Object.keys(sheets).map((name, at) => write(at + 1, name));
  const row = (cells, at) =>
    `<row r="${at + 1}">${cells.map((value, column) => cell(value, "ABCDEFGH"[column] + (at + 1))).join("")}</row>`;
  const link = (id, type, target) =>
    `<Relationship Id="${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${target}"/>`;
  const names = each((n, name) => `<sheet name="${name}" sheetId="${n}" r:id="r${n}"/>`).join("");
  const links = [...each((n) => link(`r${n}`, "worksheet", `worksheets/${n}.xml`)), link("s", "styles", "styles.xml")];
  return zip({
    "xl/workbook.xml": `<workbook xmlns:r="r"><workbookPr date1904="${Number(from1904)}"/><sheets>${names}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${links.join("")}</Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      each((n, name) => [
        `xl/worksheets/${n}.xml`,
        `<worksheet><sheetData>${sheets[name].map(row).join("")}</sheetData></worksheet>`,
      ]),
    ),
  });
}
