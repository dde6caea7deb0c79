import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, mkdirSync, rmSync, statfsSync } from "node:fs";
import { join } from "node:path";

const NORMAL_SIZE = "size=2g";
const SLACK_BYTES = 8 * 2 ** 20;

/** Makes `path` a file system of its own, in memory. Where mounting is refused it is a folder, and `refusal` says why. */
export function makeDisk(path) {
  mkdirSync(path, { recursive: true });
  const { status, stderr, error } = spawnSync("mount", ["-t", "tmpfs", "-o", `${NORMAL_SIZE},mode=755`, "tmpfs", path]);
  if (status !== 0) return { path, refusal: String(error ?? stderr).split("\n")[0], close() {} };

  const filler = join(path, "filler");
  const resize = (size) => execFileSync("mount", ["-o", `remount,${size}`, path]);
  let timer;
  function takeWhatIsFree() {
    const { bavail, bsize } = statfsSync(path);
    try {
      appendFileSync(filler, Buffer.alloc(bavail * bsize));
    } catch (error) {
      if (error.code !== "ENOSPC") throw error;
    }
  }
  /** Shrinks the disk until only `bytes` bytes are free. */
  function leave(bytes) {
    const { blocks, bfree, bsize } = statfsSync(path);
    resize(`size=${(blocks - bfree) * bsize + bytes}`);
  }
  return {
    path,
    leave,
    fill() {
      leave(SLACK_BYTES);
      takeWhatIsFree();
      timer = setInterval(takeWhatIsFree, 50);
    },
    free() {
      clearInterval(timer);
      rmSync(filler);
      resize(NORMAL_SIZE);
    },
    close() {
      clearInterval(timer);
      execFileSync("umount", ["--lazy", path]);
    },
  };
}

export const canLimitFiles = () => spawnSync("prlimit", ["--version"]).status === 0;

/** Limits the size of a process's files, which needs no privilege. With 0 every write fails, and "unlimited" undoes that. */
export const limitFiles = (pid, bytes) => spawnSync("prlimit", ["--pid", pid, `--fsize=${bytes}:`]);
