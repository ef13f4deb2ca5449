import { iced } from '../x86/iced.ts';
import { type Definition, definitionAt, isCode, isShared, samePlace, sectionAtAddress, sectionOf } from './library.ts';
import type { ObjectFile, Relocation } from './object.ts';
import { relocationAt, type WalkStep, walk } from './walk.ts';

/** Follows a reference to its definition, which may be in another file. */
export type Lookup = (reference: Definition) => Definition | undefined;

/** Where a function's size is unknown, this many instructions are enough to see what it is about. */
const SAMPLE = 300;

/** Implementations that every CPU of the mode can run, best first. */
const BASELINE_NAMES = [/_(sse2|ia32)$/, /[_.](generic|default|baseline|c)$/, /_sse2_unaligned$/, /_(sse2|i\d86)/];

/** The code that a relocation points at. `bias` undoes the part of the addend that only measures from the place. */
function targetOf(object: ObjectFile, relocation: Relocation, bias: number, lookup: Lookup): Definition | undefined {
  const symbol = object.symbols[relocation.symbol];
  if (symbol.name !== '' || symbol.indirect) return lookup({ object, symbol });
  if (typeof symbol.section !== 'number') return undefined;
  const offset = symbol.value + relocation.addend + bias;
  const { loadOffset } = object.sections[symbol.section];
  return loadOffset === undefined
    ? definitionAt(object, symbol.section, offset)
    : atAddress(object, loadOffset + offset, lookup);
}

/** The code at an address in a shared object, or the code that a relocated pointer there leads to. */
function atAddress(object: ObjectFile, address: number, lookup: Lookup, mayFollow = false): Definition | undefined {
  const place = sectionAtAddress(object, address);
  if (!place) return undefined;
  const pointer = mayFollow ? relocationAt(object.sections[place.section], place.offset) : undefined;
  return pointer ? targetOf(object, pointer, 0, lookup) : definitionAt(object, place.section, place.offset);
}

/** The functions that an indirect function may stand for: the code whose address its resolver takes. */
export function implementationsOf(indirect: Definition, lookup: Lookup): Definition[] {
  const { object, symbol } = indirect;
  const section = sectionOf(indirect);
  if (!section || typeof symbol.section !== 'number') return [];
  const { FlowControl, Mnemonic, OpKind, Register } = iced();
  const [sectionIndex, base] = [symbol.section, section.loadOffset ?? 0];
  // 32-bit code finds its table by calling a thunk for the return address, and adding a constant.
  let afterCall: number | undefined;
  let table: number | undefined;

  const references = ({ instruction, offset, next, relocations }: WalkStep): (Definition | undefined)[] => {
    if (instruction.flowControl === FlowControl.Call) afterCall = next;
    if (instruction.flowControl !== FlowControl.Next) return [];
    if (relocations.length > 0) {
      return relocations.map((each) =>
        targetOf(object, each, each.kind === 'relative' ? next - each.offset : 0, lookup),
      );
    }
    const isLea = instruction.mnemonic === Mnemonic.Lea;
    if (instruction.isIpRelMemoryOperand) {
      const target = Number(BigInt.asIntN(64, instruction.ipRelMemoryAddress));
      if (isShared(object)) return [atAddress(object, base + target, lookup, !isLea)];
      return isLea ? [definitionAt(object, sectionIndex, target)] : [];
    }
    if (object.bits === 64 || !isShared(object)) return [];
    if (offset === afterCall && instruction.mnemonic === Mnemonic.Add && instruction.op1Kind === OpKind.Immediate32) {
      table ??= base + offset + (instruction.immediate32 | 0);
    }
    if (table === undefined || instruction.memoryDisplSize !== 4 || instruction.memoryBase === Register.ESP) return [];
    const address = table + Number(BigInt.asIntN(32, instruction.memoryDisplacement));
    return [atAddress(object, address, lookup, !isLea)];
  };

  const found: Definition[] = [];
  const seen = new Set<number>();
  for (const step of walk(section, object.bits, symbol.value, seen)) {
    for (const each of references(step)) {
      if (each && isCode(each) && !each.symbol.indirect && !found.some((other) => samePlace(other, each)))
        found.push(each);
    }
    if (seen.size >= SAMPLE) break;
  }
  return found;
}

/** For code with no telling name: how far beyond SSE2 its first instructions go. */
function extensionLevel(implementation: Definition): number {
  const { CpuidFeature, EncodingKind } = iced();
  const section = sectionOf(implementation);
  const later = [CpuidFeature.SSSE3, CpuidFeature.SSE4_1, CpuidFeature.SSE4_2];
  const seen = new Set<number>();
  let level = 0;
  for (const { instruction } of section
    ? walk(section, implementation.object.bits, implementation.symbol.value, seen)
    : []) {
    if (instruction.encoding !== EncodingKind.Legacy) return 2;
    if (instruction.cpuidFeatures().some((feature) => later.includes(feature))) level = 1;
    if (seen.size >= SAMPLE / 3) break;
  }
  return level;
}

/** The implementation that asks least of the CPU. */
export function baselineOf(implementations: Definition[]): Definition | undefined {
  for (const pattern of BASELINE_NAMES) {
    const named = implementations.find(({ symbol }) => pattern.test(symbol.name));
    if (named) return named;
  }
  const levels = implementations.map(extensionLevel);
  return implementations[levels.indexOf(Math.min(...levels))];
}
