/** `fxsave` and `fxrstor`, by which 32-bit dispatchers find out whether the system keeps the SSE registers. */

import type { Value } from '../../ir/nodes.ts';
import { statusRegister, vectorPart } from '../../ir/registers.ts';
import { i32, i64 } from '../../ir/values.ts';
import type { MemoryOperand } from '../../x86/instruction.ts';
import { MXCSR } from '../../x86/registers.ts';
import { misalignment } from '../bits.ts';
import type { Context } from '../context.ts';
import { all, type Meaning, type Specs } from '../spec.ts';
import { setMxcsr } from './processor.ts';

/** Where each part lies in the area. */
const AT = { mxcsr: 24, mxcsrMask: 28, vectors: 160 } as const;
/** The x87 unit's control word, status and tags as a call finds them. No other instruction here changes them. */
const X87_HEADER = 0x37f;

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
    if (offset !== AT.mxcsr) c.f.store(at(offset), 8, [i64.const(offset === 0 ? X87_HEADER : 0)]);
  }
  for (const index of vectorsOf(c)) c.f.store(at(AT.vectors + 16 * index), 16, [vectorPart(index, 0)]);
};

const restore: Meaning = (c) => {
  const at = areaOf(c);
  c.f.stopIf(i32.eqz(i64.eq(c.load(at(0), 8), i64.const(X87_HEADER))), 'unsupported');
  setMxcsr(c, c.load(at(AT.mxcsr), 4));
  for (const index of vectorsOf(c)) c.f.set(vectorPart(index, 0), c.f.load(at(AT.vectors + 16 * index), 16)[0]);
};

export const savedState: Specs = { ...all('fxsave fxsave64', save), ...all('fxrstor fxrstor64', restore) };
