/** The C that makes the call from the same registers as the emulator did, and that tests what comes back. */

import { gprOffset, maskOffset, registerOffset, STATE, vectorOffset } from '../../engines/state.ts';
import type { Observation } from '../../harness/observe.ts';
import { type Kept, keptUnder } from '../../harness/rules/kept.ts';
import { resultSize } from '../../harness/rules/result.ts';
import type { Subject } from '../../harness/subject.ts';
import { registerName } from '../../x86/conventions.ts';
import { flagMask, MXCSR, RAX, RDX, RSP, STATUS_FLAGS, X87_CONTROL } from '../../x86/registers.ts';
import { cBytes, cComment, cNumber } from '../c-text.ts';
import { onHostStack, type Start } from './start.ts';

const VECTOR_LOADS: Record<number, [prefix: string, move: string]> = {
  16: ['xmm', 'movups'],
  32: ['ymm', 'vmovups'],
  64: ['zmm', 'vmovups'],
};

const bytesAt = ({ registers }: Start, offset: number, size: number): Uint8Array =>
  new Uint8Array(registers.buffer, offset, size);
const gprOf = ({ registers }: Start, index: number): bigint => registers.getBigUint64(gprOffset(index), true);

/** Sets the vector and mask registers that the routine names, and those that it must preserve. */
export function vectorStatements({ abi }: Subject, start: Start): string[] {
  const sizes = new Map(abi.preservedVectors.map((index) => [index, 16]));
  const masks = new Set<number>();
  for (const { operands, mask, mnemonic } of start.executed) {
    if (mask > 0) masks.add(mask);
    // Without a VEX prefix, these take their selector from xmm0 and do not name it.
    if (/^p?blendv/.test(mnemonic) && !sizes.has(0)) sizes.set(0, 16);
    for (const each of operands) {
      if (each.kind === 'mask') masks.add(each.index);
      if (each.kind === 'vector') sizes.set(each.index, Math.max(each.size, sizes.get(each.index) ?? 0));
    }
  }
  const load = (move: string, name: string, bytes: Uint8Array) =>
    `LOAD("${move}", "${name}", ${cBytes(bytes, '       ')});`;
  return [
    ...[...sizes]
      .sort(([a], [b]) => a - b)
      .map(([index, size]) => {
        const [prefix, move] = VECTOR_LOADS[size];
        return load(index < 16 ? move : 'vmovups', prefix + index, bytesAt(start, vectorOffset(index), size));
      }),
    ...[...masks].map((index) => load('kmovq', `k${index}`, bytesAt(start, maskOffset(index), 8))),
  ];
}

/** Sets the control registers that differ from those that a process starts with. */
export const controlStatements = ({ registers }: Start): string[] =>
  [
    { load: 'ldmxcsr', value: registers.getUint32(STATE.mxcsr, true), usual: MXCSR.initial },
    { load: 'fldcw', value: registers.getUint32(STATE.x87Control, true), usual: X87_CONTROL.initial },
  ]
    .filter(({ value, usual }) => value !== usual)
    .map(({ load, value }) => `__asm__ volatile("${load} %0" : : "m"((uint32_t){${cNumber(value)}}));`);

export const LOAD_C =
  '#define LOAD(move, name, bytes) __asm__ volatile(move " (%0), %%" name : : "r"(bytes) : "memory")';

/** The registers that are pushed after the return, lowest address first, as the fields of `struct returned`. */
function keptGprs({ abi, returns }: Subject): { field: string; index: number }[] {
  const preserved = abi.preserved.map((index) => ({ field: registerName(index, abi.bits), index }));
  const high = resultSize(returns, abi) > abi.bits / 8 ? [{ field: 'high', index: RDX }] : [];
  return [{ field: 'result', index: abi.result ?? RAX }, ...high, ...preserved];
}

