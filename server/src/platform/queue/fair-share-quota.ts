/** So a lone site gets three quarters, two busy ones three sevenths each, and some is always left for the next. */
const TIMES_THE_REST = 3;

/** An amount that sites draw on without waiting. A site gets more only while it holds at most thrice what would be left. */
export class FairShareQuota {
  used = 0;
  private readonly bySite = new Map<number, number>();

  constructor(readonly capacity: number) {}

  heldBy(siteId: number): number {
    return this.bySite.get(siteId) ?? 0;
  }

  hasRoom(siteId: number, amount = 1): boolean {
    return this.heldBy(siteId) <= TIMES_THE_REST * (this.capacity - this.used - amount);
  }

  /** A negative amount gives back. */
  add(siteId: number, amount: number): void {
    this.used += amount;
    const held = this.heldBy(siteId) + amount;
    if (held) this.bySite.set(siteId, held);
    else this.bySite.delete(siteId);
  }
}
