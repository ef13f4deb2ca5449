import { createHash } from 'node:crypto';

/** A xorshift generator. Each name gives its own sequence, so adding a test leaves the others as they were. */
export class Random {
  private state: number;

  constructor(name: string) {
    this.state = createHash('sha256').update(name).digest().readInt32LE() || 1;
  }

  below(limit: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return Math.floor(((Math.imul(this.state, 0x2545f491) >>> 0) / 2 ** 32) * limit);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  quadword(): bigint {
    return (BigInt(this.below(2 ** 32)) << 32n) | BigInt(this.below(2 ** 32));
  }

  /** 64 bits, most often near zero or near a limit of some integer type. */
  edgy(): bigint {
    const width = this.pick([8n, 16n, 32n, 64n]);
    const nearby = BigInt(this.below(3) - 1);
    const value = this.pick([
      () => this.quadword(),
      () => this.quadword() >> BigInt(this.below(64)),
      () => BigInt(this.below(66)),
      () => BigInt(-this.below(18)),
      () => nearby,
      () => (1n << (width - 1n)) + nearby,
      () => (this.quadword() << width) + nearby,
      () => 1n << BigInt(this.below(64)),
    ])();
    return BigInt.asUintN(64, value);
  }
}

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

/** FENCEPOST_SOAK=N tries N times as many random cases. */
export const SOAK = Number(process.env.FENCEPOST_SOAK ?? 1);
