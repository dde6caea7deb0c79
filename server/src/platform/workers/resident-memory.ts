/** A child process's resident memory, from the reports of its monitor. */
export class ResidentMemory {
  private initial: number | undefined;
  private latest: number | undefined;
  /**
   * The minimum since the task began, so that the task is neither charged with earlier tasks' garbage nor credited for
   * it.
   */
  private baseline = Number.POSITIVE_INFINITY;

  /** Returns how much the process has grown since it started. */
  get retained(): number {
    return (this.latest ?? 0) - (this.initial ?? 0);
  }

  beginTask(): void {
    this.baseline = this.latest ?? Number.POSITIVE_INFINITY;
  }

  /** Returns how much the process has grown during the task. */
  record(bytes: number): number {
    this.initial ??= bytes;
    this.latest = bytes;
    this.baseline = Math.min(this.baseline, bytes);
    return bytes - this.baseline;
  }
}
