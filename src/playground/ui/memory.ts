import { hexOf, isPrintable } from '../../arguments/text.ts';
import { pageOffset } from '../../harness/memory/addresses.ts';
import type { BufferView } from '../../harness/observe.ts';
import { hex } from '../../objects/locate.ts';
import type { Recording, StepAccess } from '../../trace/recording.ts';
import { counted } from '../../words.ts';
import { clustersOf, type MemoryByte, type MemoryRow, ROW, rowsOf, spanOf } from '../memory-rows.ts';
import { type Child, classes, element } from './dom.ts';

/** A printable byte as its letter, and any other as two hexadecimal digits. */
export const byteText = (value: number): string =>
  value === 0x20 ? '␣' : isPrintable(value) ? String.fromCharCode(value) : hexOf(value, 2);

function cell({ address, value, isInside, starts, use, isCurrent }: MemoryByte): HTMLElement {
  const held = value === undefined ? 'not mapped' : `0x${hexOf(value, 2)}`;
  return element(
    'span',
    {
      class: classes(
        'byte',
        value === undefined ? 'unmapped' : isInside ? 'inside' : 'outside',
        use,
        isCurrent && 'now',
      ),
      role: 'cell',
      title: [`${hex(address)}: ${held}`, isInside ? 'in bounds' : 'out of bounds', use].filter(Boolean).join(', '),
      'data-starts': starts.join(',') || undefined,
    },
    value === undefined ? (use === 'fault' ? '✗' : '') : byteText(value),
  );
}

function skippedBefore(row: MemoryRow, previous: MemoryRow | undefined): Child {
  const skipped = previous ? row.address - previous.address - ROW : 0;
  return skipped > 0 && element('div', { class: 'skipped' }, `⋯ ${counted(skipped, 'byte')} ⋯`);
}

const rowElement = ({ address, bytes, kind }: MemoryRow, previous: MemoryRow | undefined): HTMLElement =>
  element(
    'div',
    {
      class: classes('lanes', kind, previous && (previous.kind === 'guard') !== (kind === 'guard') && 'page-edge'),
      role: 'row',
    },
    element(
      'span',
      { class: 'label', role: 'rowheader', title: hex(address) },
      kind === 'guard' ? 'guard' : `…${hexOf(pageOffset(address), 3)}`,
    ),
    ...(kind === 'ungiven'
      ? [element('span', { role: 'cell' }, 'an array may end here; the call was given none of it')]
      : bytes.map(cell)),
  );

const captionOf = ({ name, extent, address }: BufferView): HTMLElement =>
  element(
    'span',
    {},
    element('b', {}, name),
    address === 0 ? ' is NULL' : ` ${counted(extent, 'byte')} at ${hex(address)}`,
  );

/** A picture of each buffer once `count` instructions have run. */
export function memoryPictures({ steps }: Recording, count: number, views: readonly BufferView[]): HTMLElement[] {
  const accessesIn = (end: number): StepAccess[] => steps.slice(0, end).flatMap((step) => step.accesses);
  const [all, sofar] = [accessesIn(steps.length), accessesIn(count)];
  const pictures = clustersOf(views).map((cluster) => {
    const span = spanOf(cluster, all);
    const focus = sofar.findLast(({ address }) => address >= span[0] && address < span[1] + ROW)?.address ?? span[0];
    const rows = rowsOf(span, focus, views, steps[count - 1]?.accesses ?? []);
    const label = `Memory around ${cluster.map(({ name }) => name).join(' and ')}`;
    return element(
      'figure',
      {},
      element('figcaption', {}, ...cluster.map(captionOf)),
      element(
        'div',
        { role: 'table', 'aria-label': label },
        ...rows.flatMap((row, index) => [skippedBefore(row, rows[index - 1]), rowElement(row, rows[index - 1])]),
      ),
    );
  });
  const nulls = views.filter(({ address }) => address === 0);
  return [...pictures, ...nulls.map((view) => element('figure', {}, element('figcaption', {}, captionOf(view))))];
}