export function returnedStruct(subject: Subject): string {
  const vectors = subject.abi.preservedVectors.map((index) => `xmm${index}[16]`);
  const words = [...keptGprs(subject).map(({ field }) => field), 'flags'];
  const fields = [...(vectors.length > 0 ? [`byte ${vectors.join(', ')};`] : []), `uintptr_t ${words.join(', ')};`];
  return `/* What main pushes once the routine has returned. */\nstruct returned {\n  ${fields.join('\n  ')}\n};`;
}

/** One `__asm__` statement. It ends by calling `judge`, which exits, so nothing of the C program's own is restored. */
export function callStatement(subject: Subject, { stack: { entry, ceiling } }: Observation, start: Start): string[] {
  const { abi, places, contract } = subject;
  const word = abi.bits / 8;
  const name = (index: number) => `%${registerName(index, abi.bits)}`;
  const [ax, sp] = [name(RAX), name(RSP)];
  const line = (code: string, comment?: string) =>
    comment ? `${`  "${code}\\n"`.padEnd(42)}${cComment(comment)}` : `  "${code}\\n"`;
  const argumentWhere = (test: (place: Record<string, number>) => boolean) =>
    contract.parameters[places.findIndex(test)]?.name;

  const stack = new DataView(start.stack.bytes.buffer);
  const pushes: string[] = [];
  for (let at = ceiling - word; at > entry; at -= word) {
    const index = at - start.stack.address;
    const value = word === 8 ? stack.getBigUint64(index, true) : stack.getUint32(index, true);
    pushes.push(
      line(
        `mov $${cNumber(value)}, ${ax}; push ${ax}`,
        argumentWhere(({ offset }) => offset === at - entry),
      ),
    );
  }
  const gprs = [...Array(abi.bits === 64 ? 16 : 8).keys()].filter((index) => index !== RSP);
  const flags = start.registers.getUint32(STATE.rflags, true) & STATUS_FLAGS;
  const saves = keptGprs(subject).map(({ index }) => `push ${name(index)}`);
  return [
    '__asm__ volatile(',
    line(`mov $${cNumber(onHostStack(ceiling))}, ${sp}`, 'a stack of its own'),
    ...pushes,
    line(`push $${cNumber(flags)}; popf`),
    ...gprs.map((index) =>
      line(
        `mov $${cNumber(gprOf(start, index))}, ${name(index)}`,
        argumentWhere(({ register }) => register === index),
      ),
    ),
    '  "call " ROUTINE "\\n"',
    line('pushf; push $0; popf'),
    line(saves.toReversed().join('; ')),
    ...abi.preservedVectors.toReversed().map((index) => line(`sub $16, ${sp}; movups %xmm${index}, (${sp})`)),
    line(
      abi.bits === 64 ? 'mov %rsp, %rdi; and $-16, %rsp' : 'mov %esp, %eax; and $-16, %esp; sub $12, %esp; push %eax',
    ),
    '  "call fencepost_judge");',
  ];
}

/** Where `judge` finds each status register. */
const STATUS_C: Record<string, string> = {
  mxcsr: 'mxcsr',
  x87Control: '(x87[0] & 0xffff)',
  x87InUse: '((x87[2] & 0xffff) != 0xffff)',
  systemFlags: 'state->flags',
};

function hasChanged({ register, name, bits }: Kept, start: Start): string {
  if (register.op === 'flag') return `state->flags & ${cNumber(flagMask(register.flag))}`;
  const offset = registerOffset(register);
  if (register.op === 'vector') return `differs(state->${name}, ${cBytes(bytesAt(start, offset, 16))}, 16)`;
  if (register.op !== 'status') return `state->${name} != ${cNumber(gprOf(start, register.index))}`;
  const [now, before] = [STATUS_C[register.name], start.registers.getUint32(offset, true)];
  return bits ? `(${now} & ${cNumber(bits)}) != ${cNumber(before & bits)}` : `${now} != ${cNumber(before)}`;
}

/** Statements that test `state` against what the caller relies on. */
export const preservationStatements = ({ abi }: Subject, start: Start): string[] =>
  keptUnder(abi).map((part) => `if (${hasChanged(part, start)}) wrong("${part.name} is not preserved");`);
