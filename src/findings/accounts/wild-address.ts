/** An access holds its address as a number, which drops the low bits of one beyond 2^53. */

import { gprOffset, STATE } from '../../engines/state.ts';
import type { Access } from '../../harness/memory/fence.ts';
import { isHuge } from '../../harness/memory/huge.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { traceCall } from '../../harness/trace.ts';
import { decode } from '../../x86/decode.ts';

/** Stepping is slow, so a longer call is not made again. */
const MOST_STEPS = 100_000;

/** Works it out from the registers as the faulting instruction found them. */
function exactAddress(
  subject: Subject,
  { call, instructions }: Observation,
  { at, address }: Access,
): bigint | undefined {
  if (isHuge(call) || instructions > MOST_STEPS) return undefined;
  let registers = new DataView(new ArrayBuffer(STATE.rflags));
  traceCall(subject, call, MOST_STEPS, (step) => {
    if (step.address === at) registers = new DataView(step.before.slice(0, STATE.rflags).buffer);
  });
  const register = (index?: number): bigint =>
    index === undefined ? 0n : registers.getBigInt64(gprOffset(index), true);
  return decode(subject.routine.program, at)
    .operands.filter((operand) => operand.kind === 'memory')
    .map(({ base, index, scale, displacement }) => register(base) + register(index) * BigInt(scale) + displacement)
    .map((sum) => BigInt.asIntN(64, sum))
    .find((each) => Number(each) === address);
}

export function wildAddressText(subject: Subject, seen: Observation, access: Access): string {
  const exact = Number.isSafeInteger(access.address) ? BigInt(access.address) : exactAddress(subject, seen, access);
  return exact === undefined ? 'an impossible address' : `0x${BigInt.asUintN(subject.abi.bits, exact).toString(16)}`;
}
