import { InputError } from '../../errors.ts';
import { type Definition, isShared, type Library, labelOf, Places, samePlace } from '../../objects/library.ts';
import type { Resolver } from '../../objects/link/resolve.ts';
import { firstInstruction, isCodeLabel, labelsData, startsRoutine } from './labels.ts';
import { FunctionNames, type Naming } from './names.ts';
import { SymbolSearch } from './symbol-search.ts';

export interface SelectOptions {
  /** The names of the known contracts. */
  functions: readonly string[];
  as?: string;
  symbols?: readonly string[];
}

export interface Entry {
  definition: Definition;
  function: string;
  notes: string[];
}

/** A test program around the routine, and the helpers that compilers add. */
const SCAFFOLDING = /^(_?main|_?start|_init|_fini|__(x86|i686)\.get_pc_thunk\..*)$/;

function listed(names: string[], most = 5): string {
  const more = names.length > most ? ` and ${names.length - most} more` : '';
  return names.slice(0, most).join(', ') + more;
}

const labelsOf = (definitions: Definition[]): string[] => definitions.map(labelOf);

/** Chooses the entry points of one input file, and the contract of each. */
class Selector {
  private readonly library: Library;
  private readonly resolver: Resolver;
  private readonly options: SelectOptions;
  private readonly names: FunctionNames;
  private readonly search: SymbolSearch;
  /** Notes on the selection as a whole, which go with its first entry. */
  private readonly notes: string[] = [];

  constructor(library: Library, resolver: Resolver, options: SelectOptions) {
    this.library = library;
    this.resolver = resolver;
    this.options = options;
    this.names = new FunctionNames(options.functions);
    this.search = new SymbolSearch(library);
  }

  select(): Entry[] {
    const { symbols = [] } = this.options;
    const chosen = symbols.length > 0 ? symbols.flatMap((each) => this.byOption(each)) : this.byDefault();
    const entries = this.withoutAliases(this.withImplementations(chosen));
    if (entries.length === 0) this.refuse(`nothing can be checked. ${this.notes.join(' ')}`);
    entries[0].notes.push(...this.notes);
    return entries;
  }

  private refuse(reason: string): never {
    throw new InputError(reason, { file: this.library.name });
  }

  private naming({ symbol }: Definition): Naming {
    return this.names.ofSymbol(symbol.name);
  }

  /** Whether it plainly names a known function or, under `--as`, that one. */
  private isWanted(name: string): boolean {
    const naming = this.names.ofSymbol(name);
    return naming.kind === 'function' && naming.function === (this.options.as ?? naming.function);
  }

  private toEntry(definition: Definition): Entry {
    const { as } = this.options;
    if (as) return { definition, function: as, notes: [] };
    const naming = this.naming(definition);
    const fromFile = naming.kind === 'other' ? undefined : this.names.ofFile(this.library.name);
    const [name, source] = 'function' in naming ? [naming.function, "the symbol's"] : [fromFile, "the file's"];
    if (name)
      return { definition, function: name, notes: [`Taken to be ${name} from ${source} name; --as overrides.`] };
    const subject = definition.symbol.name || 'this code';
    this.refuse(
      naming.kind === 'other'
        ? `${subject} is not a function that has a contract; if it follows one, name that with --as FUNCTION`
        : `cannot tell which function ${subject} is; name it with --as FUNCTION`,
    );
  }

  /** Notes the candidates that are neither kept nor another name for one that is. */
  private keep(kept: Definition[], candidates: Definition[]): Entry[] {
    const places = new Places(kept);
    const skipped = labelsOf(candidates.filter((each) => !places.has(each)));
    if (skipped.length > 0) this.notes.push(`Skipped ${listed(skipped)}: select one with --symbol and --as.`);
    return kept.map((each) => this.toEntry(each));
  }

  private byOption(pattern: string): Entry[] {
    if (pattern.includes('*')) return this.byWildcard(pattern);
    const definition = this.search.require(pattern);
    if (!definition.symbol.indirect) return [this.toEntry(definition)];
    const choices = labelsOf(this.resolver.implementationsOf(definition)).sort();
    const advice = definition.symbol.name && /^0x/.test(choices[0]) ? '--as and --symbol' : '--symbol';
    const list = choices.length > 0 ? `: ${choices.join(', ')}` : '';
    this.refuse(`${pattern} is an indirect function; choose an implementation with ${advice}${list}`);
  }

  private byWildcard(pattern: string): Entry[] {
    const matches = this.search.matching(pattern);
    if (matches.length === 0) this.refuse(`no routine matches ${pattern}`);
    const kept = this.amongMatches(matches);
    if (kept.length === 0) {
      this.refuse(`cannot tell which function ${listed(labelsOf(matches))} may be; name it with --as FUNCTION`);
    }
    return this.keep(kept, matches);
  }

  /** A wildcard easily catches other functions too, so names still count once one of them is plain. */
  private amongMatches(matches: Definition[]): Definition[] {
    const { as } = this.options;
    const isWanted = ({ symbol }: Definition) => this.isWanted(symbol.name);
    const isOpen = (each: Definition) => ['related', 'unknown'].includes(this.naming(each).kind);
    if (matches.some(isWanted)) return matches.filter((each) => isWanted(each) || (as && isOpen(each)));
    if (as) return matches;
    const isFileNamed = this.names.ofFile(this.library.name) !== undefined;
    return matches.filter((each) => (isFileNamed ? isOpen(each) : this.naming(each).kind === 'related'));
  }

