import { Command as BaseCommand, Option } from "commander";

/** Extends Commander's command with the two kinds of declaration that most of Plinth's commands make. */
export class Command extends BaseCommand {
  override createCommand(name?: string): Command {
    return new Command(name);
  }

  /** Adds examples to the help. Each line is the part of a command that follows "plinth". */
  examples(...lines: string[]): this {
    const heading = lines.length > 1 ? "Examples" : "Example";
    return this.addHelpText("after", `\n${heading}:\n${lines.map((line) => `  plinth ${line}`).join("\n")}`);
  }

  /** Adds an option whose value must be one of `choices`. */
  choice(flags: string, description: string, choices: string[]): this {
    return this.addOption(new Option(flags, description).choices(choices));
  }
}
