import { CONTRACTS } from '../../contracts/known.ts';
import { InputError } from '../../errors.ts';
import { type Definition, isShared, type Library, labelOf, Places, samePlace } from '../../objects/library.ts';
import type { Resolver } from '../../objects/link/resolve.ts';
import { refuseMisplacedCode } from '../../objects/misplaced.ts';
import { prototypeAt } from '../../objects/prototype.ts';
import { C_FILE } from '../build/options.ts';
import { Candidates, type SelectOptions, Undecided } from './candidates.ts';
import { isStated } from './guess.ts';
import { startsRoutine } from './labels.ts';
import { functionOf } from './names.ts';
import { matchesSymbol, ruleFor } from './rules.ts';
import { type Entry, type Selection, type Skipped, skippedByName } from './selection.ts';
import { mismatchOf } from './signature.ts';

/** A routine with no label is known by its address in a shared object, and is the start of any other file. */
export const symbolOf = (definition: Definition): string =>
  definition.symbol.name || isShared(definition.object) ? labelOf(definition) : '(start)';

/** Turns the chosen names of one input file into entry points, and accounts for every routine that is left. */
class Selector {
  private readonly library: Library;
  private readonly resolver: Resolver;
  private readonly options: SelectOptions;
  private readonly candidates: Candidates;
  private readonly skipped: Skipped[] = [];

  constructor(library: Library, resolver: Resolver, options: SelectOptions) {
    this.library = library;
    this.resolver = resolver;
    this.options = options;
    this.candidates = new Candidates(library, options);
  }

  select(): Selection {
    const { skipped, candidates, options } = this;
    const isMeant = (name: string) =>
      options.symbols?.length ? options.symbols.includes(name) : candidates.isWanted({ symbol: { name } });
    refuseMisplacedCode(this.library, (name) => isMeant(name) && ruleFor(options.rules, name).exclude === undefined);
    const { chosen, refusal } = this.choose();
    const implemented = this.withImplementations(this.withoutMisnamed(this.withoutExcluded(chosen)));
    const entries = this.withoutAliases(this.withoutExcluded(implemented));
    this.skipUnchosen([...chosen, ...implemented]);
    if (entries.length > 0) return { entries, skipped };
    const reason = `nothing can be checked. Skipped ${skipped[0]?.symbol}: ${skipped[0]?.reason}`;
    return { entries, skipped, refusal: refusal ?? new InputError(reason, { file: this.library.name }) };
  }

  private choose(): { chosen: Entry[]; refusal?: InputError } {
    const { symbols = [] } = this.options;
    const chosen: Entry[][] = [];
    let refusal: InputError | undefined;
    for (const pattern of symbols.length > 0 ? symbols : [undefined]) {
      try {
        chosen.push(pattern === undefined ? this.candidates.byDefault() : this.byOption(pattern));
      } catch (error) {
        // A routine that was asked for by name cannot just be skipped.
        if (!(error instanceof Undecided) || pattern?.includes('*') === false) throw error;
        refusal = error;
      }
    }
    return { chosen: chosen.flat(), refusal };
  }

  private byOption(pattern: string): Entry[] {
    if (pattern.includes('*')) return this.candidates.byWildcard(pattern);
    const definition = this.candidates.search.require(pattern);
    if (!definition.symbol.indirect) return [this.candidates.toEntry(definition)];
    const choices = this.resolver.findImplementations(definition).found.map(labelOf).sort();
    const advice = definition.symbol.name && /^0x/.test(choices[0]) ? '--as and --symbol' : '--symbol';
    const list = choices.length > 0 ? `: ${choices.join(', ')}` : '';
    throw new InputError(`${pattern} is an indirect function; choose an implementation with ${advice}${list}`, {
      file: this.library.name,
    });
  }

  private skip(entry: { definition: Definition; function?: string }, reason: string, isExcluded = false): void {
    const [routine, symbol] = [this.library.name, symbolOf(entry.definition)];
    this.skipped.push({ routine, symbol, reason, isExcluded, looksLikeStringRoutine: true, function: entry.function });
  }

  private exclusionOf(definition: Definition): string | undefined {
    return ruleFor(this.options.rules, labelOf(definition)).exclude;
  }

  private withoutExcluded(entries: Entry[]): Entry[] {
    return entries.filter((entry) => {
      const reason = this.exclusionOf(entry.definition);
      if (reason !== undefined) this.skip(entry, reason, true);
      return reason === undefined;
    });
  }

