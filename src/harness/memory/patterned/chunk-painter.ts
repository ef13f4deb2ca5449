import { pageEnd, pageStart } from '../addresses.ts';
import type { Painter } from '../painter.ts';
import type { PatternedRegion } from './region.ts';

/** Patterned memory is painted in aligned chunks of this size, so that the few in use stay in the host's cache. */
export const CHUNK = 1 << 18;

/** Calls `use` with the part of a range of addresses that lies in a chunk, if any does. */
export function clip(chunk: number, start: number, end: number, use: (start: number, end: number) => void): void {
  if (Math.max(start, chunk) < Math.min(end, chunk + CHUNK)) use(Math.max(start, chunk), Math.min(end, chunk + CHUNK));
}

/** Paints what any chunk holds before the call, or should hold after it. A chunk goes by its address. */
export class ChunkPainter {
  private readonly painter: Painter;
  private readonly regions: PatternedRegion[];

  /** Where regions overlap, the later one's bytes win. */
  constructor(painter: Painter, regions: PatternedRegion[]) {
    this.painter = painter;
    this.regions = regions;
  }

  before(chunk: number, offset: number): void {
    const { painter, regions } = this;
    for (const region of regions) {
      const { address, size, content } = region;
      const around = (value: number) => (start: number, end: number) => {
        const side = { ...region.slice(start - address, end - address), after: value };
        painter.outside(side, offset + (start - chunk), 0, end - start);
      };
      clip(chunk, pageStart(address), address, around(content.before));
      clip(chunk, address + size, pageEnd(address + size), around(content.after));
    }
    for (const region of regions) {
      const { address, size } = region;
      clip(chunk, address, address + size, (start, end) =>
        painter.inside(region.slice(start - address, end - address), offset + (start - chunk)),
      );
    }
  }

  after(chunk: number, offset: number): void {
    const { painter, regions } = this;
    const isCovered = regions.some(({ address, writes }) =>
      writes.some(({ start, end }) => address + start <= chunk && chunk + CHUNK <= address + end),
    );
    if (!isCovered) this.before(chunk, offset);
    for (const { address, writes } of regions) {
      for (const write of writes) {
        clip(chunk, address + write.start, address + write.end, (start, end) => {
          const to = offset + (start - chunk);
          if ('value' in write) return painter.fill(to, write.value, end - start);
          const from = write.from + (start - address - write.start);
          painter.inside(write.source.slice(from, from + end - start), to);
        });
      }
    }
  }
}
