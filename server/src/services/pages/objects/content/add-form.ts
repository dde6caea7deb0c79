// The form of `content-add`. An explicit page gets the checks, messages and inputs of XAO's FilloutForm.
import { escapeHtml } from "../../../../lib/text/escape-html.js";
import type { Call } from "../../run/call.js";
import { ESCAPES } from "../../text/flags.js";
import { isTrue, markup, outside, type Text, trusted, type Variables } from "../../text/text.js";

interface Rules {
  label: string;
  required?: true;
  min?: number;
  max: number;
}

/** The lengths are XAO's, and only an explicit page enforces them. */
const FIELDS = {
  name: { label: "Name", required: true, min: 3, max: 30 },
  description: { label: "Description", required: true, max: 100 },
  instruction: { label: "Instruction", max: 1000 },
  preview_url: { label: "Preview URL", max: 200 },
  comment: { label: "Initial Comment", max: 100 },
  text: { label: "Initial Text", max: 100_000 },
  mime_type: { label: "Initial MIME Type", max: 50 },
} satisfies Record<string, Rules>;
const ENTRIES = Object.entries(FIELDS) as [Field, Rules][];
const SIZE = 30;

type Field = keyof typeof FIELDS;

export class AddForm {
  readonly values: Record<Field, string>;
  readonly isSubmitted: boolean;
  private readonly errors = new Map<Field, string>();
  private summary: Text = [];
  /** This is what is wrong with the form as a whole. */
  private refusal = "";

  constructor(private readonly call: Call) {
    const { query } = call.render.visitor.read();
    const keepsBrackets = call.scope.escapes || call.isOn("dont_sanitize");
    const read = (field: Field) => {
      const value = query.get(field)?.[0] ?? "";
      return (keepsBrackets || field === "text" ? value : value.replace(/[<>]/g, " ")).trim();
    };
    this.values = Object.fromEntries(ENTRIES.map(([field]) => [field, read(field)])) as Record<Field, string>;
    const button = call.string("submit_name");
    // An image button sends the coordinates of the click.
    this.isSubmitted = button
      ? [button, `${button}.x`, `${button}.y`].some((name) => isTrue(query.get(name)?.[0]))
      : ENTRIES.some(([field]) => query.has(field));
  }

  /** Notes what is wrong with the fields, and tells whether all are right. */
  validate(): boolean {
    const { escapes } = this.call.scope;
    for (const [field, { label, required, min = 0, max }] of ENTRIES) {
      const { length } = this.values[field];
      let error = "";
      if (!length) error = required ? "Required field!" : "";
      else if (!escapes) error = length > max ? "Value is too long!" : length < min ? "Value is too short!" : "";
      if (!error) continue;
      this.errors.set(field, error);
      if (!escapes) this.summary = [...this.summary, ...trusted(`${label}: ${error}<br />\n`)];
      else if (this.errors.size === 1) this.summary = trusted(`${label} is required`);
    }
    if (!escapes && !this.errors.size && /\W/.test(this.values.name)) this.refuse("Wrong content name", "name");
    return !this.errors.size;
  }

  /** Notes an error beside the field, or else for the form as a whole. */
  refuse(message: string, field = ""): void {
    if (Object.hasOwn(FIELDS, field)) this.errors.set(field as Field, message);
    else this.refusal = message;
    this.summary = this.message(message);
  }

  async variables(): Promise<Variables> {
    const { summary } = this;
    const errors = { ERRSTR: summary, "ERRSTR.CHECK_FORM": this.message(this.refusal) };
    const variables: Variables = new Map(Object.entries(errors));
    const notice = [...trusted('<center><div class="form_err">'), ...summary, ...trusted("</div></center>")];
    variables.set("ERRSTR.HTML", summary.length ? await this.part("errstr", errors, notice) : []);
    for (const [field, { label, required, min = 0, max }] of ENTRIES) {
      const parts = {
        NAME: trusted(field),
        TEXT: trusted(label),
        VALUE: outside(this.values[field]),
        REQUIRED: trusted(required ? 1 : 0),
        SIZE: trusted(SIZE),
        ROWS: trusted(1),
        MINLENGTH: trusted(min),
        MAXLENGTH: trusted(max),
        ERRSTR: this.message(this.errors.get(field) ?? ""),
      };
      const HTML = await this.part("html-text", parts, markup(this.input(field)));
      for (const [part, text] of Object.entries({ ...parts, HTML }))
        variables.set(`${field.toUpperCase()}.${part}`, text);
    }
    return variables;
  }

  /** A message may quote the visitor, and XAO's forms print theirs with no flag. */
  private message(text: string): Text {
    return this.call.scope.escapes ? outside(text) : trusted(ESCAPES.f(text));
  }

  private input(field: Field): string {
    if (!this.call.scope.escapes) {
      const value = ESCAPES.f(this.values[field]);
      return `<input type="text" name="${field}" value="${value}" maxlength="${FIELDS[field].max}" size="${SIZE}">`;
    }
    const value = escapeHtml(this.values[field]);
    return field === "text" ? `<textarea name="text">${value}</textarea>` : `<input name="${field}" value="${value}">`;
  }

  /** Shows the site's own template for a part of a form, if it has one. */
  private async part(name: string, variables: Record<string, Text>, fallback: Text): Promise<Text> {
    const { templates, limits } = this.call.render;
    const own = templates.find(`/bits/fillout-form/${name}`);
    return own ? this.call.show(own.ready(limits), variables) : fallback;
  }
}
