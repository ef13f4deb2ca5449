import type { Contracts } from '../../contracts/known.ts';
import { InputError } from '../../errors.ts';
import { type Definition, isShared, type Library, labelOf, samePlace } from '../../objects/library.ts';
import { prototypeAt } from '../../objects/prototype.ts';
import { C_FILE, HEADER_FILE } from '../build/options.ts';
import { firstInstruction, isCodeLabel, isWrittenIn, labelsData, startsRoutine } from './labels.ts';
import { FunctionNames, functionOf, type Naming } from './names.ts';
import { type Rule, ruleFor } from './rules.ts';
import type { Entry } from './selection.ts';
import { SymbolSearch } from './symbol-search.ts';

export interface SelectOptions {
  /** The names of the known contracts. */
  functions: readonly string[];
  /** The contracts themselves, where they are not just the standard ones. */
  known?: Contracts;
  as?: string;
  require?: readonly string[];
  symbols?: readonly string[];
  rules?: readonly Rule[];
  /** The file was found in a folder. Nobody has said that it holds a string routine, so a name must say so. */
  isFound?: boolean;
}

/** The file is sound, but its names do not tell what to check. */
export class Undecided extends InputError {}

/** A test program around the routine, and the helpers that compilers add. */
const SCAFFOLDING = /^(_?main|_?start|_init|_fini|__(x86|i686)\.get_pc_thunk\..*)$/;

export const isScaffolding = ({ symbol }: Definition): boolean => SCAFFOLDING.test(symbol.name);

function listed(definitions: Definition[], most = 5): string {
  const more = definitions.length > most ? ` and ${definitions.length - most} more` : '';
  return definitions.slice(0, most).map(labelOf).join(', ') + more;
}

/** Chooses among the routines of one input file by their names, and tells the function of each. */
export class Candidates {
  readonly search: SymbolSearch;
  /** Every routine that was looked at, chosen or not. */
  readonly considered: Definition[] = [];
  private readonly library: Library;
  private readonly options: SelectOptions;
  private readonly names: FunctionNames;
  private readonly fileNaming: Naming;

  constructor(library: Library, options: SelectOptions) {
    this.library = library;
    this.options = options;
    this.names = new FunctionNames(options.functions);
    this.fileNaming = this.names.ofFile(library.name);
    this.search = new SymbolSearch(library);
  }

  naming({ symbol }: { symbol: { name: string } }): Naming {
    const { as } = ruleFor(this.options.rules, symbol.name);
    if (as) return { kind: 'function', function: as };
    // A nested C++ name may be a method's or a plain function's. Its prototype will tell.
    const isNested = /^_?_Z[NL]/.test(symbol.name) && C_FILE.test(this.library.name);
    const plain = isNested ? this.library.objects()[0]?.prototypeNamed?.(symbol.name)?.name : undefined;
    return this.names.ofSymbol(plain ?? symbol.name);
  }

  toEntry(definition: Definition, notes: string[] = []): Entry {
    const as = this.options.as ?? ruleFor(this.options.rules, labelOf(definition)).as;
    if (as) return { definition, function: as, notes };
    const naming = this.naming(definition);
    const fromFile = naming.kind === 'other' ? undefined : functionOf(this.fileNaming);
    const [name, source] = 'function' in naming ? [naming.function, "the symbol's"] : [fromFile, "the file's"];
    if (!name) this.cannotTell(definition);
    return {
      definition,
      function: name,
      isLoose:
        (naming.kind === 'function' && naming.isLoose) ||
        (definition.symbol.binding === 'local' && this.isInProgram(definition)),
      notes: [`Taken to be ${name} from ${source} name; --as overrides.`, ...notes],
    };
  }

  /** Whether it is a label in a program of assembly, whose only callers are in the same file. */
  private isInProgram(definition: Definition): boolean {
    const { object } = definition;
    return !prototypeAt(definition) && object.symbols.some((symbol) => /^_?(main|start)$/.test(symbol.name));
  }

  byWildcard(pattern: string): Entry[] {
    const matches = this.search.matching(pattern);
    if (matches.length === 0) throw new InputError(`no routine matches ${pattern}`, { file: this.library.name });
    this.consider(matches);
    const kept = this.amongMatches(matches);
    if (kept.length === 0)
      this.refuse(`cannot tell which function ${listed(matches)} may be; name it with --as FUNCTION`);
    return kept.map((each) => this.toEntry(each));
  }

  byDefault(): Entry[] {
    const all = this.library
      .exportedNames()
      .flatMap((name) => this.exported(name))
      .filter((each) => isCodeLabel(each) && !isScaffolding(each))
      .filter((each) => !this.mayBeIncluded(each) || isWrittenIn(each, this.library.name));
    const routines = all.filter((each) => !labelsData(each));
    // A header is built only for the sake of its string routines.
    const isHeader = HEADER_FILE.test(this.library.name);
    this.consider(routines.filter((each) => !isHeader || this.naming(each).kind !== 'unknown'));
    const wanted = all.filter((each) => this.isWanted(each)).map((each) => this.toEntry(each));
    // A static function that is named like an exported one is a part of it, and may count on what that has done.
    const statics = this.statics().filter((each) => !wanted.some((other) => other.function === each.function));
    if (wanted.length + statics.length > 0) return [...wanted, ...statics];
    return all.length > 0 ? this.amongGlobals(routines.length > 0 ? routines : all) : this.amongLabels();
  }

