import { InputError } from '../errors.ts';
import { type Assembly, repeatedSize } from './assembly.ts';
import type { Fragment, SourceSection, Tail } from './fragments.ts';
import { checkLimit } from './limits.ts';
import { at, errorAt } from './statement.ts';

type Branch = Extract<Tail, { kind: 'branch' }>;

/** Real code settles in a few passes. After this many every branch goes near, which keeps the time linear. */
const PASSES_BEFORE_ALL_NEAR = 24;
const MOST_PASSES = 32;

/** Chooses the size of each branch and padding in one section, in the way that GNU as does. */
class SectionLayout {
  private readonly assembly: Assembly;
  private readonly section: SourceSection;
  /** Each fragment's order, and the number of paddings before it. */
  private readonly ranks = new Map<Fragment, { index: number; region: number }>();

  constructor(assembly: Assembly, section: SourceSection) {
    this.assembly = assembly;
    this.section = section;
    section.fragments.sort((a, b) => a.subsection - b.subsection);
    let region = 0;
    let address = 0;
    for (const [index, fragment] of section.fragments.entries()) {
      this.ranks.set(fragment, { index, region });
      const { tail } = fragment;
      fragment.address = address;
      if (tail?.kind === 'branch') fragment.tailSize = tail.short.bytes.length;
      else if (tail) region++;
      if (tail?.kind === 'align') fragment.tailSize = paddingAt(address + fragment.size, tail);
      address += fragment.size + fragment.tailSize;
    }
  }

  /** Goes over the section once, and returns a tail whose size changed. */
  relax(allNear: boolean): Tail | undefined {
    let changed: Tail | undefined;
    let stretch = 0;
    for (const fragment of this.section.fragments) {
      fragment.address += stretch;
      const { tail } = fragment;
      if (!tail) continue;
      const size = at(placeOf(tail), () => this.sizeOf(tail, fragment, stretch, allNear));
      if (size !== fragment.tailSize) changed = tail;
      stretch += size - fragment.tailSize;
      fragment.tailSize = size;
    }
    return changed;
  }

  private sizeOf(tail: Tail, fragment: Fragment, stretch: number, allNear: boolean): number {
    if (tail.kind === 'align') return paddingAt(fragment.address + fragment.size, tail);
    if (tail.kind === 'branch') {
      tail.isNear ||= allNear || !this.reaches(tail, fragment, stretch);
      return (tail.isNear ? tail.near : tail.short).bytes.length;
    }
    // A count may be negative until the rest has settled.
    const count = this.assembly.constant(tail.count);
    const size = count < 0n ? 0 : repeatedSize(count, tail.pattern);
    checkLimit('outputBytes', size);
    return size;
  }

  private reaches(branch: Branch, fragment: Fragment, stretch: number): boolean {
    const value = this.assembly.evaluator.value(branch.target);
    if (value?.terms.length !== 1) return false;
    const { position, binding } = value.terms[0].symbol;
    const mayBeReplaced = binding === 'weak' || (binding === 'global' && value.modifier !== undefined);
    const [from, to] = [this.ranks.get(fragment), position && this.ranks.get(position.fragment)];
    if (!position || !from || !to || mayBeReplaced) return false;
    const start = fragment.address + fragment.size;
    let target = position.fragment.address + position.offset + Number(value.constant);
    if (to.index > from.index && stretch !== 0) {
      // A later label has yet to move in this pass. Padding on the way may absorb the growth.
      if (stretch < 0 || to.region === from.region) target += stretch;
      else if (target < start) return true;
    }
    const distance = target - (start + branch.short.bytes.length);
    return distance >= -128 && distance <= 127;
  }
}

function paddingAt(address: number, { boundary, most }: Extract<Tail, { kind: 'align' }>): number {
  const padding = (boundary - (address % boundary)) % boundary;
  return padding > most ? 0 : padding;
}

const placeOf = (tail: Tail) => (tail.kind === 'branch' ? tail.statement.place : tail.place);

/** Gives every fragment its address. */
export function layOut(assembly: Assembly, sections: SourceSection[]): void {
  const layouts = sections.map((section) => new SectionLayout(assembly, section));
  assembly.evaluator.laidOut = true;
  for (let pass = 1; ; pass++) {
    const changed = layouts.map((layout) => layout.relax(pass > PASSES_BEFORE_ALL_NEAR)).find(Boolean);
    if (!changed) break;
    if (pass === MOST_PASSES) throw errorAt(placeOf(changed), 'the size of this depends on itself, and never settles');
  }
  for (const { tail, tailSize } of sections.flatMap((section) => section.fragments)) {
    if (!tail) continue;
    at(placeOf(tail), () => {
      assembly.budget.spend('outputBytes', tailSize);
      if (tail.kind === 'repeat' && assembly.constant(tail.count) < 0n)
        throw new InputError('this would move backwards');
    });
  }
}
