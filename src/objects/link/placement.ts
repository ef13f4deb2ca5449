/** Where an image can lie. */
import { InputError } from '../../errors.ts';
import { PAGE } from '../../x86/image.ts';
import { sectionOf } from '../library.ts';
import type { ObjectFile, Relocation, Section } from '../object.ts';
import type { Target } from './resolve.ts';

const [CALL, JUMP] = [0xe8, 0xe9];

/** Whether a 64-bit reference can be filled in only while the image lies at a low address. */
export function needsLowAddress({ kind, size, offset }: Relocation, section: Section, target: Target): boolean {
  if (size === 8) return false;
  // A call of a weak function that is missing is never made, so its distance does not matter.
  if (target.kind === 'number') return kind === 'relative' && ![CALL, JUMP].includes(section.bytes[offset - 1]);
  const isThreadLocal = target.kind === 'defined' && sectionOf(target.definition)?.kind === 'thread';
  return kind === 'absolute' && !isThreadLocal;
}

/** The first page of an executable that runs only where it was linked. Nothing else may be of that kind. */
export function fixedBase([first, ...others]: ObjectFile[]): number | undefined {
  const rival = others.find((each) => each.isFixed);
  if (rival) throw new InputError('an executable cannot be linked with other code', { file: rival.name });
  if (!first.isFixed) return undefined;
  const lowest = first.sections.reduce((least, { loadOffset = least }) => Math.min(least, loadOffset), Infinity);
  return Math.floor(lowest / PAGE) * PAGE;
}

/** The sizes of the operands that an instruction may need aligned. */
const VECTOR_SIZES = [16, 32, 64];

/** The offsets in a section that its object names or refers to, each with the room before the next. */
function labelsIn(section: Section, { sections, symbols }: ObjectFile): { offset: number; room: number }[] {
  const index = sections.indexOf(section);
  const offsets = new Set([0, ...symbols.filter((each) => each.section === index).map(({ value }) => value)]);
  for (const { relocations, kind: from } of sections) {
    for (const { symbol, addend, kind, size } of relocations) {
      const { section: target, value } = symbols[symbol];
      if (target === index) offsets.add(value + addend + (kind === 'relative' && from === 'code' ? size : 0));
    }
  }
  const sorted = [...offsets].filter((each) => each >= 0).sort((a, b) => a - b);
  return sorted.map((offset, at) => ({ offset, room: (sorted[at + 1] ?? section.bytes.length) - offset }));
}

/**
 * Where a section should start, as a remainder of its address. It gets the alignment that it declares, and of such
 * places the one at which fewest of its vectors are aligned by luck.
 */
export function unluckyPlace(section: Section, object: ObjectFile): { period: number; remainder: number } {
  const { alignment } = section;
  if (alignment >= PAGE) return { period: alignment, remainder: 0 };
  const sizes = VECTOR_SIZES.filter((size) => size > alignment);
  const period = Math.max(2 * alignment, ...sizes);
  const labels = sizes.length > 0 ? labelsIn(section, object) : [];
  // Room for a whole number of vectors is likelier to hold them.
  const luckAt = (start: number): number =>
    labels
      .flatMap(({ offset, room }) =>
        sizes.map((size) => (room < size || (start + offset) % size !== 0 ? 0 : room % size === 0 ? 4 : 1)),
      )
      .reduce((sum: number, each) => sum + each, 0);
  const [remainder] = Array.from({ length: period / alignment }, (_, index) => (index + 1) * alignment)
    .map((start) => [start % period, luckAt(start)])
    .reduce((best, each) => (each[1] < best[1] ? each : best));
  return { period, remainder };
}
