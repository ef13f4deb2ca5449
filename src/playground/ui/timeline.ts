import { bufferNear } from '../../findings/accounts/values.ts';
import type { BufferView } from '../../harness/observe.ts';
import { happened, type Recording, type TraceStep } from '../../trace/recording.ts';
import { shape } from './dom.ts';

/** Taller means more serious, so that the bars can be told apart without their colours. */
const HEIGHTS = { plain: 2, read: 5, written: 6.5, 'over-read': 8, fault: 10 };
type Bar = keyof typeof HEIGHTS;

function barOf({ accesses, stop }: TraceStep, buffers: readonly BufferView[]): Bar {
  if (!accesses.every(happened) || (stop !== 'stepped' && stop !== 'left')) return 'fault';
  const near = accesses.filter(({ address }) => bufferNear(buffers, address));
  if (near.some(({ write }) => write)) return 'written';
  const isInside = near.every(({ address, size }) =>
    buffers.some((view) => address >= view.address && address + size <= view.address + view.extent),
  );
  return near.length === 0 ? 'plain' : isInside ? 'read' : 'over-read';
}

/** The step that says most at a glance: the one that failed, or else the last to touch a buffer. */
export const tellingStep = ({ steps, observation }: Recording): number =>
  steps.findLastIndex((step) => barOf(step, observation.buffers) !== 'plain') + 1 || steps.length;

/** One bar for each instruction, centred on the slider's position after it. */
export function timelineBars({ steps, observation }: Recording): SVGElement {
  const paths = new Map(Object.keys(HEIGHTS).map((bar) => [bar, '']));
  for (const [index, step] of steps.entries()) {
    const bar = barOf(step, observation.buffers);
    paths.set(bar, `${paths.get(bar)}M${index + 1} 10v-${HEIGHTS[bar]}`);
  }
  const width = Math.max(1, Math.min(8, Math.floor(200 / steps.length)));
  return shape(
    'svg',
    { viewBox: `0 0 ${steps.length} 10`, preserveAspectRatio: 'none', 'stroke-width': width, 'aria-hidden': 'true' },
    ...Array.from(paths, ([bar, d]) =>
      shape('path', { class: `bar-${bar}`, d, 'vector-effect': 'non-scaling-stroke' }),
    ),
  );
}
