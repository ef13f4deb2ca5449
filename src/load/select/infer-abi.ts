import { inputsUsed } from '../../flow/explore.ts';
import type { Program } from '../../objects/program.ts';
import { ABIS, type AbiName, itemsOf, type PrivateConvention, registerName } from '../../x86/conventions.ts';

/** What is known of a routine besides its code. */
interface Clues {
  symbol?: string;
  /** The ABI that its file's format implies. */
  declared?: AbiName;
  convention?: PrivateConvention;
}

/** Firmware takes its arguments in Windows' registers, but in an order of its own. */
function reordersWin64(list: string): boolean {
  const items = itemsOf(list);
  const usual = ABIS.win64.arguments.slice(0, items.length);
  return usual.every((index) => items.includes(registerName(index, 64)));
}

/** Windows' compilers write `@f@4` for fastcall, and `f@@4` for vectorcall, which passes integers in the same way. */
const FASTCALL = /^@\w+@\d+$|^\w+@@\d+$/;
const FASTCALL_PLACES = 'ecx,edx,stack,stack,stack,stack';

export interface Inference {
  abi: AbiName;
  note: string;
  /** Where the arguments are, if the ABI does not tell. */
  arguments?: string;
}

/** A `ret 4` is no clue to stdcall, since in a routine that C calls it is a fault. */
export function inferAbi(program: Program, entry: number, clues: Clues = {}): Inference {
  const { symbol = '', declared, convention } = clues;
  const conclude = (abi: AbiName, why: string) => ({
    abi,
    note: `Taken to follow ${abi}, since ${why}; --abi overrides.`,
  });
  if (program.bits === 32) {
    if (FASTCALL.test(symbol)) {
      const note = 'Taken to follow fastcall, since its name is decorated as Windows does for that; --abi overrides.';
      return { abi: 'stdcall', arguments: FASTCALL_PLACES, note };
    }
    return /^_\w+@\d+$/.test(symbol)
      ? conclude('stdcall', 'its name is decorated as Windows does for that')
      : { abi: 'cdecl', note: 'Taken to follow cdecl, since it is 32-bit code.' };
  }
  if (declared) return conclude(declared, 'its file is built for that');
  if (convention?.arguments !== undefined) {
    return reordersWin64(convention.arguments)
      ? conclude('win64', "--arguments names Windows' argument registers")
      : conclude('sysv64', 'nothing points to win64');
  }
  const used = new Set<string>();
  for (const name of inputsUsed(program, entry)) {
    if (name === 'rdi') return conclude('sysv64', 'it uses an argument in rdi');
    used.add(name);
  }
  if (used.has('rsi')) return conclude('sysv64', 'it uses an argument in rsi');
  const windows = ABIS.win64.arguments.filter((index) => used.has(registerName(index, 64))).length;
  const others = [...used].filter((name) => /^r\w+$/.test(name)).length - windows;
  if (used.has('rcx') && windows >= others)
    return conclude('win64', 'it uses an argument in rcx, and none in rdi or rsi');
  return conclude('sysv64', 'nothing points to win64');
}
