import type { Instruction } from '../instruction.ts';

/** A pattern for whole mnemonics, from patterns that white space separates. */
const anyOf = (patterns: string): RegExp => new RegExp(`^(${patterns.trim().split(/\s+/).join('|')})$`);

const CONDITION = '(n?[eops]|[abgl]e?)';

const INTEGER = anyOf(`
  mov movzx movsxd? movnti movbe lea xchg xadd cmpxchg(8b|16b)? bswap xlatb cmov${CONDITION} set${CONDITION}
  cbw cwde? cdqe? cqo push(ad|f[dq]?)? pop(ad|f[dq]?)? enter leave [ls]ahf
  ad[dc] ad[co]x sub sbb cmp inc dec neg not and x?or test i?mul i?div aa[adms] da[as]
  s[ah][lr] sh[lr]d r[oc][lr] bs[fr] bt[crs]? [lt]zcnt popcnt crc32
  andn bextr bls(i|r|msk) bzhi mulx pdep pext rorx s(ar|hl|hr)x
  jmp j${CONDITION} j[er]?cxz loop(n?e)? call ret cl[cd] st[cd] cmc
  movs stos lods scas cmps nop pause endbr(32|64) [lms]fence prefetch(t[012]|nta|w)?
`);

/** MMX and SSE to SSE4.2. */
const VECTOR = anyOf(`
  mov[dq] movdq[au] mov[au]p[sd] mov[hl]p[sd] mov(hl|lh)ps movs[sd] movddup movs[hl]dup movmskp[sd]
  movnt(q|dqa?|p[sd]) movq2dq movdq2q lddqu emms
  p(add|sub)([bwdq]|u?s[bw]) ph(add|sub)(w|d|sw) pmul(l[wd]|hu?w|hrsw|u?dq) pmadd(wd|ubsw) pavg[bw] m?psadbw
  p(min|max)[su][bwd] phminposuw p(abs|sign)[bwd] pcmp(eq|gt)[bwdq] pcmp[ei]str[im] ptest pmovmskb
  p(andn?|x?or) (andn?|x?or)p[sd] ps[lr]l([wdq]|dq) psra[wd] palignr pshuf([bwd]|[hl]w) shufp[sd]
  punpck[hl](bw|wd|dq|qdq) unpck[hl]p[sd] pack[su]s(wb|dw) pmov[sz]x(b[wdq]|w[dq]|dq)
  pblend(w|vb) blendv?p[sd] p(insr|extr)[bwdq] (insert|extract)ps pclmulqdq aes(enc|dec)(last)? aesimc aeskeygenassist
  (add|sub|mul|div|sqrt|min|max|cmp|round)[ps][sd] u?comis[sd] cvtt?[a-z]{2}2[a-z]{2} h(add|sub)p[sd] addsubp[sd] dpp[sd] ldmxcsr
`);

const X87 = anyOf(`
  fi?ld fi?stp? fisttp fld[1z] fxch ffree fcmov(n?(b|e|be|u)) f(inc|dec)stp fnop wait fninit fldcw fnstcw fnstsw fnclex
  fi?(add|subr?|mul|divr?)p? fabs fchs fsqrt frndint fu?com(p|pp|ip?)? ficomp? ftst fxam
`);

/** Whether the Unicorn engine runs this instruction, rather than declining it or stopping at it. */
export function unicornMayRun(instruction: Instruction): boolean {
  const { mnemonic, operands, flow, privileged } = instruction;
  if (privileged || flow === 'trap') return false;
  if (VECTOR.test(mnemonic) || X87.test(mnemonic)) return true;
  return INTEGER.test(mnemonic) && (mnemonic === 'nop' || operands.every(({ kind }) => kind !== 'other'));
}
