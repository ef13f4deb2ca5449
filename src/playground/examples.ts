/** What the picker offers, and the call that each starts with. */
import type { Placement } from '../arguments/placement.ts';
import type { Contract } from '../contracts/contract.ts';
import type { CatalogueEntry } from '../load/catalogue/files.ts';
import type { Call, Code, PageState } from './state.ts';

export interface Example extends CatalogueEntry {
  source: string;
}

export const FIRST_EXAMPLE = 'pitfalls/strlen-unaligned';

/** Two texts that differ near their end, and are a little longer than one vector. */
const TEXTS = {
  xmm: ['fence posts and rails', 'fence posts and nails'],
  ymm: ['a long fence of many posts and two rails', 'a long fence of many posts and two nails'],
  wide: ['fence post'],
};

type Opening = [values: string[], placement?: Placement];

/** Calls that show a pitfall going wrong. The first example instead starts just short of that. */
const PITFALL_CALLS: Record<string, Opening> = {
  'pitfalls/memchr-zero-length': [['hex:', 'a', '0'], { guard: ['s=end'] }],
  'pitfalls/memcmp-little-endian': [['az......', 'ba......', '8']],
  'pitfalls/memmove-direction-flag': [['at:s+2', 'ABCDEFGHIJ', '8']],
  'pitfalls/memmove-forward-only': [['at:s+2', 'ABCDEFGHIJ', '8']],
  'pitfalls/mismatch-unrolled': [['fence', 'fence', '5'], { guard: ['a=end', 'b=end-20'] }],
  'pitfalls/strcmp-signed': [['café', 'cafe']],
  'pitfalls/strlen-bithack-unchecked': [['the little café by the gate']],
  'pitfalls/strlen-unaligned': [['hello, guard page!'], { guard: ['s=end-22'] }],
  'pitfalls/strnlen-pointer-overflow': [['hello', 'SIZE_MAX']],
};

/** A valid call of any standard function, with its buffers in sight of their guard pages. */
export function usualCall({ name, parameters, wide }: Contract, source: string): Call {
  const texts = [...TEXTS[wide ? 'wide' : /ymm\d/i.test(source) ? 'ymm' : 'xmm']];
  const { length } = texts[0];
  const values = parameters.map((parameter) => {
    if (parameter.type === 'output') return '_';
    if (parameter.type === 'char') return 'r';
    if (parameter.type === 'end') return `${parameter.of}+${length + 3}`;
    if (parameter.type === 'size') return parameter.below ? '5' : `${length}`;
    if (parameter.type === 'string') return parameter.set ? 'lir' : (texts.shift() as string);
    if (typeof parameter.size === 'number') return `fill:${parameter.size}:6162636465666768696a6b6c6d6e6f70`;
    return parameter.mostly === 0 ? `fill:${length}:00` : (texts.shift() as string);
  });
  return { function: name, values, placement: { guard: ['end-20'] } };
}

/** Only 32-bit code is given its ABI, so that whatever is pasted over the rest is inferred afresh. */
export const codeOf = ({ source, abi }: Example): Code => (abi === 'cdecl' ? { source, abi } : { source });

export function stateOf(example: Example): PageState {
  const [values, placement = { guard: ['end-20'] }] = PITFALL_CALLS[example.routine] ?? [];
  return { code: codeOf(example), call: values && { function: example.function, values, placement } };
}
