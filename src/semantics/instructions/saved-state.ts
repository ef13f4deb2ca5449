/** `fxsave` and `fxrstor`, by which 32-bit dispatchers find out whether the system keeps the SSE registers. */

import type { Value } from '../../ir/nodes.ts';
import { statusRegister, vectorPart } from '../../ir/registers.ts';
import { i32, i64 } from '../../ir/values.ts';
import type { MemoryOperand } from '../../x86/instruction.ts';
import { MXCSR, X87_CONTROL } from '../../x86/registers.ts';
import { misalignment, nonZero } from '../bits.ts';
import type { Context } from '../context.ts';
import { all, type Meaning, type Specs } from '../spec.ts';
import { setMxcsr } from './processor.ts';

/** Where each part lies in the area. */
const AT = { mxcsr: 24, mxcsrMask: 28, vectors: 160 } as const;
/** The area starts with it. The x87 status and tags, which follow, stay zero: no instruction here changes them. */
const x87Control = statusRegister('x87Control');

/** Checks the area's alignment, and gives the address of any byte in it. */
function areaOf(c: Context): (offset: number) => Value {
  const address = c.addressOf(c.operands[0] as MemoryOperand);
  c.f.stopIf(misalignment(address, 16), 'misaligned');
  return (offset) => i64.add(address, i64.const(offset));
}

const vectorsOf = (c: Context): number[] => Array.from({ length: c.image.bits / 4 }, (_, index) => index);

const save: Meaning = (c) => {
  const at = areaOf(c);
  c.f.store(at(AT.mxcsr), 4, [i64.extend_u(statusRegister('mxcsr'))]);
  c.f.store(at(AT.mxcsrMask), 4, [i64.const(~MXCSR.reserved)]);
  for (let offset = 0; offset < AT.vectors; offset += 8) {
    if (offset !== AT.mxcsr) c.f.store(at(offset), 8, [offset === 0 ? i64.extend_u(x87Control) : i64.const(0)]);
  }
  for (const index of vectorsOf(c)) c.f.store(at(AT.vectors + 16 * index), 16, [vectorPart(index, 0)]);
};

const restore: Meaning = (c) => {
  const at = areaOf(c);
  const { initial, settable } = X87_CONTROL;
  const header = c.load(at(0), 8);
  c.f.stopIf(nonZero(i64.shr_u(header, i64.const(16))), 'unsupported');
  setMxcsr(c, c.load(at(AT.mxcsr), 4));
  c.f.set(x87Control, i32.or(i32.and(i32.wrap(header), i32.const(settable)), i32.const(initial & ~settable)));
  for (const index of vectorsOf(c)) c.f.set(vectorPart(index, 0), c.f.load(at(AT.vectors + 16 * index), 16)[0]);
};

export const savedState: Specs = { ...all('fxsave fxsave64', save), ...all('fxrstor fxrstor64', restore) };
