/** Keeps a buffer to the bytes that an assumption such as `s[*] < 128` allows. */
import { type Content, type Pattern, patternOf } from '../case.ts';

export class Alphabet {
  /** For each byte, itself if it is allowed, and else one that is. */
  private readonly nearest: Uint8Array;
  private readonly patterns = new WeakMap<Pattern, Pattern>();

  constructor(allowed: readonly boolean[]) {
    const members = [...allowed.keys()].filter((byte) => allowed[byte]);
    this.nearest = Uint8Array.from(allowed, (isAllowed, byte) => (isAllowed ? byte : members[byte % members.length]));
  }

  /** Changes what it must of the first `size` bytes. */
  impose(content: Content, size: number): void {
    const { nearest, patterns } = this;
    const { pattern, marks, marked } = content;
    if (!patterns.has(pattern)) patterns.set(pattern, patternOf(pattern.bytes.map((byte) => nearest[byte])));
    content.pattern = patterns.get(pattern) as Pattern;
    for (let at = 0; at < marked; at += 2)
      if (marks[at] >= 0 && marks[at] < size) marks[at + 1] = nearest[marks[at + 1] & 0xff];
  }
}
