/** What the processor says of itself, its control register for SSE, and its caches. */

import type { Value } from '../../ir/nodes.ts';
import { statusRegister } from '../../ir/registers.ts';
import { i32, i64, select } from '../../ir/values.ts';
import { cpuidAnswers } from '../../x86/cpuid.ts';
import type { MemoryOperand } from '../../x86/instruction.ts';
import { PROCESSORS, type Processor } from '../../x86/levels.ts';
import { MXCSR, RAX, RBX, RCX, RDX } from '../../x86/registers.ts';
import { nonZero } from '../bits.ts';
import { type Context, gpr } from '../context.ts';
import { all, type Meaning, nothing, type Specs } from '../spec.ts';
import { withAvx } from '../vector-specs.ts';

const CACHE_LINE = 64;

const processorOf = (c: Context): Processor => PROCESSORS[c.image.cpu ?? 'x86-64-v4'];

const cpuid: Meaning = (c) => {
  const [eax, ecx] = [RAX, RCX].map((index) => c.read(gpr(index, 4)));
  const answers = cpuidAnswers(processorOf(c)).map(({ leaf, subleaf, registers }) => {
    const isLeaf = i64.eq(eax, i64.const(leaf));
    const isAsked = subleaf === undefined ? isLeaf : i32.and(isLeaf, i64.eq(ecx, i64.const(subleaf)));
    return { isAsked: c.keep(isAsked), registers };
  });
  for (const [place, index] of [RAX, RBX, RCX, RDX].entries()) {
    const value = answers.reduce(
      (otherwise, { isAsked, registers }) => select(isAsked, i64.const(registers[place]), otherwise),
      i64.const(0),
    );
    c.write(gpr(index, 4), value);
  }
};

const xgetbv: Meaning = (c) => {
  const register = c.read(gpr(RCX, 4));
  // Only some processors have register 1.
  c.f.stopIf(i64.eq(register, i64.const(1)), 'unsupported');
  c.f.stopIf(nonZero(register), 'reserved');
  c.write(gpr(RAX, 4), i64.const(processorOf(c).saved));
  c.write(gpr(RDX, 4), i64.const(0));
};

export function setMxcsr(c: Context, word: Value): void {
  const value = i32.wrap(word);
  c.f.stopIf(i32.and(value, i32.const(MXCSR.reserved)), 'reserved');
  c.f.set(statusRegister('mxcsr'), value);
}

const ldmxcsr: Meaning = (c) => setMxcsr(c, c.read(c.operands[0]));

/** It changes no byte, but faults as a load of the line would. */
const flush: Meaning = (c) => {
  c.f.load(i64.and(c.addressOf(c.operands[0] as MemoryOperand), i64.const(-CACHE_LINE)), CACHE_LINE);
};

export const processor: Specs = {
  cpuid,
  xgetbv,
  ...withAvx({ ldmxcsr, stmxcsr: (c) => c.write(c.operands[0], i64.extend_u(statusRegister('mxcsr'))) }),
  ...all('clflush clflushopt clwb', flush),
  ...all('cldemote prefetchwt1', nothing),
};
