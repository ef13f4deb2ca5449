/** The harness's warnings, where a path plainly earns one. They are no part of the claim. */
import type { SymbolicMachine } from '../../engines/symbolic/machine.ts';
import { extract } from '../../engines/symbolic/terms/slices.ts';
import { plus, subtract } from '../../engines/symbolic/terms/sums.ts';
import type { Term } from '../../engines/symbolic/terms/term.ts';
import { gprRegister, statusRegister } from '../../ir/registers.ts';
import { RSP } from '../../x86/registers.ts';
import type { Shared } from './call.ts';

const STACK_POINTER = gprRegister(RSP);
const UPPER_DIRTY = statusRegister('upperDirty');
const UNFENCED_STORE = statusRegister('unfencedStore');

export function remarkOnStackStore(
  { subject, remarks }: Shared,
  machine: SymbolicMachine,
  at: number,
  address: Term,
  size: number,
): void {
  const { abi, routine } = subject;
  const depth = subtract(extract(machine.get(STACK_POINTER), 0, abi.bits), extract(address, 0, abi.bits));
  if (depth.isConstant && BigInt.asIntN(abi.bits, depth.value) > abi.redZone) remarks.warn('below-red-zone', at);
  const isCall = routine.program.externalCalls.includes(at);
  if (isCall && extract(plus(address, size), 0, Math.log2(abi.callAlignment)).min > 0n)
    remarks.warn('misaligned-call', at);
}

export function remarkOnReturn({ remarks }: Shared, machine: SymbolicMachine, at: number): void {
  if (machine.get(UPPER_DIRTY).min > 0n) remarks.warn('missing-vzeroupper', at);
  const unfenced = machine.get(UNFENCED_STORE);
  if (unfenced.isConstant && unfenced.value > 0n) remarks.warn('unfenced-store', Number(unfenced.value));
}
