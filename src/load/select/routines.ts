import { InputError } from '../../errors.ts';
import { type Definition, isShared, labelOf, sectionOf } from '../../objects/library.ts';
import type { ImageLayout } from '../../objects/link/layout.ts';
import { type Linked, link, preferringName } from '../../objects/link/link.ts';
import { notesFor } from '../../objects/link/notes.ts';
import { Resolver } from '../../objects/link/resolve.ts';
import type { ObjectFile, Section } from '../../objects/object.ts';
import type { Routine } from '../../objects/routine.ts';
import { walk } from '../../objects/walk.ts';
import { joined } from '../../words.ts';
import { type AbiName, conventionIn, conventionWords } from '../../x86/conventions.ts';
import type { Range } from '../../x86/image.ts';
import { type DefineUse, numbersOf } from '../build/defines.ts';
import { safePath } from '../build/options.ts';
import { type Input, withFound } from '../inputs.ts';
import { bitsOf, type RoutineOptions, replayOptions } from '../options.ts';
import type { SelectOptions } from './candidates.ts';
import { selectEntries, symbolOf } from './entries.ts';
import { guessFor } from './guess.ts';
import { type Inference, inferAbi } from './infer-abi.ts';
import { ruleFor } from './rules.ts';
import type { Entry, Selection } from './selection.ts';
import type { Siblings } from './siblings.ts';
import { SymbolSearch } from './symbol-search.ts';

const NEWER_PROCESSOR = /^-m(arch=(?!x86-64$|i[3-6]86$)|avx|bmi|s?sse[34])/;

/** Nothing tells where a stripped routine ends, so its own code is what it can jump to. */
function reachableCode(entry: Definition, address: number): Range[] {
  const section = sectionOf(entry);
  const { value } = entry.symbol;
  if (!section) return [];
  const spans = Array.from(walk(section, entry.object.bits, value), ({ offset, next }) => [offset, next]);
  const ranges: Range[] = [];
  for (const [start, end] of spans.sort((a, b) => a[0] - b[0]).map((span) => span.map((at) => at - value + address))) {
    const last = ranges.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else ranges.push({ start, end });
  }
  return ranges;
}

/** The code from the first input and from the user's other files. A library that is only linked with is not theirs. */
function usersCode(layout: ImageLayout, inputs: readonly Input[]): Range[] {
  const files = inputs
    .filter(({ library, isCompanion }, index) => index === 0 || !(library.isFallback || isCompanion))
    .map(({ library }) => library.name);
  return [...new Set(layout.placed.map(({ object }) => object))]
    .filter(({ name }) => files.some((file) => name === file || name.startsWith(`${file}(`)))
    .flatMap((object) => layout.codeOf(object));
}

/** Links the routines of the first input, each with as much of the other inputs as it needs. */
export class RoutineLinker {
  private readonly inputs: Input[];
  private readonly options: RoutineOptions;
  private readonly siblings: Siblings | undefined;
  private readonly resolver: Resolver;
  /** Entry points in one section, or in one shared object, come to the same image. */
  private readonly images = new Map<ObjectFile | Section | undefined, Linked>();

  constructor(inputs: Input[], options: RoutineOptions, siblings?: Siblings) {
    this.inputs = inputs;
    this.options = options;
    this.siblings = siblings;
    const libraries = [...inputs.map((input) => input.library), ...(siblings ? [siblings] : [])];
    this.resolver = new Resolver(libraries, numbersOf(options.defines));
  }

  get file(): string {
    return this.inputs[0].library.name;
  }

  /** The same files under other options. */
  under(options: RoutineOptions): RoutineLinker {
    return new RoutineLinker(this.inputs, options, this.siblings);
  }

  /** Whether `--symbol` would find anything here by this name or pattern. */
  has(pattern: string): boolean {
    const search = new SymbolSearch(this.inputs[0].library);
    return pattern.includes('*') ? search.matching(pattern).length > 0 : search.findLoosely(pattern) !== undefined;
  }

  select(choice: Partial<SelectOptions> = {}): Selection {
    return selectEntries(this.inputs[0].library, this.resolver, { ...this.options, ...choice });
  }

  routineOf(chosen: Entry, defineUse: DefineUse): Routine {
    const { definition, function: name, notes } = chosen;
    const { object } = definition;
    const [{ library, notes: building = [], recipe }] = this.inputs;
    const symbol = labelOf(definition);
    const { expectedFailure, ...given } = ruleFor(this.options.rules, symbol);
    const options = { ...this.options, ...given };
    if (options.abi && bitsOf(options.abi) !== object.bits) {
      const reason = `this is ${object.bits}-bit code, but --abi ${options.abi} is for ${bitsOf(options.abi)}-bit`;
      throw new InputError(reason, { file: library.name });
    }
    const linked = this.link(definition);
    const { program, layout } = linked;
    const entry = layout.addressOf(definition) as number;
    const stated = conventionIn(options);
    const {
      abi,
      note,
      arguments: places,
    }: Partial<Inference> & { abi: AbiName } = options.abi
      ? { abi: options.abi }
      : inferAbi(program, entry, { symbol, declared: object.abi, convention: stated });
    const { guess, lacksResult } = guessFor(chosen, options);
    const convention = conventionIn({ arguments: places, result: lacksResult ? 'none' : undefined, ...stated });
    const voidness =
      lacksResult && !stated?.result ? [`It is declared void, unlike ${name}, so no result is checked.`] : [];
    const siblings = this.siblings?.suppliersOf(layout.placed.map((each) => each.object)) ?? [];
    const files = siblings.map((each) => each.library.name);
    const inputs = [...this.inputs, ...siblings];
    const defines = defineUse.record([...inputs.flatMap((input) => input.usedDefines), ...linked.variables]);
    const own = { ...options, with: [...(options.with ?? []), ...files], defines };
    const found = inputs.flatMap((input) => input.found ?? []);
    const shaping = replayOptions(withFound(own, found));
    const caveats = inputs.flatMap(({ caveat }) => caveat ?? []);
    const flags = [...(recipe?.buildFlags ?? []), ...(recipe?.cflags?.split(' ') ?? [])];
    const newer = program.startUp && flags.findLast((flag) => NEWER_PROCESSOR.test(flag));
    const processor = newer
      ? [`It is compiled with ${newer}, so its constructors are not run on older processors; --cpu picks one.`]
      : [];
    const linking = files.length > 0 ? [`Linked with ${joined(files)}.`] : [];
    return {
      name: library.name,
      symbol: symbolOf(definition),
      function: name,
      abi,
      convention,
      ...(newer && { assumesProcessor: true }),
      guess: options.abi || stated ? undefined : guess,
      program: preferringName(program, entry, definition.symbol.name),
      entry,
      ownCode:
        isShared(object) && definition.symbol.size === 0 ? reachableCode(definition, entry) : usersCode(layout, inputs),
      notes: [
        ...building,
        ...notes,
        ...(note ? [note] : []),
        ...voidness,
        ...processor,
        ...linking,
        ...caveats,
        ...notesFor(linked, entry),
      ],
      replay: [
        safePath(library.name),
        '--as',
        name,
        '--symbol',
        symbol,
        '--abi',
        abi,
        ...conventionWords(convention),
        ...shaping,
      ],
      expectedFailure,
    };
  }

  private link(definition: Definition): Linked {
    const piece = isShared(definition.object) ? definition.object : sectionOf(definition);
    const linked = this.images.get(piece) ?? link(definition, this.resolver);
    this.images.set(piece, linked);
    return linked;
  }
}
