import { InputError } from '../../errors.ts';
import type { Bits } from '../../x86/registers.ts';
import { baselineOf, findImplementations, type Implementations } from '../indirect.ts';
import { type Definition, isCode, isShared, type Library, labelOf, sectionOf } from '../library.ts';
import type { ObjectFile, ObjectSymbol } from '../object.ts';
import { TUNING_VARIABLES } from './tuning.ts';

/** What a reference comes to. A note says what was chosen on the user's behalf. */
export type Target =
  | { kind: 'defined'; definition: Definition; note?: string }
  | { kind: 'number'; value: number }
  | { kind: 'got' }
  | { kind: 'unresolved'; reason: string; name?: string };

/** These end the process, and from an archive each would bring in stdio, signals and the loader. */
export const FATAL =
  /^(abort|exit|_exit|__stack_chk_fail(_local)?|__chk_fail|__fortify_fail|__assert_fail|__libc_fatal)$/;

/** The harness must see every allocation, so it stands in for these even where a library has them. */
const ALWAYS_STAND_INS = /^_?(malloc|calloc|free|__errno_location|__error|__errno|_errno)$/;

/** The stack protector's value, on systems that keep it in a variable. */
const CANARY = /^_?__(stack_chk_guard|security_cookie)$/;

/** What stands for the file of a variable or a helper that nothing defines, and that is known. */
export const SUPPLIED = '--define';

const MODE_NAMES: Record<Bits, string> = { 32: '32-bit', 64: '64-bit' };

/** Matches references to definitions across the input files. It remembers, so one serves many links. */
export class Resolver {
  readonly defines: ReadonlyMap<string, bigint>;
  private readonly libraries: readonly Library[];
  private readonly targets = new Map<ObjectSymbol, Target>();
  private readonly supplied = new Map<string, Definition>();

  /** The libraries are searched in order, plain objects before archives and shared objects. */
  constructor(libraries: readonly Library[], defines: Readonly<Record<string, bigint>> = {}) {
    this.libraries = libraries;
    this.defines = new Map(Object.entries(defines));
  }

  resolve(reference: Definition): Target {
    const target = this.targets.get(reference.symbol) ?? this.findTarget(reference);
    this.targets.set(reference.symbol, target);
    return target;
  }

  /** The objects that a real link takes whether or not anything refers to them. */
  plainObjects(): ObjectFile[] {
    return this.libraries.flatMap((library) => (library.isFallback ? [] : library.objects()));
  }

  findImplementations(indirect: Definition): Implementations {
    return findImplementations(indirect, (reference) => this.lookUp(reference));
  }

  private findTarget(reference: Definition): Target {
    const { name, binding } = reference.symbol;
    if (name === '_GLOBAL_OFFSET_TABLE_') return { kind: 'got' };
    const isExternal = reference.symbol.section === 'undefined' || isShared(reference.object);
    if (ALWAYS_STAND_INS.test(name) && isExternal && binding !== 'local') {
      return { kind: 'unresolved', reason: `${name} is a stand-in, which can only be called`, name };
    }
    const exact = this.lookUp(reference) ?? this.supply(reference) ?? this.dataOfSameArchive(reference);
    if (exact) return this.bind(exact);
    if (binding === 'weak') return { kind: 'number', value: 0 };

    // Sources written for macOS or 32-bit Windows put an underscore before every C name.
    const plain =
      binding !== 'local' && /^_[a-z]/i.test(name) ? this.search(name.slice(1), reference.object) : undefined;
    if (plain) return this.bind(plain, `${name} is taken to be ${plain.symbol.name} in ${plain.object.name}.`);
    return { kind: 'unresolved', reason: this.explainMissing(reference.symbol), name };
  }

