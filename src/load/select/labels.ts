import { type Definition, definitionAt, isShared, sectionAtAddress, sectionOf } from '../../objects/library.ts';
import { lastAtOrBefore } from '../../objects/locate.ts';
import type { LineEntry, ObjectFile, Section } from '../../objects/object.ts';
import { walk } from '../../objects/walk.ts';
import { iced } from '../../x86/iced.ts';

const DATA_STATEMENT =
  /^(\.(byte|short|value|word|int|long|quad|octa|[248]byte|ascii|asciz|string|zero|fill|skip|space)|(times\s.*\s)?(d|res)[bwdqoyz])\b/i;
const ALIGNMENT = /^\.?(b|p2)?align/i;

const isData = ({ text }: LineEntry): boolean => DATA_STATEMENT.test(text);

/** Whether a line of source gives data or padding, and no instruction. */
export const isDataStatement = (text: string): boolean => DATA_STATEMENT.test(text) || ALIGNMENT.test(text);

/** A named place in executable code that is not known to be a table. */
export function isCodeLabel(definition: Definition): boolean {
  const { name, type, value } = definition.symbol;
  const section = sectionOf(definition);
  if (section?.kind !== 'code' || name === '' || name.startsWith('.L') || type === 'data') return false;
  return value >= 0 && value < section.bytes.length;
}

/** In source text, whether a label has data after it. That is a table, unless someone spelt out an instruction. */
export function labelsData(definition: Definition): boolean {
  const lines = sectionOf(definition)?.lines ?? [];
  const line = lines[lastAtOrBefore(lines, definition.symbol.value, (each) => each.offset)];
  return definition.symbol.type !== 'function' && line !== undefined && isData(line);
}

/** Whether any of a function's code comes from lines of this file. Without line information, it is taken to. */
export function isWrittenIn(definition: Definition, file: string): boolean {
  const { value, size } = definition.symbol;
  const lines = sectionOf(definition)?.lines ?? [];
  return (
    definition.object.sections.every((each) => each.lines.length === 0) ||
    lines.some((each) => each.file === file && each.offset >= value && each.offset < value + size)
  );
}

const codeSections = (object: ObjectFile): Section[] =>
  object.sections.filter(({ kind, bytes }) => kind === 'code' && bytes.length > 0);

/** Past any tables that come first. Data counts as a table only when a label could refer to it. */
function firstOffset(object: ObjectFile, section: Section): number {
  const index = object.sections.indexOf(section);
  const start = definitionAt(object, index, 0);
  if (start.symbol.name === '' || !labelsData(start)) return 0;
  return section.lines.find((line) => !isDataStatement(line.text))?.offset ?? 0;
}

export function firstInstruction(object: ObjectFile): Definition | undefined {
  const [section] = codeSections(object);
  return section && definitionAt(object, object.sections.indexOf(section), firstOffset(object, section));
}

/** The code at an address in a shared object, or at an offset in another object's first code section. */
export function codeAt(object: ObjectFile, address: number): Definition | undefined {
  const first = { section: object.sections.indexOf(codeSections(object)[0]), offset: address };
  const place = isShared(object) ? sectionAtAddress(object, address) : first;
  const section = place && object.sections[place.section];
  if (!place || section?.kind !== 'code' || place.offset >= section.bytes.length) return undefined;
  return definitionAt(object, place.section, place.offset);
}

/** The offsets among `labels` that are called, or that earlier code does not run into. */
function routineStarts(object: ObjectFile, section: Section, labels: number[]): Set<number> {
  const starts = new Set<number>();
  const seen = new Set<number>();
  for (const offset of [firstOffset(object, section), ...labels.toSorted((a, b) => a - b)]) {
    if (seen.has(offset)) continue;
    starts.add(offset);
    for (const { instruction, relocations } of walk(section, object.bits, offset, seen)) {
      const isCall = instruction.flowControl === iced().FlowControl.Call && instruction.isCallNear;
      if (isCall && relocations.length === 0) starts.add(Number(instruction.nearBranchTarget));
    }
  }
  return starts;
}

const startsBySection = new WeakMap<Section, Set<number>>();

/** Tells a routine from a label inside one, such as `strlen_scan`. */
export function startsRoutine(label: Definition): boolean {
  const { object, symbol } = label;
  const section = sectionOf(label);
  if (symbol.binding !== 'local' || symbol.type === 'function') return true;
  if (!section || labelsData(label)) return false;
  let starts = startsBySection.get(section);
  if (!starts) {
    const labels = object.symbols.filter(
      (each) =>
        each.section === symbol.section &&
        isCodeLabel({ object, symbol: each }) &&
        !labelsData({ object, symbol: each }),
    );
    starts = routineStarts(
      object,
      section,
      labels.map((each) => each.value),
    );
    startsBySection.set(section, starts);
  }
  return starts.has(symbol.value);
}
