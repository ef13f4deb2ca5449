/** The C that makes the call from the same registers as the emulator did, and that tests what comes back. */
import { gprOffset, maskOffset, STATE, vectorOffset } from '../../engines/state.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { registerName } from '../../x86/conventions.ts';
import { RAX, RSP, STATUS_FLAGS } from '../../x86/registers.ts';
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

export const LOAD_C =
  '#define LOAD(move, name, bytes) __asm__ volatile(move " (%0), %%" name : : "r"(bytes) : "memory")';

/** The registers that are pushed after the return, lowest address first, as the fields of `struct returned`. */
function keptGprs({ abi }: Subject): { field: string; index: number }[] {
  const preserved = abi.preserved.map((index) => ({ field: registerName(index, abi.bits), index }));
  return [{ field: 'result', index: abi.result ?? RAX }, ...preserved];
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

/** Statements that test `state` against what the caller relies on. */
export function preservationStatements(subject: Subject, start: Start): string[] {
  const { abi } = subject;
  const changed = (condition: string, name: string) => `if (${condition}) wrong("${name} is not preserved");`;
  return [
    ...abi.preserved.map((index) => {
      const name = registerName(index, abi.bits);
      return changed(`state->${name} != ${cNumber(gprOf(start, index))}`, name);
    }),
    ...abi.preservedVectors.map((index) =>
      changed(`differs(state->xmm${index}, ${cBytes(bytesAt(start, vectorOffset(index), 16))}, 16)`, `xmm${index}`),
    ),
  ];
}