  /** A name counts for nothing against the debug information, unless the user has said what the routine is. */
  private withoutMisnamed(entries: Entry[]): Entry[] {
    const { known = CONTRACTS } = this.options;
    return entries.filter(({ definition, function: name }) => {
      const isOpen = !definition.symbol.indirect && !isStated(this.options, labelOf(definition));
      const [prototype, contract] = [isOpen ? prototypeAt(definition) : undefined, known.get(name)];
      const reason = prototype && contract && mismatchOf(prototype, contract);
      if (reason) this.skip({ definition }, reason);
      return !reason;
    });
  }

  /** Puts an indirect function's implementations in its place. */
  private withImplementations(entries: Entry[]): Entry[] {
    const indirect = entries.filter(({ definition }) => definition.symbol.indirect);
    const resolvers = new Places(indirect.map(({ definition }) => definition));
    const direct = entries.filter(({ definition }) => !resolvers.has(definition));
    const implied = indirect.flatMap((entry) => {
      const { found, isComplete } = this.resolver.findImplementations(entry.definition);
      if (found.length === 0) this.skip(entry, 'it is an indirect function whose implementations were not found');
      else if (!isComplete)
        this.skip(entry, 'it is an indirect function, and may have more implementations; check those with --symbol');
      const note = `One implementation of the indirect function ${entry.definition.symbol.name}.`;
      return found.map((definition) => ({ definition, function: entry.function, notes: [note] }));
    });
    return [...direct, ...implied];
  }

  /** One entry for each address and function, under a name that `--symbol` would find again. */
  private withoutAliases(entries: Entry[]): Entry[] {
    const seen = new Map(entries.map((each) => [each.function, new Places()]));
    const isNew = (entry: Entry) => seen.get(entry.function)?.add(entry.definition);
    const isFoundAgain = ({ definition }: Entry) => {
      const found = this.candidates.search.find(labelOf(definition));
      return found !== undefined && samePlace(found, definition);
    };
    const { rules = [], require = [] } = this.options;
    const mentions = (name: string): number =>
      [...rules.map(({ pattern }) => pattern), ...require].filter((pattern) => matchesSymbol(name, pattern)).length;
    // The name that the user speaks of comes first, then a strong one, and then the function's own before the shortest.
    const rank = ({ definition: { symbol }, function: name }: Entry) =>
      -(2 ** 21) * mentions(symbol.name) +
      (symbol.binding === 'weak' ? 2 ** 20 : 0) +
      (symbol.name === name ? 0 : symbol.name.length);
    const kept = new Set(
      entries
        .toSorted((a, b) => rank(a) - rank(b))
        .filter(isFoundAgain)
        .filter(isNew),
    );
    for (const each of entries.filter(isNew))
      this.skip(each, `another has its name; to check it, give ${each.definition.object.name} as the target`);
    return entries.filter((each) => kept.has(each));
  }

  /** Lists each routine that is neither chosen nor another name for one that is. */
  private skipUnchosen(chosen: Entry[]): void {
    const { candidates, library, options } = this;
    const places = new Places(chosen.map((each) => each.definition));
    for (const definition of candidates.considered.filter((each) => !places.has(each))) {
      const skipped = skippedByName(library.name, symbolOf(definition), candidates.naming(definition), options.as);
      const reason = this.exclusionOf(definition);
      this.skipped.push(reason === undefined ? skipped : { ...skipped, reason, isExcluded: true });
    }
    if (library.isFallback || options.as || options.symbols?.length) return;
    // One routine of several may lack its `global` line.
    for (const definition of candidates.search.labels()) {
      const naming = candidates.naming(definition);
      const name = naming.kind === 'function' && !definition.symbol.name.includes('.') && functionOf(naming);
      if (!name || places.has(definition) || chosen.some((each) => each.function === name)) continue;
      const exclusion = this.exclusionOf(definition);
      const reason = exclusion ?? 'it is not global; to check it, give --symbol NAME';
      if (startsRoutine(definition) && !C_FILE.test(library.name))
        this.skip({ definition, function: name }, reason, exclusion !== undefined);
    }
  }
}

export function selectEntries(library: Library, resolver: Resolver, options: SelectOptions): Selection {
  return new Selector(library, resolver, options).select();
}