  /** An inline function of C++ is weak, and is made again by each file that uses it. */
  private mayBeIncluded({ symbol }: Definition): boolean {
    const { name } = this.library;
    return HEADER_FILE.test(name) || (C_FILE.test(name) && symbol.binding === 'weak' && /^_?_Z/.test(symbol.name));
  }

  /** The static functions that a C file defines itself. Those of its headers are checked with the headers. */
  private statics(): Entry[] {
    const { library } = this;
    if (!C_FILE.test(library.name)) return [];
    return this.search
      .labels()
      .filter(
        (each) =>
          each.symbol.binding === 'local' &&
          !each.symbol.isPart &&
          this.isWanted(each) &&
          isWrittenIn(each, library.name),
      )
      .map((each) => this.toEntry(each));
  }

  /** A member of an archive that cannot be read matters only if it has a routine of ours. */
  private exported(name: string): Definition | [] {
    try {
      return this.library.find(name) ?? [];
    } catch (error) {
      if (error instanceof InputError && this.names.ofSymbol(name).kind !== 'function') return [];
      throw error;
    }
  }

  private consider(definitions: Definition[]): void {
    for (const each of definitions) this.considered.push(each);
  }

  private refuse(reason: string): never {
    throw new Undecided(reason, { file: this.library.name });
  }

  private cannotTell(definition: Definition): never {
    const subject = definition.symbol.name || 'this code';
    this.refuse(
      this.naming(definition).kind === 'other'
        ? `${subject} is not a function that has a contract; if it follows one, name that with --as FUNCTION`
        : `cannot tell which function ${subject} is; name it with --as FUNCTION`,
    );
  }

  /** Whether it plainly names a known function or, under `--as`, that one. */
  isWanted(definition: { symbol: { name: string } }): boolean {
    const naming = this.naming(definition);
    return naming.kind === 'function' && naming.function === (this.options.as ?? naming.function);
  }

  /** Whether its name leaves room for it to be this function. */
  private mayBe(definition: Definition, expected: string | undefined): boolean {
    const naming = this.naming(definition);
    return (
      naming.kind === 'unknown' || (naming.kind === 'related' && naming.function === (expected ?? naming.function))
    );
  }

  /** The entry for a routine that is taken only because the file has no better one. */
  private guess(definition: Definition, notes?: string[]): Entry[] {
    const { as, isFound } = this.options;
    const named = this.fileNaming.kind === 'function' ? this.fileNaming.function : undefined;
    const isBacked = named && named === (as ?? named) && this.mayBe(definition, named) && !isScaffolding(definition);
    if (isFound ? !isBacked : !as && this.naming(definition).kind === 'mention') this.cannotTell(definition);
    return [this.toEntry(definition, notes)];
  }

  /** A wildcard easily catches other functions too, so names still count once one of them is plain. */
  private amongMatches(matches: Definition[]): Definition[] {
    const { as } = this.options;
    const isOpen = (each: Definition) => this.mayBe(each, undefined);
    if (matches.some((each) => this.isWanted(each)))
      return matches.filter((each) => this.isWanted(each) || (as && isOpen(each)));
    if (as) return matches;
    const isFileNamed = functionOf(this.fileNaming) !== undefined;
    return matches.filter((each) => (isFileNamed ? isOpen(each) : this.naming(each).kind === 'related'));
  }

  /** No name is plain enough, so there must be just one candidate, perhaps after ruling out other functions. */
  private amongGlobals(globals: Definition[]): Entry[] {
    const possible = globals.filter((each) => this.mayBe(each, this.options.as ?? functionOf(this.fileNaming)));
    const only = [globals, possible].find((list) => list.length > 0 && list.every((each) => samePlace(each, list[0])));
    if (!only) this.refuse(`cannot tell which of ${listed(globals)} to check; choose with --symbol NAME`);
    return this.guess(only[0]);
  }

  private amongLabels(): Entry[] {
    const [object, ...others] = this.library.objects();
    const first = object && firstInstruction(object);
    if (!first) this.refuse('there is no code in this file, as it was built');
    const labels = this.search.labels().filter((each) => !isScaffolding(each));
    const wanted = labels.filter((each) => this.isWanted(each) && startsRoutine(each));
    if (wanted.length === 0 && (others.length > 0 || isShared(object))) {
      this.refuse('there is no global function to check; choose a routine with --symbol NAME');
    }
    // A snippet named strcpy.s that ends with a strlen helper is still about strcpy.
    const fromFile = this.options.as ? undefined : functionOf(this.fileNaming);
    const entries = wanted.map((each) => this.toEntry(each));
    const areHelpers =
      fromFile &&
      !isScaffolding(first) &&
      entries.every((each) => each.function !== fromFile && !samePlace(each.definition, first));
    const starts = this.search.labels().filter(isScaffolding);
    const isProgram = isScaffolding(first) || (!fromFile && starts.some((each) => this.isInProgram(each)));
    const called = isProgram
      ? labels.filter((each) => !starts.some((start) => samePlace(each, start)) && startsRoutine(each))
      : [];
    this.consider(isProgram ? called : [first]);
    if (entries.length > 0 && !areHelpers) return entries;
    if (called.length > 0) return this.amongGlobals(called);
    const isLocal = first.symbol.binding === 'local';
    return this.guess(first, isLocal ? ['No symbol is global, so the routine starts at the first instruction.'] : []);
  }
}
