/** The buffers' pages as rows of 16 aligned bytes, so that an aligned load is one row and a page ends between rows. */

import { type BufferView, TOUCHED } from '../harness/observe.ts';
import { happened, type StepAccess } from '../trace/recording.ts';

export const ROW = 16;
/** How near a page's edge must be to be drawn; also as far as the slider goes. */
export const SIGHT = 48;
const MOST_ROWS = 8;

export interface MemoryByte {
  address: number;
  /** Missing in a guard page. */
  value?: number;
  isInside: boolean;
  /** The buffers that start here. */
  starts: string[];
  use?: 'read' | 'over-read' | 'written' | 'fault';
  /** Whether the instruction in hand touches it. */
  isCurrent: boolean;
}

/** Between two rows whose addresses do not follow on, some are left out. */
export interface MemoryRow {
  address: number;
  /** `ungiven`: just before an empty buffer that starts a page. The caller's array may well end there. */
  kind: 'mapped' | 'guard' | 'ungiven';
  bytes: MemoryByte[];
}

const rowOf = (address: number): number => address - (address % ROW);
const within = (address: number, start: number, size: number): boolean => address >= start && address < start + size;
const viewAt = (views: readonly BufferView[], address: number): BufferView | undefined =>
  views.find(({ low, high }) => address >= low && address < high);

/** Buffers that overlap or nearly do, which share one picture. NULL is left out. */
export function clustersOf(views: readonly BufferView[]): BufferView[][] {
  const isNear = (a: BufferView, b: BufferView): boolean =>
    a.address <= b.address + b.size + SIGHT && b.address <= a.address + a.size + SIGHT;
  const clusters: BufferView[][] = [];
  for (const view of views.filter(({ address }) => address !== 0)) {
    const cluster = clusters.find((each) => each.some((other) => isNear(view, other)));
    if (cluster) cluster.push(view);
    else clusters.push([view]);
  }
  return clusters;
}

/** The first and the last row worth drawing. It depends on the whole call, so that it holds still between steps. */
export function spanOf(cluster: readonly BufferView[], accesses: readonly StepAccess[]): [first: number, last: number] {
  let start = Math.min(...cluster.map(({ address }) => address));
  let end = Math.max(start + 1, ...cluster.map(({ address, extent, size }) => address + Math.max(extent, size)));
  const low = Math.min(...cluster.map((view) => view.low));
  const high = Math.max(...cluster.map((view) => view.high));
  const [from, to] = [start, end];
  if (low === high) start = low - 1;
  else if (high - to <= SIGHT) [start, end] = [Math.min(start, high - SIGHT), high + 1];
  else if (from - low <= SIGHT) start = low - 1;
  for (const { address, size } of accesses) {
    if (address + size < low - 4 * SIGHT || address > high + 4 * SIGHT) continue;
    [start, end] = [Math.min(start, address), Math.max(end, address + size)];
  }
  return [rowOf(start), rowOf(end - 1)];
}

/** All the rows of a short span; of a long one, both ends and the rows around `focus`. */
function chosenRows([first, last]: [number, number], focus: number): number[] {
  const run = (start: number, count: number): number[] => Array.from({ length: count }, (_, at) => start + at * ROW);
  const count = (last - first) / ROW + 1;
  if (count <= MOST_ROWS) return run(first, count);
  const middle = MOST_ROWS - 3;
  const start = Math.max(first + ROW, Math.min(rowOf(focus) - ROW, last - (middle + 1) * ROW));
  return [first, ...run(start, middle), last - ROW, last];
}

function byteAt(address: number, views: readonly BufferView[], current: readonly StepAccess[]): MemoryByte {
  const view = viewAt(views, address);
  const touched = view?.touched[address - view.low] ?? 0;
  const isInside = views.some((each) => each.address !== 0 && within(address, each.address, each.extent));
  const accesses = current.filter((access) => within(address, access.address, access.size));
  const isWritable = views.some((each) => within(address, each.address, each.writable));
  const isFault = accesses.some((access) => !happened(access) && (access.write ? !isWritable : !view));
  const read = isInside ? 'read' : 'over-read';
  return {
    address,
    value: view?.after[address - view.low],
    isInside,
    starts: views.filter((each) => each.address === address).map(({ name }) => name),
    use: isFault ? 'fault' : touched & TOUCHED.written ? 'written' : touched & TOUCHED.read ? read : undefined,
    isCurrent: accesses.length > 0,
  };
}

export function rowsOf(
  span: [number, number],
  focus: number,
  views: readonly BufferView[],
  current: readonly StepAccess[],
): MemoryRow[] {
  return chosenRows(span, focus).map((address) => {
    const bytes = Array.from({ length: ROW }, (_, at) => byteAt(address + at, views, current));
    if (viewAt(views, address)) return { address, bytes, kind: 'mapped' };
    const endsArray = views.some(({ low, high }) => low === high && low === address + ROW);
    return { address, bytes, kind: endsArray && !bytes.some(({ use }) => use) ? 'ungiven' : 'guard' };
  });
}
