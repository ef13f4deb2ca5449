/** What the picker offers, and the call that each starts with. */
import type { Placement } from '../arguments/placement.ts';
import { typicalArguments } from '../arguments/typical.ts';
import type { Callee } from '../harness/subject.ts';
import type { CatalogueEntry } from '../load/catalogue/files.ts';
import type { Call, PageCode, PageState } from './state.ts';

export interface Example extends CatalogueEntry {
  source: string;
}

export const FIRST_EXAMPLE = 'pitfalls/strlen-unaligned';

/** A little longer than one vector. */
const TEXTS = { xmm: 'fence posts and rails', ymm: 'a long fence of many posts and two rails', wide: 'fence post' };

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
export function usualCall(callee: Callee, source: string): Call {
  const { name, wide } = callee.contract;
  const text = TEXTS[wide ? 'wide' : /ymm\d/i.test(source) ? 'ymm' : 'xmm'];
  return { function: name, values: typicalArguments(callee, { text }), placement: { guard: ['end-20'] } };
}

/** Only 32-bit code is given its ABI, so that whatever is pasted over the rest is inferred afresh. */
const codeOf = ({ source, abi }: Example): PageCode => (abi === 'cdecl' ? { source, abi } : { source });

export function stateOf(example: Example): PageState {
  const [values, placement = { guard: ['end-20'] }] = PITFALL_CALLS[example.routine] ?? [];
  return { code: codeOf(example), call: values && { function: example.function, values, placement } };
}

export const BLANK_SOURCE = `# Write or paste a routine here. Its name tells which function it is.
# Intel, AT&T and NASM syntax all work.

    .intel_syntax noprefix
    .globl   my_strlen
my_strlen:
    xor      eax, eax
    ret
`;
