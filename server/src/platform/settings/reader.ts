import { quote } from "../../api/errors.js";

export interface Address {
  /** An IPv6 address keeps its brackets. */
  host: string;
  port: number;
}

/** Says what is wrong with a root key or a secret, or returns undefined. */
export function secretProblem(value: string): string | undefined {
  if (value.length < 16) return `must have at least 16 characters, not ${value.length}`;
  return /^[!-~]+$/.test(value) ? undefined : "must be printable ASCII without spaces";
}

/** Reads environment variables, and collects what is wrong with them in `problems`. */
export class SettingsReader {
  readonly problems: string[] = [];
  readonly known = new Set<string>();

  constructor(private readonly env: NodeJS.ProcessEnv) {}

  text(name: string): string | undefined {
    this.known.add(name);
    return this.env[name]?.trim() || undefined;
  }

  integer(name: string, fallback: number, min: number, max = Number.MAX_SAFE_INTEGER): number {
    const text = this.text(name);
    if (text === undefined) return fallback;
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
    this.problems.push(`${name} must be a whole number ${range}, not ${quote(text)}`);
    return fallback;
  }

  choice(name: string, fallback: string, choices: string[]): string {
    const text = this.text(name) ?? fallback;
    if (!choices.includes(text)) this.problems.push(`${name} must be one of ${choices.join(", ")}, not ${quote(text)}`);
    return text;
  }

  address(name: string, fallback: string): Address {
    const text = this.text(name) ?? fallback;
    const [, host = "", port = ""] = /^(\[[\da-f:.]+\]|[\w.-]+):(\d{1,5})$/i.exec(text) ?? [];
    if (!host || Number(port) > 65_535) {
      this.problems.push(`${name} must be host:port, such as ${fallback}, not ${quote(text)}`);
    }
    return { host, port: Number(port) };
  }

  /** Reads an http or https URL, and drops the slashes at its end. */
  baseUrl(name: string): string | undefined {
    const text = this.text(name);
    if (!text) return undefined;
    const url = URL.canParse(text) ? new URL(text) : undefined;
    if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname)
      return url.href.replace(/\/+$/, "");
    this.problems.push(`${name} must be an http or https URL with no user, query or fragment`);
    return undefined;
  }

  /** Reads a name that PostgreSQL allows for a schema, and neither folds nor truncates. */
  schemaName(name: string): string | undefined {
    const text = this.text(name);
    if (text && !/^(?!pg_|information_schema$)[a-z_][a-z\d_]{0,62}$/.test(text)) {
      const rule = "up to 63 lower-case letters, digits and underscores, and not start with a digit or pg_";
      this.problems.push(`${name} must have ${rule}, not ${quote(text)}`);
    }
    return text;
  }

  // The methods from here on never quote a value, which is or holds a secret.
  databaseUrl(name: string): string | undefined {
    const text = this.text(name);
    if (text && !/^postgres(ql)?:\/\//.test(text)) this.problems.push(`${name} must start with postgres://`);
    return text;
  }

  secret(name: string): string | undefined {
    const text = this.text(name);
    const problem = text && secretProblem(text);
    if (problem) this.problems.push(`${name} ${problem}`);
    return text;
  }

  secrets(name: string): string[] {
    const values = this.text(name)?.split(/\s*,\s*/) ?? [];
    for (const problem of values.map(secretProblem)) if (problem) this.problems.push(`each of ${name} ${problem}`);
    return values;
  }
}
