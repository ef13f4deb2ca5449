import { InputError } from '../errors.ts';
import type { Bits } from '../x86/registers.ts';
import type { SourceOptions } from './assemble.ts';
import { Evaluator } from './evaluate.ts';
import { type Expression, number } from './expression.ts';
import type { Encoded, Fragment, Position, SourceSection, Tail } from './fragments.ts';
import { Budget } from './limits.ts';
import { type ModeClaim, weighClaims } from './mode.ts';
import { at, FinalError, type Line, type SourceStatement, shown } from './statement.ts';
import { Defines, type SourceSymbol, SymbolTable } from './symbols.ts';
import { readLines } from './text.ts';

const MAX_ALIGNMENT = 1 << 16;

/** What has been read of one source, in either dialect: its sections, symbols and mode. */
export class Assembly {
  readonly budget = new Budget();
  readonly evaluator = new Evaluator(this.budget);
  readonly sections = new Map<string, SourceSection>();
  readonly options: SourceOptions;
  readonly defines: Defines;
  readonly symbols: SymbolTable;
  /** The statement being read. */
  statement: SourceStatement;
  /** Where the next bytes go. */
  fragment: Fragment;
  /** Whether the source has asked for the mode while it was only a default. */
  dependsOnDefaultMode = false;
  private mode: ModeClaim;

  constructor(options: SourceOptions, mode: ModeClaim) {
    this.options = options;
    this.mode = mode;
    this.defines = new Defines(options.defines);
    this.symbols = new SymbolTable(this.defines);
    this.statement = { place: { file: options.file, line: 1, text: '' }, code: '' };
    this.fragment = this.enter(this.sectionNamed('.text', 'code'));
  }

  get bits(): Bits {
    return this.mode.bits;
  }

  get isForWindows(): boolean {
    return this.options.abi === 'win64' || this.options.abi === 'stdcall';
  }

  /** The mode, for a source that chooses its code by it. */
  askBits(): Bits {
    this.dependsOnDefaultMode ||= this.mode.ground === 'default';
    return this.bits;
  }

  get place(): Line {
    return this.statement.place;
  }

  get section(): SourceSection {
    return this.fragment.section;
  }

  claimMode(claim: ModeClaim): void {
    this.mode = weighClaims(this.mode, { ...claim, place: this.place });
  }

  declareMode(bits: number, what: string): void {
    if (bits !== 32 && bits !== 64) throw new FinalError(`${what} is not supported: code must be 32-bit or 64-bit`);
    this.claimMode({ bits, ground: 'declared', what });
  }

  /** Runs `body` with `statement` as the one that errors and the line map name. */
  reading<T>(statement: SourceStatement, body: () => T): T {
    this.statement = statement;
    return at(statement.place, () => {
      this.budget.spend('statements');
      this.budget.spend('expandedText', statement.code.length);
      return body();
    });
  }

  include(path: string): Line[] {
    if (!this.options.include) throw new InputError(`cannot include ${shown(path)}: there are no other files here`);
    const found = this.options.include(path, this.place.file);
    if (!found) throw new InputError(`cannot find ${shown(path)} to include`);
    this.budget.spend('sourceBytes', found.content.length);
    return readLines(found.content, found.file);
  }

  private sectionNamed(name: string, kind: SourceSection['kind']): SourceSection {
    const section = this.sections.get(name) ?? { name, kind, comdat: false, alignment: 1, fragments: [] };
    this.sections.set(name, section);
    return section;
  }

  /** The source's first mention of a section settles its kind. */
  declareSection(name: string, kind: SourceSection['kind']): SourceSection {
    const section = this.sectionNamed(name, kind);
    return section.declaration ? section : Object.assign(section, { kind, declaration: this.place });
  }

  enter(section: SourceSection, subsection = 0): Fragment {
    let fragment = section.fragments.at(-1);
    if (!fragment || fragment.tail || fragment.subsection !== subsection) {
      fragment = { section, subsection, pieces: [], size: 0, address: 0, tailSize: 0 };
      section.fragments.push(fragment);
    }
    this.fragment = fragment;
    return fragment;
  }

