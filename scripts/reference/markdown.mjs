// These helpers write GitHub Flavored Markdown.

export const code = (text) => `\`${text}\``;

export const blocks = (...parts) => parts.flat(Infinity).filter(Boolean).join("\n\n");

/** Turns a comment into one line. Code spans are kept, and all other markup is escaped. */
export const inline = (comment) =>
  comment
    .replace(/\s*\n\s*/g, " ")
    .replace(/`[^`]*`|[\\<>*[\]$~&]|\b_|_\b/g, (found) => (found.length > 1 ? found : `\\${found}`));

/** Splits a comment into paragraphs. A paragraph with indented lines keeps its layout. */
export const paragraphs = (comment) =>
  comment.split("\n\n").map((part) => (/^ /m.test(part) ? `\`\`\`text\n${part}\n\`\`\`` : inline(part)));

/** Writes a table, without its empty columns. */
export function table(heads, rows) {
  const isUsed = (_, column) => rows.some((row) => row[column]);
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [heads, heads.map(() => "---"), ...rows].map((cells) => line(cells.filter(isUsed))).join("\n");
}
