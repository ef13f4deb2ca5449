import { InputError } from '../../errors.ts';
import { type Definition, isShared, labelOf, sectionOf } from '../../objects/library.ts';
import { type Linked, link, preferringName } from '../../objects/link/link.ts';
import { Resolver } from '../../objects/link/resolve.ts';
import type { ObjectFile, Section } from '../../objects/object.ts';
import type { Routine } from '../../objects/routine.ts';
import { walk } from '../../objects/walk.ts';
import type { Range } from '../../x86/image.ts';
import type { Input } from '../inputs.ts';
import { type DefineUse, numbersOf } from '../open-defines.ts';
import { safePath } from '../open-options.ts';
import { bitsOf, type RoutineOptions, replayOptions } from '../options.ts';
import { selectEntries } from './entries.ts';
import { inferAbi } from './infer-abi.ts';

/** A shared object is all one piece, so a routine's own code there is what it can jump to. */
function reachableCode(entry: Definition, address: number): Range[] {
  const section = sectionOf(entry);
  const { size, value } = entry.symbol;
  if (size > 0 || !section) return [{ start: address, end: address + size }];
  const spans = Array.from(walk(section, entry.object.bits, value), ({ offset, next }) => [offset, next]);
  const ranges: Range[] = [];
  for (const [start, end] of spans.sort((a, b) => a[0] - b[0]).map((span) => span.map((at) => at - value + address))) {
    const last = ranges.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else ranges.push({ start, end });
  }
  return ranges;
}

/** The routines of the first input, each linked with as much of all the inputs as it needs. */
export function routinesOf(inputs: Input[], options: RoutineOptions, defineUse: DefineUse): Routine[] {
  const libraries = inputs.map((input) => input.library);
  const [{ name: file }] = libraries;
  const constants = inputs.flatMap((input) => input.usedDefines);
  const resolver = new Resolver(libraries, numbersOf(options.defines));
  // Entry points in one section, or in one shared object, come to the same image.
  const images = new Map<ObjectFile | Section | undefined, Linked>();

  return selectEntries(libraries[0], resolver, options).map(({ definition, function: name, notes }) => {
    const { object } = definition;
    if (options.abi && bitsOf(options.abi) !== object.bits) {
      throw new InputError(
        `this is ${object.bits}-bit code, but --abi ${options.abi} is for ${bitsOf(options.abi)}-bit`,
        { file },
      );
    }
    const piece = isShared(object) ? object : sectionOf(definition);
    const linked = images.get(piece) ?? link(definition, resolver);
    images.set(piece, linked);
    const { program, layout } = linked;
    const entry = layout.addressOf(definition) as number;
    const { abi, note } = options.abi ? { abi: options.abi, note: undefined } : inferAbi(program, entry);
    const defines = defineUse.record([...constants, ...linked.variables]);
    const assumed = program.assumptions.filter((each) => each.sound).map((each) => each.note);
    const symbol = labelOf(definition);
    return {
      name: file,
      symbol: definition.symbol.name || isShared(object) ? symbol : '(start)',
      function: name,
      abi,
      program: preferringName(program, entry, definition.symbol.name),
      entry,
      ownCode: isShared(object) ? reachableCode(definition, entry) : layout.codeOf(object),
      notes: [...notes, ...(note ? [note] : []), ...linked.notes, ...assumed],
      replay: [
        safePath(file),
        '--as',
        name,
        '--symbol',
        symbol,
        '--abi',
        abi,
        ...replayOptions({ ...options, defines }),
      ],
    };
  });
}