  label(name: string): SourceSymbol {
    const symbol = this.symbols.define(name, this.place);
    symbol.position = this.position();
    return symbol;
  }

  /** A constant is worked out now if it can be, so that later statements see a plain number. */
  assign(name: string, value: Expression, mayRedefine: boolean): SourceSymbol {
    const constant = value.kind === 'register' ? undefined : this.evaluator.constant(value);
    return this.symbols.assign(name, constant === undefined ? value : number(constant), this.place, mayRedefine);
  }

  position(): Position {
    return { fragment: this.fragment, offset: this.fragment.size };
  }

  addressOf(position: Position): Expression {
    return { kind: 'symbol', symbol: { name: '', place: this.place, binding: 'local', position, temporary: true } };
  }

  sectionStart(): Expression {
    return this.addressOf({ fragment: this.section.fragments[0], offset: 0 });
  }

  /** The value of an expression that cannot wait for the layout. */
  constant(expression: Expression): bigint {
    const constant = this.evaluator.constant(expression);
    if (constant !== undefined) return constant;
    const unknown = this.evaluator.value(expression)?.terms.find(({ symbol }) => !symbol.position);
    throw new InputError(
      unknown
        ? `${shown(unknown.symbol.name)} must be defined before this line, or with --define`
        : 'this must be a constant',
    );
  }

  emit({ bytes, fields }: Encoded, statement = this.statement): void {
    if (!bytes.length) return;
    this.budget.spend('outputBytes', bytes.length);
    this.fragment.pieces.push({ bytes, fields, statement });
    this.fragment.size += bytes.length;
  }

  endFragment(tail: Tail): void {
    this.fragment.tail = tail;
    this.enter(this.section, this.fragment.subsection);
  }

  repeat(count: Expression, pattern: Uint8Array): void {
    const known = this.evaluator.constant(count);
    if (known === undefined) this.endFragment({ kind: 'repeat', place: this.place, count, pattern });
    else {
      const size = repeatedSize(known, pattern);
      this.budget.expect('outputBytes', size);
      this.emit({ bytes: repeated(pattern, size), fields: [] });
    }
  }

  /** Runs `body` a number of times that must be known now. */
  times(count: Expression, body: () => void): void {
    const known = repeatedSize(this.constant(count), Uint8Array.of(0));
    this.budget.spend('statements', known);
    for (let i = 0; i < known; i++) body();
  }

  /** Pads to a multiple of `boundary`, unless that takes over `most` bytes. */
  align(boundary: bigint, pattern?: Uint8Array, most = Number.POSITIVE_INFINITY): void {
    this.alignSection(boundary);
    if (boundary > 1n)
      this.endFragment({ kind: 'align', place: this.place, boundary: Number(boundary), most, pattern });
  }

  alignSection(boundary: bigint): void {
    if (boundary < 1n || boundary & (boundary - 1n) || boundary > MAX_ALIGNMENT) {
      throw new InputError(`an alignment must be a power of two up to ${MAX_ALIGNMENT}, not ${boundary}`);
    }
    this.section.alignment = Math.max(this.section.alignment, Number(boundary));
  }

  /** Reserves zeros for a common symbol, away from the current section. */
  reserveCommon(name: string, size: bigint, alignment: bigint): SourceSymbol {
    const { section, subsection } = this.fragment;
    this.enter(this.sectionNamed('.bss', 'data'), 1);
    this.align(alignment);
    const symbol = this.label(name);
    symbol.size = number(size);
    this.repeat(symbol.size, Uint8Array.of(0));
    this.enter(section, subsection);
    return symbol;
  }
}

export function repeatedSize(count: bigint, pattern: Uint8Array): number {
  if (count < 0n) throw new InputError(`the count is negative: ${count}`);
  return Number(count) * pattern.length;
}

export function repeated(pattern: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  bytes.set(pattern.subarray(0, size));
  for (let filled = pattern.length; filled < size; filled *= 2) bytes.copyWithin(filled, 0, filled);
  return bytes;
}
