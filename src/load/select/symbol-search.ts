import { InputError } from '../../errors.ts';
import { type Definition, isShared, type Library, sectionOf } from '../../objects/library.ts';
import { didYouMean } from '../../suggest.ts';
import { codeAt, isCodeLabel, startsRoutine } from './labels.ts';
import { unmangled } from './rules.ts';
import { matchesWildcard } from './wildcard.ts';

/** Finds entry points in one input file by name, pattern or address. */
export class SymbolSearch {
  private readonly library: Library;
  private named: Definition[] | undefined;
  private byName: Map<string, Definition> | undefined;

  constructor(library: Library) {
    this.library = library;
  }

  /** The code that `--symbol` means by this name or address. */
  find(name: string): Definition | undefined {
    if (/^0x[\da-f]+$/i.test(name)) {
      const objects = this.library.objects();
      return objects.length === 1 ? codeAt(objects[0], Number(name)) : undefined;
    }
    const found = this.library.find(name) ?? this.firstNamed(name);
    if (!found) return undefined;
    const section = sectionOf(found);
    return section?.kind === 'code' && found.symbol.value >= 0 && found.symbol.value < section.bytes.length
      ? found
      : undefined;
  }

  /** Like `find`, but forgives a missing leading underscore, and takes a C++ function that has no overload by its name. */
  findLoosely(name: string): Definition | undefined {
    const found = this.find(name) ?? this.find(`_${name}`);
    const mangled = found
      ? []
      : this.library.exportedNames().filter((each) => each !== name && unmangled(each) === name);
    return mangled.length === 1 ? this.find(mangled[0]) : found;
  }

  /** Like `findLoosely`, but explains a failure. */
  require(name: string): Definition {
    const found = this.findLoosely(name);
    if (found) return found;
    const file = this.library.name;
    if (/^0x/i.test(name)) throw new InputError(`there is no code at ${name}`, { file });
    if (this.firstNamed(name)) throw new InputError(`${name} is not followed by code`, { file });
    const names = this.labels().map(({ symbol }) => symbol.name);
    throw new InputError(`there is no symbol ${name}${didYouMean(name, names)}`, { file });
  }

  /** The routines whose names match. In an archive, local ones count only if no global one does. */
  matching(pattern: string): Definition[] {
    const matches = (name: string): boolean =>
      matchesWildcard(name, pattern) || matchesWildcard(unmangled(name), pattern);
    const names = this.library.exportedNames().filter(matches);
    const globals = names.flatMap((name) => this.library.find(name) ?? []).filter(isCodeLabel);
    if (this.library.isFallback && globals.some(({ object }) => !isShared(object))) return globals;
    return this.labels().filter((label) => matches(label.symbol.name) && startsRoutine(label));
  }

  labels(): Definition[] {
    return this.all().filter(isCodeLabel);
  }

  private firstNamed(name: string): Definition | undefined {
    this.byName ??= new Map(
      this.all()
        .toReversed()
        .map((each) => [each.symbol.name, each]),
    );
    return this.byName.get(name);
  }

  /** Parses every member of an archive, so it is the last resort. */
  private all(): Definition[] {
    this.named ??= this.library
      .objects()
      .flatMap((object) =>
        object.symbols
          .filter(({ name, section }) => name && section !== 'undefined')
          .map((symbol) => ({ object, symbol })),
      );
    return this.named;
  }
}
