/** What a stand-in takes from its caller and may leave behind, as terms. Both kinds of proof use it. */
import type { SymbolicMachine } from '../../engines/symbolic/machine.ts';
import { ALL_REGISTERS, slotOf } from '../../engines/symbolic/registers.ts';
import { equalsZero } from '../../engines/symbolic/terms/comparisons.ts';
import { not } from '../../engines/symbolic/terms/logic.ts';
import { extract, resize } from '../../engines/symbolic/terms/slices.ts';
import { plus } from '../../engines/symbolic/terms/sums.ts';
import type { Term } from '../../engines/symbolic/terms/term.ts';
import { WIDTHS } from '../../engines/symbolic/values.ts';
import { argumentCount, type StandIn } from '../../harness/stand-ins/names.ts';
import type { Register } from '../../ir/nodes.ts';
import { flagRegister, gprRegister } from '../../ir/registers.ts';
import { type Abi, ownedStack, placesOf } from '../../x86/conventions.ts';
import { RSP } from '../../x86/registers.ts';

export interface CalleeFrame {
  /** The stack pointer, and how many bytes above it are the callee's. */
  pointer: Term;
  size: number;
  values: Term[];
  returnAddress: Term;
}

const wordIn = (machine: SymbolicMachine, index: number, { bits }: Abi): Term =>
  extract(machine.get(gprRegister(index)), 0, bits);

/** The call breaks the ABI if any of these holds. */
export function breachesIn(machine: SymbolicMachine, abi: Abi): Term[] {
  const lowBits = extract(plus(wordIn(machine, RSP, abi), abi.bits / 8), 0, Math.log2(abi.callAlignment));
  return [lowBits, machine.get(flagRegister('df'))].map((each) => not(equalsZero(each)));
}

export function frameOf(
  machine: SymbolicMachine,
  abi: Abi,
  does: StandIn['does'],
  load: (address: Term, size: number) => Term,
): CalleeFrame {
  const pointer = wordIn(machine, RSP, abi);
  const places = placesOf(abi, argumentCount(does));
  const values = places.map((place) =>
    'register' in place ? wordIn(machine, place.register, abi) : load(plus(pointer, place.offset), abi.bits / 8),
  );
  return { pointer, size: ownedStack(abi, places), values, returnAddress: load(pointer, abi.bits / 8) };
}

/** How many bits of a register a callee may change; 0 for none. */
function scratchBits(register: Register, { bits, preserved, preservedVectors }: Abi): number {
  switch (register.op) {
    case 'gpr':
      return register.index === RSP || register.index >= bits / 4 || preserved.includes(register.index) ? 0 : bits;
    case 'flag':
      return register.flag === 'df' ? 0 : 1;
    case 'vector':
      return register.part === 0 && preservedVectors.includes(register.index) ? 0 : 128;
    case 'mask':
      return 64;
    case 'status':
      return 0;
  }
}

/** What each register that a callee may change holds afterwards. */
export const leftInScratch = (abi: Abi, junk: (slot: number, width: number) => Term): [slot: number, value: Term][] =>
  ALL_REGISTERS.filter((register) => scratchBits(register, abi) > 0).map((register) => [
    slotOf(register),
    resize(junk(slotOf(register), scratchBits(register, abi)), WIDTHS[register.type]),
  ]);
