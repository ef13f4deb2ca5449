import { iced } from '../x86/iced.ts';
import { resultsOf } from './indirect/follow.ts';
import type { Lookup } from './indirect/tables.ts';
import { isCodeAddress, isNull, type Value } from './indirect/values.ts';
import { type Definition, definitionAt, isCode, Places, sectionOf } from './library.ts';
import { walk } from './walk.ts';

/** Where a function's size is unknown, this many instructions are enough to see what it is about. */
const SAMPLE = 100;

/** Implementations that every CPU of the mode can run, best first. */
const BASELINE_NAMES = [/_(sse2|ia32)$/, /[_.](generic|default|baseline|c)$/, /_sse2_unaligned$/, /_(sse2|i\d86)/];

export interface Implementations {
  found: Definition[];
  /** False when the resolver may also return something else. */
  isComplete: boolean;
}

/** The function that starts at an address. The middle of one is no implementation. */
function functionAt(value: Value): Definition | undefined {
  if (!isCodeAddress(value)) return undefined;
  const { object, symbol } = value.origin;
  const start =
    symbol.name || symbol.indirect ? value.origin : definitionAt(object, symbol.section as number, symbol.value);
  const isInside = () =>
    object.symbols.some(
      (each) => each.section === symbol.section && each.value < symbol.value && symbol.value < each.value + each.size,
    );
  const isValid =
    symbol.value >= 0 && symbol.value < (sectionOf(start)?.bytes.length ?? 0) && start.symbol.type !== 'data';
  return isValid && !start.symbol.indirect && (start.symbol.name !== '' || !isInside()) ? start : undefined;
}

/** The functions that an indirect function may stand for: those that its resolver may return. */
export function findImplementations(indirect: Definition, lookup: Lookup): Implementations {
  if (!isCode(indirect)) return { found: [], isComplete: false };
  // A table of distances marks a missing entry with 0, which leads to the table itself.
  const isTable = ({ origin, stride }: Value) =>
    origin !== undefined && stride === 0 && sectionOf(origin)?.kind === 'constant';
  const functions = resultsOf(indirect, lookup)
    .filter((each) => !isNull(each) && !isTable(each))
    .map(functionAt);
  const places = new Places();
  const found = functions.filter((each) => each !== undefined).filter((each) => places.add(each));
  return { found, isComplete: found.length > 0 && !functions.includes(undefined) };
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
    if (seen.size >= SAMPLE) break;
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
