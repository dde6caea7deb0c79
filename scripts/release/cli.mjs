import { PassThrough } from "node:stream";
import { createProgram } from "../../server/dist/cli/program.js";

/** Lists each command, with its arguments, its flags and their choices. */
export function cliLines() {
  return linesOf(createProgram({ stdout: new PassThrough(), stderr: new PassThrough() }).program, []);
}

function linesOf(command, above) {
  const path = [...above, command.name()];
  const parts = [
    ...command.registeredArguments.map(({ variadic }, at) => `ARGUMENT${at + 1}${variadic ? "..." : ""}`),
    ...command.options.flatMap(({ long, short, required, argChoices = [] }) => [
      required ? `${long} VALUE` : long,
      ...(short ? [`${long} as ${short}`] : []),
      ...argChoices.map((choice) => `${long} ${choice}`),
    ]),
  ];
  return [
    path.join(" "),
    ...parts.map((part) => [...path, part].join(" ")),
    ...command.commands.flatMap((inner) => linesOf(inner, path)),
  ];
}
