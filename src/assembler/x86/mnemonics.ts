import { iced } from '../../x86/iced.ts';

/** Each condition's names, in the order of its encoding. The first is the one that iced uses. */
const CONDITIONS = 'o,no,b c nae,ae nb nc,e z,ne nz,be na,a nbe,s,ns,p pe,np po,l nge,ge nl,le ng,g nle'
  .split(',')
  .map((names) => names.split(' '));

export const CONDITION_CODES = new Map(CONDITIONS.flatMap((names, code) => names.map((name) => [name, code])));

export const conditionName = (code: number): string => CONDITIONS[code][0];

const ALIASES = new Map([
  ['sal', 'shl'],
  ['retn', 'ret'],
  ['loopz', 'loope'],
  ['loopnz', 'loopne'],
  ['xlat', 'xlatb'],
  ['fwait', 'wait'],
  ['ud2a', 'ud2'],
  ...['j', 'set', 'cmov'].flatMap((stem) =>
    CONDITIONS.flatMap(([usual, ...others]) => others.map((other): [string, string] => [stem + other, stem + usual])),
  ),
]);

/** Mnemonics that stand for another with a last operand: `cmpltps` is `cmpps …, 1`. */
export const IMPLIED_IMMEDIATES = new Map<string, { mnemonic: string; value: number }>();

const PREDICATES = `eq lt le unord neq nlt nle ord eq_uq nge ngt false neq_oq ge gt true eq_os lt_oq le_oq unord_s
  neq_us nlt_uq nle_uq ord_s eq_us nge_uq ngt_uq false_os neq_os ge_oq gt_oq true_us`.split(/\s+/);

for (const [value, predicate] of PREDICATES.entries()) {
  for (const stem of value < 8 ? ['cmp', 'vcmp'] : ['vcmp']) {
    for (const type of ['ps', 'pd', 'ss', 'sd']) {
      IMPLIED_IMMEDIATES.set(stem + predicate + type, { mnemonic: stem + type, value });
    }
  }
}

for (const [value, halves] of [
  [0x00, 'lqlq'],
  [0x01, 'hqlq'],
  [0x10, 'lqhq'],
  [0x11, 'hqhq'],
] as const) {
  for (const stem of ['pclmul', 'vpclmul'])
    IMPLIED_IMMEDIATES.set(`${stem}${halves}dq`, { mnemonic: `${stem}qdq`, value });
}

export const PREFIXES = new Map([
  ['lock', 0xf0],
  ['rep', 0xf3],
  ['repe', 0xf3],
  ['repz', 0xf3],
  ['repne', 0xf2],
  ['repnz', 0xf2],
  ['bnd', 0xf2],
  ['xacquire', 0xf2],
  ['xrelease', 0xf3],
  ['notrack', 0x3e],
  ['data16', 0x66],
  ['addr32', 0x67],
  ['rex64', 0x48],
  ['es', 0x26],
  ['cs', 0x2e],
  ['ss', 0x36],
  ['ds', 0x3e],
  ['fs', 0x64],
  ['gs', 0x65],
]);

export const SHIFTS = new Set(['shl', 'shr', 'sar', 'rol', 'ror', 'rcl', 'rcr']);

/** These work on a whole stack slot or address, unless told otherwise. */
export const WORD_SIZED = new Set(['push', 'pop', 'call', 'jmp', 'ret', 'leave', 'enter']);

/** The first opcode of each string instruction; the next one is its wider form. */
export const STRING_OPCODES = new Map([
  ['movs', 0xa4],
  ['cmps', 0xa6],
  ['stos', 0xaa],
  ['lods', 0xac],
  ['scas', 0xae],
]);

const NOT_INSTRUCTIONS = /^(invalid|d[bwdq]|zero_bytes|reservednop|\d+)$/;

let known: Set<string> | undefined;

/** Every mnemonic in Intel's spelling. */
export function knownMnemonics(): ReadonlySet<string> {
  known ??= new Set([
    ...Object.keys(iced().Mnemonic)
      .map((name) => name.toLowerCase())
      .filter((name) => !NOT_INSTRUCTIONS.test(name)),
    ...ALIASES.keys(),
    ...IMPLIED_IMMEDIATES.keys(),
    ...STRING_OPCODES.keys(),
    'movabs',
    'pushfw',
    'popfw',
  ]);
  return known;
}

export const usualName = (mnemonic: string): string => ALIASES.get(mnemonic) ?? mnemonic;

const COMMON = 'mov cmp add sub xor and test inc dec jmp ret push pop lea movzx movsb stosb scasb'.split(' ');

/** The common ones come first, and so win a tie between near misses. */
export const mnemonicSuggestions = (): string[] => [...COMMON, ...knownMnemonics(), ...PREFIXES.keys()];
