import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

export const DUMP_SCRIPT = resolve("server/assets/xao/dump.pl");
/** Debian's perl-base alone, as in a slim image, lacks most core modules. */
export const hasPerl = Boolean(process.env.REQUIRE_PERL) || spawnSync("perl", ["-MEncode", "-e1"]).status === 0;

/** Writes files into the home folder of a stand-in for XAO. Returns the environment in which Perl finds it. */
export function installXao(home, files) {
  for (const [name, data] of Object.entries(files)) {
    mkdirSync(dirname(join(home, name)), { recursive: true });
    writeFileSync(join(home, name), data);
  }
  return { PERL5LIB: resolve("test/support/xao"), STAND_IN_HOME: home };
}
