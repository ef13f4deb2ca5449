/** A small seeded generator: a counter through a 32-bit mixing function. Its sequence is part of what a seed means. */
export class Random {
  private state = 0;

  constructor(...seeds: number[]) {
    for (const seed of seeds) this.state = this.next() ^ seed;
  }

  reset(state: number): void {
    this.state = state | 0;
  }

  /** 32 bits, signed. */
  next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return bits ^ (bits >>> 15);
  }

  /** From 0 up to but not including a bound of at most 2^31. */
  below(bound: number): number {
    const bits = this.next();
    return bound < 0x800 ? Math.imul(bits >>> 12, bound) >> 20 : ((bits >>> 1) * 2 ** -31 * bound) | 0;
  }

  /** Like `below`, but each power of two is as likely as any other, so small values are common. */
  smallBelow(bound: number): number {
    const ceiling = 2 << this.below(32 - Math.clz32(bound));
    return this.below(Math.min(ceiling, bound));
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }
}