  private byDefault(): Entry[] {
    const routines = (names: string[]) => names.flatMap((name) => this.library.find(name) ?? []).filter(isCodeLabel);
    const exported = this.library.exportedNames().filter((name) => !SCAFFOLDING.test(name));
    const wanted = routines(exported.filter((name) => this.isWanted(name)));
    if (wanted.length > 0) {
      // Of course a library has other functions; in a file of one's own, a skipped one is worth a word.
      const others = this.library.isFallback ? [] : routines(exported).filter((each) => !labelsData(each));
      return this.keep(wanted, others);
    }
    const all = routines(exported);
    const globals = all.some((each) => !labelsData(each)) ? all.filter((each) => !labelsData(each)) : all;
    return globals.length > 0 ? this.amongGlobals(globals) : this.amongLabels();
  }

  /** No name is plain enough, so there must be just one candidate, perhaps after ruling out other functions. */
  private amongGlobals(globals: Definition[]): Entry[] {
    const expected = this.options.as ?? this.names.ofFile(this.library.name);
    const possible = globals.filter((each) => {
      const naming = this.naming(each);
      return (
        naming.kind === 'unknown' || (naming.kind === 'related' && naming.function === (expected ?? naming.function))
      );
    });
    const only = [globals, possible].find((list) => list.length > 0 && list.every((each) => samePlace(each, list[0])));
    if (!only) this.refuse(`cannot tell which of ${listed(labelsOf(globals))} to check; choose with --symbol NAME`);
    return this.keep([only[0]], globals);
  }

  private amongLabels(): Entry[] {
    const [object, ...others] = this.library.objects();
    const first = object && firstInstruction(object);
    if (!first) this.refuse('there is no code in this file');
    const labels = this.search.labels().filter(({ symbol }) => !SCAFFOLDING.test(symbol.name));
    const wanted = labels.filter((each) => this.isWanted(each.symbol.name) && startsRoutine(each));
    if (wanted.length === 0 && (others.length > 0 || isShared(object))) {
      this.refuse('there is no global function to check; choose a routine with --symbol NAME');
    }
    // A snippet named strcpy.s that ends with a strlen helper is still about strcpy.
    const fromFile = this.options.as ? undefined : this.names.ofFile(this.library.name);
    const isScaffolding = SCAFFOLDING.test(first.symbol.name);
    const entries = wanted.map((each) => this.toEntry(each));
    const areHelpers =
      fromFile &&
      !isScaffolding &&
      entries.every((each) => each.function !== fromFile && !samePlace(each.definition, first));
    if (entries.length > 0 && !areHelpers) return entries;

    const called = isScaffolding ? labels.filter((each) => !samePlace(each, first) && startsRoutine(each)) : [];
    if (called.length > 0) return this.amongGlobals(called);
    if (first.symbol.binding === 'local')
      this.notes.push('No symbol is global, so the routine starts at the first instruction.');
    return [this.toEntry(first)];
  }

  /** Puts an indirect function's implementations in its place. */
  private withImplementations(entries: Entry[]): Entry[] {
    const indirect = entries.filter(({ definition }) => definition.symbol.indirect);
    const resolvers = new Places(indirect.map(({ definition }) => definition));
    const direct = entries.filter(({ definition }) => !resolvers.has(definition));
    const implied = indirect.flatMap((entry) => {
      const { name } = entry.definition.symbol;
      const implementations = this.resolver.implementationsOf(entry.definition);
      if (implementations.length === 0) this.notes.push(`Skipped ${name}: its implementations could not be found.`);
      const note = `One implementation of the indirect function ${name}.`;
      return implementations.map((definition) => ({ definition, function: entry.function, notes: [note] }));
    });
    return [...direct, ...implied];
  }

  /** One entry for each address and function, under a name that `--symbol` would find again. */
  private withoutAliases(entries: Entry[]): Entry[] {
    const seen = new Map(entries.map((each) => [each.function, new Places()]));
    const isNew = (entry: Entry) => seen.get(entry.function)?.add(entry.definition);
    const isFoundAgain = ({ definition }: Entry) => {
      const found = this.search.find(labelOf(definition));
      return found !== undefined && samePlace(found, definition);
    };
    const byLength = entries.toSorted((a, b) => a.definition.symbol.name.length - b.definition.symbol.name.length);
    const kept = new Set(byLength.filter(isFoundAgain).filter(isNew));
    const hidden = entries.filter(isNew).map(({ definition }) => `${labelOf(definition)} in ${definition.object.name}`);
    if (hidden.length > 0) this.notes.push(`Skipped ${listed(hidden)}: to check it, give that object as the target.`);
    return entries.filter((each) => kept.has(each));
  }
}

/** At least one entry, or an InputError that says which option would settle the matter. */
export function selectEntries(library: Library, resolver: Resolver, options: SelectOptions): Entry[] {
  return new Selector(library, resolver, options).select();
}
