/** With this ratio, a lone site gets three quarters, two busy sites get three sevenths each, and some is always left. */
const MAX_HELD_TO_FREE_RATIO = 3;

/**
 * An amount that sites share, and never wait for. A site gets more only while it holds at most three times what would
 * be left.
 */
export class FairShareQuota {
  used = 0;
  private readonly bySite = new Map<number, number>();

  constructor(readonly capacity: number) {}

  heldBy(siteId: number): number {
    return this.bySite.get(siteId) ?? 0;
  }

  hasCapacity(siteId: number, amount = 1): boolean {
    return this.heldBy(siteId) <= MAX_HELD_TO_FREE_RATIO * (this.capacity - this.used - amount);
  }

  /** A negative amount releases what the site held. */
  add(siteId: number, amount: number): void {
    this.used += amount;
    const held = this.heldBy(siteId) + amount;
    if (held) this.bySite.set(siteId, held);
    else this.bySite.delete(siteId);
  }
}
