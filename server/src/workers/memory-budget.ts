interface Claim {
  bytes: number;
  grant(): void;
}

/** Lets jobs start, in order, while their estimates fit. One larger than the whole budget runs alone. */
export class MemoryBudget {
  private readonly waiting = new Set<Claim>();
  private readonly granted = new Set<Claim>();

  constructor(private readonly capacity: number) {}

  /** Returns the function that gives the memory back, or withdraws the claim. */
  claim(bytes: number, grant: () => void): () => void {
    const claim = { bytes, grant };
    this.waiting.add(claim);
    this.grantWhatFits();
    return () => {
      this.waiting.delete(claim);
      this.granted.delete(claim);
      this.grantWhatFits();
    };
  }

  private grantWhatFits(): void {
    for (const claim of this.waiting) {
      const used = [...this.granted].reduce((sum, { bytes }) => sum + bytes, 0);
      if (this.granted.size > 0 && used + claim.bytes > this.capacity) return;
      this.waiting.delete(claim);
      this.granted.add(claim);
      claim.grant();
    }
  }
}
