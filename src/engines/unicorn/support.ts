/** What Unicorn may run. The tests hold these forms against the host CPU, and whatever strays there is left out. */
import { hasMeaning } from '../../semantics/table.ts';
import type { Instruction, Operand } from '../../x86/instruction.ts';

/** A pattern for whole mnemonics, from patterns that white space separates. */
const anyOf = (patterns: string): RegExp => new RegExp(`^(${patterns.trim().split(/\s+/).join('|')})$`);

const CONDITION = '(n?[eops]|[abgl]e?)';

/** Without bextr, blsi, bzhi, pdep and pext, which Unicorn miscomputes. */
const INTEGER = anyOf(`
  mov movzx movsxd? movnti movbe lea xchg xadd cmpxchg(8b)? bswap xlatb cmov${CONDITION} set${CONDITION}
  cbw cwde? cdqe? cqo push(ad|f[dq]?)? pop(ad|f[dq]?)? enter leave [ls]ahf
  ad[dc] ad[co]x sub sbb cmp inc dec neg not and x?or test i?mul i?div
  s[ah][lr] sh[lr]d r[oc][lr] bs[fr] bt[crs]? [lt]zcnt popcnt crc32 andn bls(r|msk) mulx rorx s(ar|hl|hr)x
  jmp j${CONDITION} j[er]?cxz loop(n?e)? call ret cl[cd] st[cd] cmc
  movs stos lods scas cmps nop endbr(32|64) [lms]fence prefetch(t[012]|nta|w)?
`);

const DECIMAL = anyOf('aa[adms] da[as]');

/**
 * MMX and SSE to SSE4.2. Without floating-point arithmetic, where Unicorn picks the wrong NaN, and without pcmpestri
 * and pcmpestrm, where a length of -2^31 crashes the whole process. It rejects AVX, or runs it with a source ignored.
 */
const VECTOR = anyOf(`
  mov[dq] movdq[au] mov[au]p[sd] mov[hl]p[sd] mov(hl|lh)ps movs[sd] movddup movs[hl]dup movmskp[sd]
  movnt(q|dqa?|p[sd]) movq2dq movdq2q lddqu emms
  p(add|sub)([bwdq]|u?s[bw]) ph(add|sub)(w|d|sw) pmul(l[wd]|hu?w|hrsw|u?dq) pmadd(wd|ubsw) pavg[bw] m?psadbw
  p(min|max)[su][bwd] phminposuw p(abs|sign)[bwd] pcmp(eq|gt)[bwdq] pcmpistr[im] ptest pmovmskb
  p(andn?|x?or) (andn?|x?or)p[sd] ps[lr]l([wdq]|dq) psra[wd] palignr pshuf([bwd]|[hl]w) shufp[sd]
  punpck[hl](bw|wd|dq|qdq) unpck[hl]p[sd] pack[su]s(wb|dw) pmov[sz]x(b[wdq]|w[dq]|dq)
  pblend(w|vb) blendv?p[sd] p(insr|extr)[bwdq] (insert|extract)ps aes(enc|dec)(last)? aesimc aeskeygenassist
  (min|max|cmp)[ps][sd] u?comis[sd] cvtsi2s[sd] cvtt?s[sd]2si cvtdq2ps cvtt?ps2dq
`);

const X87 = anyOf(`
  fi?ld fi?stp? fisttp fld[1z] fxch ffree fcmov(n?(b|e|be|u)) f(inc|dec)stp fnop wait fninit fldcw fnstcw fnstsw fnclex
  fi?(add|subr?|mul|divr?)p? fabs fchs fsqrt frndint fu?com(p|pp|ip?)? ficomp? ftst fxam
`);

const EQUAL_ORDERED = 0b1100n;

const isSameRegister = (a: Operand, b: Operand): boolean =>
  a.kind === 'vector' && b.kind === 'vector' && a.index === b.index;

/** The forms that Unicorn gets wrong, of instructions that it otherwise runs well. */
function isMiscomputed({ mnemonic, operands }: Instruction): boolean {
  const [first] = operands;
  const last = operands.at(-1);
  const immediate = last?.kind === 'immediate' ? last.value : undefined;
  // The hook on the store spoils the flags.
  if (/^s[ah][lr]$/.test(mnemonic)) return first.kind === 'memory' && immediate === undefined;
  if (/^sh[lr]d$/.test(mnemonic)) return first.size === 2 || first.kind === 'memory';
  // It clears the top of rax.
  if (mnemonic === 'cmpxchg') return first.size === 4;
  // It overwrites lanes that it has yet to read.
  if (/^ph(add|sub)/.test(mnemonic)) return first.kind === 'other' || isSameRegister(first, operands[1]);
  // A real CPU makes a signalling NaN quiet, which spoils a copy through float or double.
  if (/^f(ld|stp?)$/.test(mnemonic)) return operands.some(({ kind, size }) => kind === 'memory' && size < 10);
  // Relative to rip, the address is one too low.
  if (mnemonic === 'rorx') return operands.some((each) => each.kind === 'memory' && each.base === undefined);
  // It moves the stack the wrong way.
  if (mnemonic === 'ret') return (immediate ?? 0n) >= 0x8000n;
  return mnemonic.startsWith('pcmpistr') && ((immediate ?? 0n) & EQUAL_ORDERED) === EQUAL_ORDERED;
}

/** Whether Unicorn runs any form of the instruction. */
export const unicornKnows = (mnemonic: string): boolean =>
  [INTEGER, DECIMAL, VECTOR, X87].some((family) => family.test(mnemonic));

/** Whether the Unicorn engine runs this instruction, rather than declining it or stopping at it. */
export function unicornMayRun(instruction: Instruction): boolean {
  const { mnemonic, flow, privileged } = instruction;
  if (privileged || flow === 'trap' || !unicornKnows(mnemonic) || isMiscomputed(instruction)) return false;
  // The integer forms that the built-in engine declines use segments, or differ between CPUs.
  return !INTEGER.test(mnemonic) || hasMeaning(instruction);
}
