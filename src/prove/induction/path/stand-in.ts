/** What a stand-in does to the registers and the stack, around the work of its function. */

import { ALL_REGISTERS, slotOf } from '../../../engines/symbolic/registers.ts';
import { equalsZero } from '../../../engines/symbolic/terms/comparisons.ts';
import { extract, resize } from '../../../engines/symbolic/terms/slices.ts';
import { plus } from '../../../engines/symbolic/terms/sums.ts';
import type { Term } from '../../../engines/symbolic/terms/term.ts';
import type { StandIn } from '../../../harness/stand-ins/names.ts';
import { systemAbiOf } from '../../../harness/subject.ts';
import { flagRegister, gprRegister } from '../../../ir/registers.ts';
import { ownedStack, placesOf } from '../../../x86/conventions.ts';
import { RAX, RSP } from '../../../x86/registers.ts';
import { scratchBits, WIDTHS } from '../../stand-ins/stand-ins.ts';
import { Mistake, Snag } from './endings.ts';
import { cleared } from './frame.ts';
import { LibraryCall } from './library.ts';
import type { Path } from './path.ts';
import { passingData, passingNumber } from './symbols.ts';

/** Gives the address that it returns to. `serial` tells this call's unknown values from any others. */
export function serve(path: Path, { name, does, note }: StandIn, serial: number): Term {
  const { machine, knowledge } = path;
  const { calls, statics } = path.setting;
  if (typeof does === 'string') throw new Snag(`induction cannot follow a call of ${name}`);
  const abi = systemAbiOf(calls.subject.routine);
  const wordSize = abi.bits / 8;
  const register = (index: number): Term => extract(machine.get(gprRegister(index)), 0, abi.bits);
  const pointer = register(RSP);
  const breaches = [extract(plus(pointer, wordSize), 0, Math.log2(abi.callAlignment)), machine.get(flagRegister('df'))];
  if (!breaches.every((each) => path.holds(equalsZero(each))))
    throw new Mistake(`its call of ${name} may break the ABI`);
  const places = placesOf(abi, does.parameters.length);
  const values = places.map((place) =>
    'register' in place ? register(place.register) : path.load(plus(pointer, place.offset), wordSize),
  );
  const returnAddress = path.load(pointer, wordSize);
  const frameEnd = (path.stackOffset(pointer) as number) + ownedStack(abi, places);
  if (frameEnd > ownedStack(calls.subject.abi, calls.subject.places))
    throw new Snag(`the arguments of ${name} lie in the caller's frame`);
  const result = new LibraryCall(path, does, values).make();
  statics.remarks.note(note);
  path.frame = cleared(path.frame, Number.NEGATIVE_INFINITY, frameEnd);
  for (const each of ALL_REGISTERS) {
    const width = scratchBits(each, abi);
    const junk = (): Term => passingData({ name: `left by call ${serial} in ${slotOf(each)}`, width });
    if (width > 0) machine.write(slotOf(each), resize(junk(), WIDTHS[each.type]));
  }
  machine.write(RSP, resize(plus(pointer, wordSize), 64));
  if (result) {
    const value = passingNumber(`result of call ${serial}`, abi.bits);
    const weight = result.buffer === undefined ? undefined : path.weights.get(calls.addresses[result.buffer]);
    knowledge.congruent.set(value, result.value);
    path.weights = new Map(path.weights).set(value, weight ?? 0n);
    machine.write(RAX, resize(value, 64));
  }
  return returnAddress;
}
