// Collects what an import did and what needs a person. Its size depends on the site's structure, not on its objects.
import type { Cli } from "../shell/context.js";

const HEADINGS = {
  skipped: "Not imported",
  conflict: "Changed both in Plinth and in the dump. Plinth's is kept; --force takes the dump's",
  removed: "No longer in the dump",
  perl: "Perl to rewrite",
  template: "Problems in templates",
  access: "Pages that write",
  login: "Logins",
  secret: "Left out, as templates and object reads could print them",
  setting: "Settings with no equivalent",
  data: "Data that is stored in another form",
  file: "Files left out",
  kept: "Changed or deleted in Plinth, and left so",
};
const MAX_EXAMPLES = 10;

export type Topic = keyof typeof HEADINGS;
type Outcome = "created" | "updated" | "deleted" | "unchanged" | "kept" | "skipped";

interface Finding {
  topic: Topic;
  message: string;
  count: number;
  examples: string[];
}

export class Report {
  private readonly findings = new Map<string, Finding>();
  private readonly counts: Record<string, Partial<Record<Outcome, number>>> = {};

  /** Findings with the same message are one entry, which names its first few subjects. Neither may hold a secret. */
  add(topic: Topic, message: string, subject?: string): void {
    const finding = this.findings.get(topic + message) ?? { topic, message, count: 0, examples: [] };
    this.findings.set(topic + message, finding);
    if (subject && !finding.examples.includes(subject) && ++finding.count <= MAX_EXAMPLES)
      finding.examples.push(subject);
  }

  count(kind: string, outcome: Outcome): void {
    const counts = this.counts[kind] ?? {};
    this.counts[kind] = counts;
    counts[outcome] = (counts[outcome] ?? 0) + 1;
  }

  skip(kind: string, name: string, why: string): void {
    this.count(kind, "skipped");
    this.add("skipped", why, name);
  }

  /** Tells whether the site lacks something that the dump has. */
  get isIncomplete(): boolean {
    return [...this.findings.values()].some(({ topic }) => topic === "skipped" || topic === "conflict");
  }

  print(cli: Cli, facts: { dryRun: boolean; journal: string; next: string }): Promise<void> {
    const lines = [facts.dryRun ? "This is a dry run, and nothing was changed. An import would give:" : "Imported:"];
    for (const [kind, counts] of Object.entries(this.counts)) {
      const outcomes = Object.entries(counts).map(([outcome, count]) => `${count} ${outcome}`);
      lines.push(`  ${kind}s: ${outcomes.join(", ")}`);
    }
    const all = [...this.findings.values()];
    if (all.length) lines.push("", "What needs a person:");
    for (const [topic, heading] of Object.entries(HEADINGS)) {
      const findings = all.filter((finding) => finding.topic === topic);
      if (findings.length) lines.push("", heading, ...findings.flatMap(linesOf));
    }
    if (!facts.dryRun) lines.push("", `Keep ${facts.journal} for a later import, and delete it with the last dump.`);
    lines.push("", `Next: ${facts.next}`);
    return cli.print({ counts: this.counts, findings: all, ...facts }, lines);
  }
}

function linesOf({ message, count, examples }: Finding): string[] {
  const rest = count > examples.length ? `, and ${count - examples.length} more` : "";
  return count ? [`  - ${message}`, `      ${examples.join(", ")}${rest}`] : [`  - ${message}`];
}
