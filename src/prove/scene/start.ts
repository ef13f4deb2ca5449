/** The state on entry that the caller does not choose: a symbol for each register, flag and word of the stack. */
import { and, or } from '../../engines/symbolic/terms/logic.ts';
import { extract, resize } from '../../engines/symbolic/terms/slices.ts';
import { constant, symbol, type Term } from '../../engines/symbolic/terms/term.ts';
import type { Register, Status } from '../../ir/nodes.ts';
import { registerName } from '../../x86/conventions.ts';
import { ALIGNMENT_CHECK, type Bits, type Flag, RSP, SYSTEM_FLAGS, X87_CONTROL } from '../../x86/registers.ts';

const SETTING = 'set ';

/** A symbol that `run --set` can give a value to, under this name. `serial` tells several apart. */
export const setting = (name: string, width: number, position?: number, serial = 0): Term =>
  symbol({ name: `${SETTING}${name} ${serial}`, width, position });

export const settingName = ({ unknown }: Term): string | undefined =>
  unknown?.name.startsWith(SETTING) ? unknown.name.split(' ')[1] : undefined;

export const stackWordName = (offset: number, bits: Bits): string =>
  `${registerName(RSP, bits)}${offset < 0 ? '' : '+'}${offset}`;

export const undefinedFlag = (flag: Flag, serial: number): Term => setting(`undefined-${flag}`, 1, undefined, serial);

/** `run` cannot set these, and starts with them clear. */
export const SYSTEM_FLAGS_ON_ENTRY: Term = symbol({
  name: 'system flags',
  width: 32,
  known: BigInt(~(SYSTEM_FLAGS & ~ALIGNMENT_CHECK) >>> 0),
  bits: 0n,
});

const STATUS: Record<Status, Term> = {
  upperDirty: constant(0, 32),
  unfencedStore: constant(0, 64),
  mxcsr: resize(setting('mxcsr', 16), 32),
  x87Control: or(
    and(resize(setting('fpcw', 16), 32), constant(X87_CONTROL.settable, 32)),
    constant(X87_CONTROL.initial & ~X87_CONTROL.settable, 32),
  ),
  x87InUse: constant(0, 32),
  systemFlags: SYSTEM_FLAGS_ON_ENTRY,
};

function junkIn(register: Register, bits: Bits): Term {
  switch (register.op) {
    case 'gpr':
      return resize(setting(registerName(register.index, bits), bits), 64);
    case 'flag':
      return resize(register.flag === 'df' ? constant(0, 1) : setting(register.flag, 1), 32);
    case 'mask':
      return setting(`k${register.index}`, 64);
    case 'vector':
      return extract(setting(`zmm${register.index}`, 512), 128 * register.part, 128);
    case 'status':
      return STATUS[register.name];
  }
}

const known: Record<Bits, WeakMap<Register, Term>> = { 32: new WeakMap(), 64: new WeakMap() };

export function initialValue(register: Register, bits: Bits): Term {
  const value = known[bits].get(register) ?? junkIn(register, bits);
  known[bits].set(register, value);
  return value;
}
