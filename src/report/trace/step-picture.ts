/** The rows under a step: its accesses on a strip of the buffer, its vector registers, and its mask. */
import { pageOffset } from '../../harness/memory/addresses.ts';
import type { BufferView } from '../../harness/observe.ts';
import type { Places } from '../../trace/places.ts';
import { happened, type StepAccess, type StepMask, type TraceStep } from '../../trace/recording.ts';
import {
  byteText,
  cutRows,
  LANES,
  type Lane,
  type LaneLine,
  type LaneRow,
  registerRow,
  UNMAPPED,
} from '../parts/lanes.ts';

/** Of a longer access, only the first and the last line are drawn. */
const LONGEST_DRAWN = 64;

const GUARD: Lane = { text: UNMAPPED, tint: 'dim', edge: '┃' };

export interface Scene {
  places: Places;
  /** The buffers once the step is done. */
  views: readonly BufferView[];
}

const pageOf = (views: Scene['views'], address: number): BufferView | undefined =>
  views.find(({ low, high }) => address >= low && address < high);

const isInside = (views: Scene['views'], address: number): boolean =>
  views.some((view) => address >= view.address && address < view.address + view.extent);

const addresses = (start: number, count: number): number[] => Array.from({ length: count }, (_, at) => start + at);

/** `known` gives bytes as they were when they were loaded. */
function memoryRow(
  start: number,
  count: number,
  object: BufferView,
  { places, views }: Scene,
  known?: { address?: number; bytes?: Uint8Array },
): LaneRow {
  const lanes = addresses(start, count).map((address, index): Lane => {
    const [page, inside] = [pageOf(views, address), isInside(views, address)];
    const byte = known?.bytes?.[address - (known.address ?? start)] ?? page?.after[address - page.low];
    const lane: Lane = { text: byte === undefined ? GUARD.text : byteText(byte), tint: inside ? undefined : 'dim' };
    if (index === 0) return page || pageOffset(address) !== 0 ? lane : GUARD;
    if (!page !== !pageOf(views, address - 1)) return { ...lane, edge: '┃' };
    return inside === isInside(views, address - 1) ? lane : { ...lane, edge: '│' };
  });
  const endsPage = pageOf(views, start + count - 1) && !pageOf(views, start + count);
  return { label: (first) => places.start(start + first, object), lanes, beyond: endsPage ? GUARD : undefined };
}

function markRow(start: number, count: number, accesses: readonly StepAccess[], { views }: Scene): LaneRow {
  const lanes = addresses(start, count).map((address): Lane => {
    const over = accesses.filter((each) => address >= each.address && address < each.address + each.size);
    if (!over.every(happened)) return { text: '^^', tint: 'bad' };
    if (over.length > 0 && !isInside(views, address)) return { text: 'r!', tint: 'caution' };
    return { text: [...new Set(over.map(({ write }) => (write ? 'w' : 'r')))].join(''), tint: 'accent' };
  });
  return { label: () => '', lanes };
}

/** A small access is drawn among its neighbours, in a window that holds still while a loop moves along it. */
function windowsOf({ address, size }: StepAccess, object: BufferView): [start: number, count: number][] {
  if (size > LONGEST_DRAWN) return [address, address + size - LANES].map((start) => [start, LANES]);
  const steady = object.address + Math.floor((address - object.address) / LANES) * LANES;
  const start = address < object.address || address + size > steady + LANES ? address : steady;
  return [[start, Math.max(address + size, Math.min(start + LANES, object.address + object.extent)) - start]];
}

function accessLines(accesses: readonly StepAccess[], scene: Scene): LaneLine[] {
  const drawn = new Set<string>();
  return accesses.flatMap((access) => {
    const object = scene.places.objectNear(access.address);
    if (!object) return [];
    return windowsOf(access, object).flatMap(([start, count]) => {
      if (drawn.has(`${start} ${count}`)) return [];
      drawn.add(`${start} ${count}`);
      const bytes = memoryRow(start, count, object, scene);
      return cutRows([bytes, markRow(start, count, accesses, scene)]);
    });
  });
}

function maskRows(
  { name, bits, laneSize, sources }: StepMask,
  accesses: readonly StepAccess[],
  scene: Scene,
): LaneRow[] {
  const above = sources.flatMap((source) => {
    const object = source.address === undefined ? undefined : scene.places.objectNear(source.address);
    if (!object) return registerRow(source.register ?? 'memory', source.bytes);
    const [start, count] = [source.address as number, source.bytes.length];
    const own = accesses.filter(({ address }) => address === start);
    return [memoryRow(start, count, object, scene, source), markRow(start, count, own, scene)];
  });
  const lanes = bits.flatMap((bit): Lane[] => [
    bit ? { text: '1', tint: 'good' } : { text: '0', tint: 'dim' },
    ...Array.from({ length: laneSize - 1 }, () => ({ text: '' })),
  ]);
  return [...above, { label: (first) => `${name} bit ${first / laneSize}`, lanes }];
}

export function stepPicture({ accesses, mask }: TraceStep, vectors: TraceStep['registers'], scene: Scene): LaneLine[] {
  const apart = accesses.filter(({ address }) => !mask?.sources.some((source) => source.address === address));
  return [
    ...accessLines(apart, scene),
    ...vectors.flatMap(({ name, size, after }) => cutRows([registerRow(name, after.subarray(0, size))])),
    ...(mask ? cutRows(maskRows(mask, accesses, scene)) : []),
  ];
}
