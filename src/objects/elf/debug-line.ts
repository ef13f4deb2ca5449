import { DebugCursor } from './debug-cursor.ts';
import { ElfFile } from './file.ts';
import { type InlinedCall, inlinedCalls } from './inlined.ts';
import { debugSection } from './read.ts';
import { readSections } from './sections.ts';

/** A run of bytes that one source line produced. */
export interface LineSpan {
  /** An index into the sections that `readElf` returns. */
  section: number;
  offset: number;
  size: number;
  file: string;
  line: number;
}

interface LineProgram {
  end: number;
  lineBase: number;
  lineRange: number;
  /** How many operands each standard opcode takes. The special opcodes follow them. */
  operandCounts: number[];
  files: string[];
}

const Opcode = { extended: 0, copy: 1, advancePc: 2, advanceLine: 3, setFile: 4, constAddPc: 8, fixedAdvancePc: 9 };
const Extended = { endSequence: 1, setAddress: 2 };
const Form = { string: 0x08, strp: 0x0e, udata: 0x0f, lineStrp: 0x1f };
const FIXED_FORM_SIZES: Record<number, number> = { 11: 1, 5: 2, 6: 4, 7: 8, 30: 16 };
const [PATH, DIRECTORY_INDEX] = [1, 2];

const inFolder = (folder: string | undefined, name: string): string =>
  folder && !name.startsWith('/') ? `${folder}/${name}` : name;

function readForm(elf: ElfFile, cursor: DebugCursor, form: number): string | number {
  if (form === Form.string) return cursor.string();
  if (form === Form.strp || form === Form.lineStrp) return cursor.referencedString();
  if (form === Form.udata) return cursor.variable();
  const size = FIXED_FORM_SIZES[form] ?? elf.malformed(`its line table uses form ${form}`);
  return size > 8 ? cursor.skip(size) : cursor.unsigned(size);
}

/** DWARF 5 describes the fields of its folder and file lists, and then gives the entries. */
function readDescribedPaths(elf: ElfFile, cursor: DebugCursor, folders: string[]): string[] {
  const fields = Array.from({ length: cursor.unsigned(1) }, () => [cursor.variable(), cursor.variable()]);
  const paths: string[] = [];
  for (let count = cursor.variable(); count > 0 && fields.length > 0; count--) {
    const entry = new Map(fields.map(([content, form]) => [content, readForm(elf, cursor, form)]));
    paths.push(inFolder(folders[Number(entry.get(DIRECTORY_INDEX))], String(entry.get(PATH))));
  }
  return paths;
}

/** Before DWARF 5, both lists count from 1 and end with an empty name. */
function readListedPaths(cursor: DebugCursor): string[] {
  const [folders, files] = [[''], ['']];
  for (let name = cursor.string(); name !== ''; name = cursor.string()) folders.push(name);
  for (let name = cursor.string(); name !== ''; name = cursor.string()) {
    const [folder] = [cursor.variable(), cursor.variable(), cursor.variable()];
    files.push(inFolder(folders[folder], name));
  }
  return files;
}

function readUnitHeader(elf: ElfFile, cursor: DebugCursor): LineProgram {
  const end = cursor.unitEnd();
  const version = cursor.unsigned(2);
  if (version < 2 || version > 5) elf.malformed(`its line table has version ${version}`);
  cursor.skip(version === 5 ? 2 : 0);
  const programStart = cursor.unsigned(cursor.offsetSize) + cursor.position;
  // The instruction length, the operations in an instruction and the statement flag say nothing on x86.
  cursor.skip(version >= 4 ? 3 : 2);
  const [lineBase, lineRange, opcodeBase] = [cursor.signedByte(), cursor.unsigned(1), cursor.unsigned(1)];
  const operandCounts = [0, ...Array.from({ length: opcodeBase - 1 }, () => cursor.unsigned(1))];
  const files =
    version === 5 ? readDescribedPaths(elf, cursor, readDescribedPaths(elf, cursor, [])) : readListedPaths(cursor);
  if (lineRange === 0 || programStart < cursor.position) elf.malformed('its line table has a bad header');
  cursor.position = programStart;
  return { end, lineBase, lineRange, operandCounts, files };
}

