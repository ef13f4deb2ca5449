/** Where the functions that a compiler inlined were called, by the `.debug_info` of a relocatable object. */
import { Entries, type Entry } from '../dwarf/entries.ts';
import type { DebugCursor } from './debug-cursor.ts';

/** `section` is an ELF index, and `file` an index into the files of the line table. */
export interface InlinedCall {
  section: number;
  start: number;
  end: number;
  file: number;
  line: number;
  /** Of the function that was inlined. */
  name: string;
}

type Extent = Pick<InlinedCall, 'section' | 'start' | 'end'>;
type Open = (part: string) => (() => DebugCursor) | undefined;

const INLINED_SUBROUTINE = 0x1d;
const At = { name: 0x03, origin: 0x31, low: 0x11, high: 0x12, ranges: 0x55, callFile: 0x58, callLine: 0x59 };
const Form = { address: 0x01, offset: 0x17 };
const List = { offsetPair: 4, base: 5, startEnd: 6, startLength: 7 };

/** A list of DWARF 5, as far as it has the kinds of entry that GCC writes. */
function* listedExtents(
  list: DebugCursor,
  addressSize: number,
  first: { section: number; offset: number },
): Generator<Extent> {
  for (let base = first; ; ) {
    const kind = list.unsigned(1);
    if (kind === List.base) base = list.reference(addressSize);
    else if (kind === List.offsetPair)
      yield { section: base.section, start: base.offset + list.variable(), end: base.offset + list.variable() };
    else if (kind === List.startEnd || kind === List.startLength) {
      const { section, offset: start } = list.reference(addressSize);
      yield { section, start, end: kind === List.startEnd ? list.offset(addressSize) : start + list.variable() };
    } else return;
  }
}

/** A call comes before those that were inlined into it. */
export function inlinedCalls(open: Open): InlinedCall[] {
  const [info, lists] = [open('info')?.(), open('rnglists')?.()];
  if (!info) return [];
  const entries = new Entries(open);
  const lowOf = ({ values, unit }: Entry) => {
    const { form, value = 0 } = values.get(At.low) ?? {};
    info.position = value;
    return form === Form.address ? info.reference(unit.addressSize) : { section: 0, offset: 0 };
  };
  const extentsOf = (entry: Entry): Extent[] => {
    const [high, ranges] = [entry.values.get(At.high), entry.values.get(At.ranges)];
    const { section, offset: start } = lowOf(entry);
    if (high && high.form !== Form.address) return [{ section, start, end: start + high.value }];
    if (!lists || ranges?.form !== Form.offset) return [];
    lists.position = ranges.value;
    return [...listedExtents(lists, entry.unit.addressSize, lowOf(entries.at(entry.unit.first)))];
  };
  const calls: InlinedCall[] = [];
  for (const unit of entries.units) {
    for (let offset = unit.first; offset < unit.end; ) {
      const entry = entries.at(offset, unit);
      offset = entry.next;
      const [file = 0, line = 0] = [At.callFile, At.callLine].map((each) => entry.values.get(each)?.value);
      if (entry.tag !== INLINED_SUBROUTINE) continue;
      const origin = entry.values.get(At.origin)?.value ?? Number.NaN;
      const name = (Number.isNaN(origin) ? undefined : entries.text(entries.at(origin), At.name)) ?? '';
      for (const extent of extentsOf(entry)) calls.push({ ...extent, file, line, name });
    }
  }
  return calls;
}