  private bind(definition: Definition, note?: string): Target {
    const { symbol } = definition;
    if (symbol.section === 'absolute') return { kind: 'number', value: symbol.value };
    if (!symbol.indirect) return { kind: 'defined', definition, note };
    const baseline = baselineOf(this.findImplementations(definition).found);
    const name = symbol.name || `the function at ${labelOf(definition)}`;
    if (!baseline)
      return { kind: 'unresolved', reason: `${name} is an indirect function with no known implementation` };
    return {
      kind: 'defined',
      definition: baseline,
      note: `Calls to ${name}, an indirect function, go to ${labelOf(baseline)}.`,
    };
  }

  private lookUp(reference: Definition): Definition | undefined {
    const { object, symbol } = reference;
    const isDefined = symbol.section !== 'undefined';
    if (symbol.binding === 'local') return isDefined ? reference : undefined;
    if (symbol.binding === 'global') return isDefined ? reference : this.search(symbol.name, object);
    // A weak reference brings in no member of an archive, but all members must share one copy of a common symbol.
    const isCommon = sectionOf(reference)?.name === 'COMMON';
    return this.search(symbol.name, object, isCommon) ?? (isDefined ? reference : undefined);
  }

  private search(name: string, from: ObjectFile, useFallbacks = true): Definition | undefined {
    const plain = this.libraries.flatMap((library) => (library.isFallback ? [] : (library.find(name) ?? [])));
    const [strong, rival] = plain.filter(({ symbol }) => symbol.binding === 'global');
    if (rival) throw new InputError(`${name} is defined in both ${strong.object.name} and ${rival.object.name}`);
    // Of several common symbols the largest counts; among weak functions the first does.
    const weak = plain.reduce(
      (best, each) => (sectionOf(each)?.name === 'COMMON' && each.symbol.size > best.symbol.size ? each : best),
      plain[0],
    );
    let found: Definition | undefined = strong ?? weak;
    if (useFallbacks && !FATAL.test(name)) for (const library of this.libraries) found ??= library.find(name);
    if (found && found.object.bits !== from.bits) {
      const modes = `${MODE_NAMES[found.object.bits]}, but ${from.name} is ${MODE_NAMES[from.bits]}`;
      throw new InputError(`${found.object.name} is ${modes}; they cannot be linked`);
    }
    return found;
  }

  /**
   * A weak reference brings in no member, but the rest of a real program would have. glibc's locale reaches its
   * tables in this way.
   */
  private dataOfSameArchive({ object, symbol }: Definition): Definition | undefined {
    const archive = this.libraries.find(({ name }) => object.name.startsWith(`${name}(`));
    const found = symbol.binding === 'weak' ? archive?.find(symbol.name) : undefined;
    return found && !isCode(found) ? found : undefined;
  }

  /** Makes room for an undefined variable whose value is known. */
  private supply({ object, symbol: { name, binding } }: Definition): Definition | undefined {
    if (binding === 'local' || !(this.defines.has(name) || TUNING_VARIABLES.has(name) || CANARY.test(name)))
      return undefined;
    const symbol: ObjectSymbol = { name, section: 0, value: 0, size: 8, binding: 'global', type: 'data' };
    const definition = this.supplied.get(name) ?? {
      symbol,
      object: {
        name: SUPPLIED,
        bits: object.bits,
        sections: [{ name: '.data', kind: 'data', alignment: 8, bytes: new Uint8Array(8), relocations: [], lines: [] }],
        symbols: [symbol],
      },
    };
    this.supplied.set(name, definition);
    return definition;
  }

  private explainMissing({ name, binding }: ObjectSymbol): string {
    if (binding === 'local') return `${name || 'a symbol'} lies in a section that is not loaded`;
    if (FATAL.test(name)) return `${name} would end the program, and is not linked`;
    const hidden = this.plainObjects().find((object) =>
      object.symbols.some((each) => each.name === name && each.section !== 'undefined'),
    );
    if (hidden) return `${name} is defined in ${hidden.name}, but is not global there`;
    return `${name} is not defined; link it with --with FILE`;
  }
}
