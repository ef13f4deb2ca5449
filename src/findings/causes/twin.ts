/** Causes in the data of a call that a twin answers. Nothing is known of what the data mean, so each is an experiment. */
import { addMark, bytesOf, changed } from '../../contracts/case.ts';
import { strategyOf } from '../../contracts/strategies/choose.ts';
import { counted } from '../../words.ts';
import type { Inquiry, Rule } from './inquiry.ts';

const MOST_BYTES = 1 << 16;
const MOST_ODD = 4;
/** No lane or sum overflows on fewer bytes. */
const LONG_RUN = 128;

const nameOf = (byte: number): string =>
  byte > 0x20 && byte < 0x7f ? `'${String.fromCharCode(byte)}'` : `0x${byte.toString(16).padStart(2, '0')}`;

/** The main buffer's commonest byte, and where it has others. */
function dataOf({
  subject,
  seen,
}: Inquiry): { main: number; bytes: Uint8Array; usual: number; odd: number[] } | undefined {
  const { main } = strategyOf(subject);
  const size = seen.buffers[main].extent - Number(subject.roles.buffers[main].type === 'string');
  if (!subject.routine.twin || size > MOST_BYTES) return undefined;
  const bytes = bytesOf(seen.call.buffers[main], 1, 0, size);
  const counts = new Uint32Array(256);
  for (const byte of bytes) counts[byte]++;
  const usual = counts.indexOf(Math.max(...counts));
  return { main, bytes, usual, odd: [...bytes.keys()].filter((at) => bytes[at] !== usual) };
}

export const oddByteDecides: Rule = (inquiry) => {
  const data = dataOf(inquiry);
  if (!data || data.odd.length === 0 || data.odd.length > MOST_ODD || 2 * data.odd.length >= data.bytes.length)
    return undefined;
  const { main, bytes, usual, odd } = data;
  const calm = changed(inquiry.seen.call, ({ buffers }) => {
    for (const at of odd) addMark(buffers[main], at, usual);
  });
  if (!inquiry.mends(calm)) return undefined;
  const { name, address } = inquiry.seen.buffers[main];
  const where = `${odd.length > 1 ? 'bytes' : 'byte'} ${odd.join(', ')} of ${name}`;
  return {
    text: `It agrees with its twin if ${nameOf(usual)} takes the place of the ${odd.map((at) => nameOf(bytes[at])).join(' ')} at ${where}.`,
    deciding: odd.map((at) => address + at),
  };
};

export const runIsTooLong: Rule = (inquiry) => {
  const data = dataOf(inquiry);
  if (!data || data.odd.length > 0 || data.bytes.length < LONG_RUN) return undefined;
  const { subject, seen } = inquiry;
  const varied = changed(seen.call, ({ buffers }) => {
    for (let at = 0; at < data.bytes.length; at++)
      if (at % 3 > 0) addMark(buffers[data.main], at, at % 3 > 1 ? data.usual ^ 1 : 1);
  });
  if (!inquiry.mends(strategyOf(subject).stretch(seen.call, 1, 0, -1, false)) || !inquiry.mends(varied))
    return undefined;
  return `The input is ${counted(data.bytes.length, 'byte')} of ${nameOf(data.usual)}. It agrees with its twin on a run that is one shorter, and on mixed bytes of this length, so look for a count or a sum that outgrows its lane.`;
};
