/** Causes in a search for a substring. */
import { addMark, changed } from '../../contracts/case.ts';
import { strategyOf } from '../../contracts/strategies/choose.ts';
import { ABSENT } from '../../contracts/strategies/text.ts';
import type { BufferView } from '../../harness/observe.ts';
import type { Inquiry, Rule } from './inquiry.ts';

/** The two buffers and the needle's bytes, in a call that should have found it. */
function searchOf({
  subject,
  seen,
}: Inquiry): { haystack: BufferView; needle: BufferView; sought: Uint8Array } | undefined {
  const { name, main, other } = strategyOf(subject);
  if (name !== 'substring' || subject.returns !== 'pointer' || seen.expected === 0) return undefined;
  const needle = seen.buffers[other];
  const size = needle.extent - (subject.roles.buffers[other].type === 'string' ? subject.unit : 0);
  return { haystack: seen.buffers[main], needle, sought: bytesAt(needle, needle.address, size) };
}

const bytesAt = ({ before, low }: BufferView, address: number, size: number): Uint8Array =>
  before.subarray(address - low, address - low + size);

export const needleIsEmpty: Rule = (inquiry) => {
  const search = searchOf(inquiry);
  if (search?.sought.length !== 0 || inquiry.seen.expected !== search.haystack.address) return undefined;
  const { haystack, needle } = search;
  return `${needle.name} is empty, and so matches at the start of any ${haystack.name}, even an empty one.`;
};

export const partialMatchHidesTheMatch: Rule = (inquiry) => {
  const { seen, subject } = inquiry;
  const search = searchOf(inquiry);
  if (!search) return undefined;
  const { haystack, sought } = search;
  const stranger = ABSENT.find((value) => !sought.includes(value));
  const first = Math.max(haystack.address, seen.expected - sought.length + subject.unit);
  for (let start = first; start < seen.expected && stranger; start += subject.unit) {
    if (bytesAt(haystack, start, seen.expected - start).some((byte, at) => byte !== sought[at])) continue;
    const spoilt = changed(seen.call, ({ buffers }) =>
      addMark(buffers[seen.buffers.indexOf(haystack)], start - haystack.address, stranger),
    );
    if (!inquiry.mends(spoilt)) return undefined;
    const [partial, match] = [start, seen.expected].map((address) => inquiry.unitName(haystack, address));
    return {
      text: `A partial match starts at ${partial}, and the call is right without it. After one fails, the search must go on from the byte after its start, or it steps over the match at ${match}.`,
      deciding: [start],
    };
  }
  return undefined;
};
