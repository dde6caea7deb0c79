// Markdown as GitHub reads it.

export const code = (text) => `\`${text}\``;

export const blocks = (...parts) => parts.flat(Infinity).filter(Boolean).join("\n\n");

/** A comment as one line. Its code spans stay, and nothing else in it is markup. */
export const inline = (comment) =>
  comment
    .replace(/\s*\n\s*/g, " ")
    .replace(/`[^`]*`|[\\<>*[\]$~&]|\b_|_\b/g, (found) => (found.length > 1 ? found : `\\${found}`));

/** A comment's paragraphs. One with indented lines keeps its layout. */
export const shaped = (comment) =>
  comment.split("\n\n").map((part) => (/^ /m.test(part) ? `\`\`\`text\n${part}\n\`\`\`` : inline(part)));

/** Leaves out a column that has nothing in it. */
export function table(heads, rows) {
  const isUsed = (_, column) => rows.some((row) => row[column]);
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [heads, heads.map(() => "---"), ...rows].map((cells) => line(cells.filter(isUsed))).join("\n");
}
