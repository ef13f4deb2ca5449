/** What a stand-in does to the registers and the stack, around the work of its function. */

import type { Contract } from '../../../contracts/contract.ts';
import { resize } from '../../../engines/symbolic/terms/slices.ts';
import { plus } from '../../../engines/symbolic/terms/sums.ts';
import { symbol, type Term } from '../../../engines/symbolic/terms/term.ts';
import type { StandIn } from '../../../harness/stand-ins/names.ts';
import { systemAbiOf } from '../../../harness/subject.ts';
import { ownedStack } from '../../../x86/conventions.ts';
import { RAX, RSP } from '../../../x86/registers.ts';
import { breachesIn, frameOf, leftInScratch } from '../../stand-ins/frame.ts';
import { fixed, minus } from '../linear/form.ts';
import { Mistake, Snag } from './endings.ts';
import { cleared } from './frame.ts';
import { LibraryCall } from './library.ts';
import { unsigned } from './numbers.ts';
import type { Path } from './path.ts';
import { errnoAddress, passingData, passingNumber } from './symbols.ts';

const IS_GIVEN = symbol({ name: 'the block is given', width: 1 });
/** A routine that asks for far more than it needs may always get NULL, and must not pass for that. */
const MOST_SPARE = 1 << 16;

/** Only the block that the function is to return. */
function allocate(path: Path, asked: Term): Term {
  const { knowledge } = path;
  const { shape, addresses, inputs } = path.setting.calls;
  if (!shape.writes || shape.writes.buffer in shape.buffers || path.allocation)
    throw new Snag('induction cannot follow a block from malloc that is not the result');
  const spare = minus(unsigned(knowledge, asked), path.setting.calls.bytes(shape.writes.end, knowledge.parameters));
  if (!knowledge.isAtLeastZero(spare)) throw new Mistake('the block may be too small');
  if (!knowledge.isAtMost(spare, fixed(MOST_SPARE))) throw new Snag('the block may be far larger than is needed');
  path.allocation = path.holds(IS_GIVEN) ? 'given' : 'refused';
  return path.allocation === 'given' ? addresses[shape.writes.buffer] : inputs.size(0);
}

function follow(path: Path, contract: Contract, values: Term[], serial: number): Term | undefined {
  const { addresses, inputs } = path.setting.calls;
  const result = new LibraryCall(path, contract, values).make();
  if (!result) return undefined;
  const value = passingNumber(`result of call ${serial}`, inputs.bits);
  const weight = result.buffer === undefined ? undefined : path.weights.get(addresses[result.buffer]);
  path.knowledge.congruent.set(value, result.value);
  path.weights = new Map(path.weights).set(value, weight ?? 0n);
  return value;
}

/** Gives the address that it returns to. `serial` tells this call's unknown values from any others. */
export function serve(path: Path, { name, does, note }: StandIn, serial: number): Term {
  const { machine } = path;
  const { calls, statics } = path.setting;
  if (typeof does === 'string' && does !== 'malloc' && does !== 'errno')
    throw new Snag(`induction cannot follow a call of ${name}`);
  const abi = systemAbiOf(calls.subject.routine);
  if (breachesIn(machine, abi).some((each) => path.holds(each)))
    throw new Mistake(`its call of ${name} may break the ABI`);
  const { pointer, values, returnAddress, size } = frameOf(machine, abi, does, (at, bytes) => path.load(at, bytes));
  const frameEnd = (path.stackOffset(pointer) as number) + size;
  if (frameEnd > ownedStack(calls.subject.abi, calls.subject.places))
    throw new Snag(`the arguments of ${name} lie in the caller's frame`);
  const result =
    does === 'errno'
      ? errnoAddress(abi.bits)
      : does === 'malloc'
        ? allocate(path, values[0])
        : follow(path, does, values, serial);
  statics.remarks.note(note);
  path.frame = cleared(path.frame, Number.NEGATIVE_INFINITY, frameEnd);
  const junk = (slot: number, width: number): Term => passingData({ name: `left by call ${serial} in ${slot}`, width });
  for (const [slot, value] of leftInScratch(abi, junk)) machine.write(slot, value);
  machine.write(RSP, resize(plus(pointer, abi.bits / 8), 64));
  if (result) machine.write(RAX, resize(result, 64));
  return returnAddress;
}
