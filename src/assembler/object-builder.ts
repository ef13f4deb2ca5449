import { InputError } from '../errors.ts';
import type { ObjectFile, ObjectSymbol, RelocationKind, Section } from '../objects/object.ts';
import { didYouMean } from '../suggest.ts';
import { type Assembly, repeated } from './assembly.ts';
import type { Fragment, Piece, SourceSection } from './fragments.ts';
import { layOut } from './layout.ts';
import { fitsSigned, store } from './operations.ts';
import { offsetOf, resolveField } from './relocate.ts';
import { at, errorAt, shown } from './statement.ts';
import { isDefined, type SourceSymbol } from './symbols.ts';
import { nops } from './x86/nops.ts';

/** These point at a symbol's own entry in the global offset table, so its section cannot stand in for it. */
const NEEDS_SYMBOL: RelocationKind[] = ['got-relative', 'got-entry', 'got-absolute'];

class ObjectBuilder {
  readonly symbols: ObjectSymbol[] = [];
  private readonly assembly: Assembly;
  private readonly sectionIndexes: Map<SourceSection, number>;
  private readonly symbolIndexes = new Map<SourceSymbol | SourceSection, number>();

  constructor(assembly: Assembly, sections: SourceSection[]) {
    this.assembly = assembly;
    this.sectionIndexes = new Map(sections.map((section, index) => [section, index]));
  }

  /** Lists a symbol that the source named, if the linker or a reader could want it. */
  listSymbol(symbol: SourceSymbol): void {
    if (symbol.binding === 'local' && (symbol.temporary || !isDefined(symbol))) return;
    if (symbol.value?.kind === 'register') return;
    const entry = this.describe(symbol);
    if (entry && (entry.section !== 'absolute' || entry.binding !== 'local')) this.indexOf(symbol, () => entry);
  }

  private describe(symbol: SourceSymbol): ObjectSymbol | undefined {
    const { name, indirect, type } = symbol;
    if (!isDefined(symbol)) {
      return { name, section: 'undefined', value: 0, size: 0, binding: symbol.binding === 'weak' ? 'weak' : 'global' };
    }
    const value = this.assembly.evaluator.value({ kind: 'symbol', symbol });
    if (!value || value.terms.length > 1 || value.terms[0]?.factor < 1n) return undefined;
    const label = value.terms.at(0)?.symbol;
    const home = label?.position?.fragment.section;
    const section = label ? home && this.sectionIndexes.get(home) : 'absolute';
    if (section === undefined) return undefined;
    return {
      name,
      section,
      value: Number(value.constant) + (label ? offsetOf(label) : 0),
      size: Number((symbol.size && this.assembly.evaluator.constant(symbol.size)) ?? 0),
      binding: home?.comdat && symbol.binding === 'global' ? 'weak' : symbol.binding,
      ...(indirect && { indirect }),
      ...(type && { type }),
    };
  }

  private indexOf(key: SourceSymbol | SourceSection, describe: () => ObjectSymbol | undefined): number {
    let index = this.symbolIndexes.get(key);
    if (index === undefined) {
      const entry = describe();
      if (!entry) throw new InputError('this refers to a section that is never loaded');
      index = this.symbols.push(entry) - 1;
      this.symbolIndexes.set(key, index);
    }
    return index;
  }

  private relocationTarget(symbol: SourceSymbol, kind: RelocationKind): { index: number; offset: number } {
    const home = symbol.position?.fragment.section;
    if (!home || this.symbolIndexes.has(symbol) || NEEDS_SYMBOL.includes(kind)) {
      return { index: this.indexOf(symbol, () => this.describe(symbol)), offset: 0 };
    }
    const section = this.sectionIndexes.get(home);
    const describe = (): ObjectSymbol | undefined =>
      section === undefined ? undefined : { name: '', section, value: 0, size: 0, binding: 'local' };
    return { index: this.indexOf(home, describe), offset: offsetOf(symbol) };
  }

  buildSection(source: SourceSection): Section {
    const size = source.fragments.reduce((sum, fragment) => sum + fragment.size + fragment.tailSize, 0);
    const { name, alignment, declaration } = source;
    const kind = source.kind as Section['kind'];
    const section: Section = { name, kind, alignment, bytes: new Uint8Array(size), relocations: [], lines: [] };
    if (declaration) section.declaration = { file: declaration.file, line: declaration.line, text: declaration.text };
    for (const fragment of source.fragments) {
      let offset = fragment.address;
      for (const piece of fragment.pieces) {
        this.place(piece, offset, source, section);
        offset += piece.bytes.length;
      }
      this.placeTail(fragment, offset, section);
    }
    return section;
  }

  private placeTail({ tail, tailSize, section: source }: Fragment, offset: number, section: Section): void {
    if (tail?.kind === 'branch') {
      this.place({ ...(tail.isNear ? tail.near : tail.short), statement: tail.statement }, offset, source, section);
    } else if (tail?.pattern) section.bytes.set(repeated(tail.pattern, tailSize), offset);
    else if (section.kind === 'code') section.bytes.set(nops(tailSize), offset);
  }

  private place({ bytes, fields, statement }: Piece, start: number, source: SourceSection, section: Section): void {
    const { file, line } = statement.place;
    section.bytes.set(bytes, start);
    section.lines.push({ offset: start, size: bytes.length, file, line, text: statement.code });
    for (const field of fields) {
      at(statement.place, () => {
        const site = { section: source, start, end: start + bytes.length, bits: this.assembly.bits };
        const resolved = resolveField(field, this.assembly.evaluator.value(field.value), site);
        const offset = start + field.offset;
        if ('constant' in resolved) {
          if (field.use === 'target' && !fitsSigned(resolved.constant, field.size)) {
            throw new InputError(`the target is ${resolved.constant} bytes away: too far for a short jump`);
          }
          return store(section.bytes, offset, field.size, resolved.constant, field.use !== 'plain');
        }
        const target = this.relocationTarget(resolved.symbol, resolved.kind);
        const addend = Number(resolved.addend) + target.offset;
        if (!Number.isSafeInteger(addend)) throw new InputError('the distance from the symbol is too large');
        section.relocations.push({ offset, size: field.size, kind: resolved.kind, symbol: target.index, addend });
      });
    }
  }
}

/** Refuses the first symbol that is used, is not defined, and cannot come from another file. */
export function requireDefinitions(
  assembly: Assembly,
  mayBeExternal: (symbol: SourceSymbol) => boolean,
  advice = '',
): void {
  const symbols = [...assembly.symbols.byName.values()];
  const missing = symbols.find((symbol) => symbol.used && !isDefined(symbol) && !mayBeExternal(symbol));
  if (!missing) return;
  const names = symbols.filter(isDefined).map((symbol) => symbol.name);
  throw errorAt(missing.place, `${shown(missing.name)} is not defined${didYouMean(missing.name, names) || advice}`);
}

/** Lays out what has been read, and fills in every address. */
export function buildObject(assembly: Assembly, name: string): ObjectFile {
  const loaded = [...assembly.sections.values()].filter((section) => section.kind !== 'discarded');
  layOut(assembly, loaded);
  const builder = new ObjectBuilder(assembly, loaded);
  for (const symbol of assembly.symbols.byName.values()) at(symbol.place, () => builder.listSymbol(symbol));
  const sections = loaded.map((section) => builder.buildSection(section));
  return { name, bits: assembly.bits, sections, symbols: builder.symbols };
}
