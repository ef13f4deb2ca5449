import { type Content, marksOf, unitIn } from './case.ts';

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** A buffer's units, worked out from its pattern and its marks. A search takes no longer for a longer buffer. */
export class SparseUnits {
  readonly length: number;
  private readonly content: Content;
  private readonly unit: number;
  private readonly marks: Map<number, number>;

  constructor(content: Content, unit: number) {
    this.content = content;
    this.unit = unit;
    this.length = content.size / unit;
    this.marks = new Map(marksOf(content).map(([offset, value]) => [offset / unit, value]));
  }

  at(index: number): number {
    const { pattern, phase } = this.content;
    return (
      this.marks.get(index) ?? unitIn(pattern.bytes, (phase + index * this.unit) % pattern.bytes.length, this.unit)
    );
  }

  /**
   * The first index from `from` toward `to`, which is left out, at which `holds` is true; or -1. `holds` may depend
   * only on the unit there, and on that of `other`. So between two marks, one period tells all.
   */
  search(from: number, to: number, holds: (index: number) => boolean, other: SparseUnits = this): number {
    const step = Math.sign(to - from);
    const [own, others] = [this, other].map(({ content }) => content.pattern.bytes.length / this.unit);
    const period = (own / gcd(own, others)) * others;
    const marked = [...this.marks.keys(), ...other.marks.keys()].filter(
      (at) => (at - from) * step >= 0 && (to - at) * step > 0,
    );
    let start = from;
    for (const end of [...new Set(marked)].sort((a, b) => (a - b) * step).concat(to)) {
      const count = Math.min((end - start) * step, period);
      for (let done = 0; done < count; done++) if (holds(start + done * step)) return start + done * step;
      if (end !== to && holds(end)) return end;
      start = end + step;
    }
    return -1;
  }
}