/** Runs one unit's line program. Each row that it emits ends the span of the row before. */
function* runUnit(elf: ElfFile, cursor: DebugCursor, unit: LineProgram): Generator<LineSpan> {
  const initial = { section: 0, offset: 0, file: 1, line: 1 };
  let state = { ...initial };
  let previous: typeof state | undefined;
  const firstSpecial = unit.operandCounts.length;
  while (cursor.position < unit.end) {
    const opcode = cursor.unsigned(1);
    let [emits, ends] = [opcode === Opcode.copy, false];
    if (opcode >= firstSpecial) {
      state.offset += Math.floor((opcode - firstSpecial) / unit.lineRange);
      state.line += unit.lineBase + ((opcode - firstSpecial) % unit.lineRange);
      emits = true;
    } else if (opcode === Opcode.extended) {
      const size = cursor.variable();
      const extended = cursor.unsigned(1);
      if (extended === Extended.setAddress) Object.assign(state, cursor.reference(elf.wordSize));
      else cursor.skip(Math.max(size - 1, 0));
      emits = ends = extended === Extended.endSequence;
    } else if (opcode === Opcode.advancePc) state.offset += cursor.variable();
    else if (opcode === Opcode.advanceLine) state.line += cursor.variable(true);
    else if (opcode === Opcode.setFile) state.file = cursor.variable();
    else if (opcode === Opcode.constAddPc) state.offset += Math.floor((255 - firstSpecial) / unit.lineRange);
    else if (opcode === Opcode.fixedAdvancePc) state.offset += cursor.unsigned(2);
    else for (let i = 0; i < unit.operandCounts[opcode]; i++) cursor.variable();

    if (!emits) continue;
    if (previous?.section === state.section && previous.offset < state.offset && previous.line > 0) {
      yield { ...previous, size: state.offset - previous.offset, file: unit.files[previous.file] ?? '' };
    }
    [previous, state] = ends ? [undefined, { ...initial }] : [{ ...state }, state];
  }
}

const LOAD = /^_mm\d*_\w*(load|lddqu)/;

/**
 * The DWARF (2 to 5) line table of a relocatable object, by rising offset. Empty if it has none. Code from a file that
 * is not `isWanted`, such as an intrinsic's, gets the line that calls it.
 */
export function readLineSpans(
  bytes: Uint8Array,
  name: string,
  isWanted = (_file: string): boolean => true,
): LineSpan[] {
  const elf = new ElfFile(bytes, name);
  const header = elf.named('.debug_line') ?? elf.named('.zdebug_line');
  if (!header || elf.isLinked) return [];
  const { indexOf } = readSections(elf);
  const cursor = new DebugCursor(elf, header);
  const spans: LineSpan[] = [];
  let calls: InlinedCall[] | undefined;
  const callerOf = ({ section, offset }: LineSpan, files: string[]) => {
    calls ??= inlinedCalls((part) => debugSection(elf, part));
    const near = calls.filter(
      (each) => each.section === section && each.start <= offset && isWanted(files[each.file] ?? ''),
    );
    const own = near.findLast(({ end }) => offset < end);
    // GCC counts a load as a part of its first use, and leaves the intrinsic that asked for it no code.
    const folded = near.findLast(({ start, end, name }) => start === offset && end === offset && LOAD.test(name));
    const call = own && !LOAD.test(own.name) ? (folded ?? own) : own;
    return call && { file: files[call.file], line: call.line };
  };
  while (cursor.position < cursor.size) {
    const unit = readUnitHeader(elf, cursor);
    for (const span of runUnit(elf, cursor, unit)) {
      const section = indexOf.get(span.section);
      const caller = isWanted(span.file) ? undefined : callerOf(span, unit.files);
      if (section !== undefined) spans.push({ ...span, ...caller, section });
    }
  }
  return spans.sort((a, b) => a.offset - b.offset);
}
