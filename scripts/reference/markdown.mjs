// These helpers write GitHub Flavored Markdown.

export { inline, paragraphs } from "../../server/dist/transport/openapi/comments.js";

export const code = (text) => `\`${text}\``;

export const blocks = (...parts) => parts.flat(Infinity).filter(Boolean).join("\n\n");

/** Writes a table, without its empty columns. */
export function table(heads, rows) {
  const isUsed = (_, column) => rows.some((row) => row[column]);
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [heads, heads.map(() => "---"), ...rows].map((cells) => line(cells.filter(isUsed))).join("\n");
}
