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
