/** A child process's resident memory, from the reports of its monitor. */
export class ResidentMemory {
  private atRest: number | undefined;
  private latest: number | undefined;
  /** The least since the job began, so that the job is charged neither with earlier jobs' garbage nor credited for it. */
  private baseline = Number.POSITIVE_INFINITY;

  /** How much more the process holds than when it started. */
  get retained(): number {
    return (this.latest ?? 0) - (this.atRest ?? 0);
  }

  beginTask(): void {
    this.baseline = this.latest ?? Number.POSITIVE_INFINITY;
  }

  /** Returns how much the process has grown during the job. */
  record(bytes: number): number {
    this.atRest ??= bytes;
    this.latest = bytes;
    this.baseline = Math.min(this.baseline, bytes);
    return bytes - this.baseline;
  }
}
