import { decode, isCode } from './decode.ts';
import type { Image } from './image.ts';
import type { Instruction } from './instruction.ts';

/** Where control can be seen to go next, taking every call to return. */
export function successors(instruction: Instruction): number[] {
  switch (instruction.flow) {
    case 'next':
    case 'indirect-call':
      return [instruction.next];
    case 'jump':
      return [instruction.target];
    case 'branch':
    case 'call':
      return [instruction.target, instruction.next];
    default:
      return [];
  }
}

/** The instructions that can be seen to follow from the entries, by address: at most `limit` of them. */
export function reachable(
  program: Image,
  entries: Iterable<number>,
  limit: number,
  follow: (instruction: Instruction) => number[] = successors,
): Map<number, Instruction> {
  const found = new Map<number, Instruction>();
  const pending = [...entries];
  while (pending.length > 0 && found.size < limit) {
    const address = pending.pop() as number;
    if (found.has(address) || !isCode(program, address)) continue;
    const instruction = decode(program, address);
    found.set(address, instruction);
    pending.push(...follow(instruction));
  }
  return found;
}
