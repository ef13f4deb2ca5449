/** Registers drawn as bytes, in the same 16 columns as memory. */
import { hexOf } from '../../arguments/text.ts';
import { pointerText } from '../../findings/accounts/values.ts';
import type { BufferView } from '../../harness/observe.ts';
import type { StepMask, Word } from '../../trace/recording.ts';
import { ROW } from '../memory-rows.ts';
import { classes, element } from './dom.ts';
import { byteText } from './memory.ts';

/** Rows of 16 lanes, the first under a label. */
export function laneRows(label: string, lanes: HTMLElement[], isChanged = false): HTMLElement[] {
  return Array.from({ length: Math.ceil(lanes.length / ROW) }, (_, row) =>
    element(
      'div',
      { class: classes('lanes', isChanged && 'changed') },
      element('span', { class: 'label' }, row === 0 ? label : ''),
      ...lanes.slice(row * ROW, (row + 1) * ROW),
    ),
  );
}

const lane = (text: string, ...names: (string | false)[]): HTMLElement =>
  element('span', { class: classes('lane', ...names) }, text);

export const vectorLanes = (bytes: Uint8Array, isJunk: boolean): HTMLElement[] =>
  Array.from(bytes, (byte) =>
    isJunk ? lane(hexOf(byte, 2), 'junk') : lane(byteText(byte), byte === 0xff && 'set', byte === 0 && 'zero'),
  );

/** Each byte stands in the column of the one that it came from, and is a letter only while it equals that one. */
export function wordLanes(value: bigint, word: Word | undefined): HTMLElement[] {
  if (!word) return [element('span')];
  const lanes = Array.from(word.bytes, (loaded, at) => {
    const byte = Number(BigInt.asUintN(8, value >> BigInt(8 * at)));
    return lane(byte === loaded ? byteText(byte) : hexOf(byte, 2), byte === 0 && 'zero');
  });
  return [...Array.from({ length: word.address % ROW }, () => element('span')), ...lanes];
}

/** Each bit of a mask under the bytes that it stands for. */
export function maskPicture({ name, bits, laneSize, sources }: StepMask, buffers: readonly BufferView[]): HTMLElement {
  const marks = bits.flatMap((bit) => [
    lane(bit ? '1' : '0', bit ? 'set' : 'zero'),
    ...Array.from({ length: laneSize - 1 }, () => lane('', bit && 'set')),
  ]);
  const layers = [
    ...sources.map(({ address, register, bytes }) =>
      laneRows(
        register ?? pointerText(buffers, address ?? 0, 1),
        Array.from(bytes, (byte) => lane(byteText(byte))),
      ),
    ),
    laneRows(name, marks, true),
  ];
  const rows = layers[layers.length - 1].flatMap((_, row) => layers.map((layer) => layer[row]));
  return element(
    'figure',
    { class: 'mask' },
    element('figcaption', {}, `Each bit of ${name} stands for the lane above it`),
    ...rows,
  );
}
