import type { Site } from '../../findings/site.ts';
import type { Unreached } from '../../sweep/coverage/coverage.ts';
import type { LineMark } from '../editor/marks.ts';
import type { CheckReply, Judgement } from '../protocol.ts';
import { forPage, lineOf } from './words.ts';

/** Macros can make any number of them from a few lines. */
const MOST_UNREACHED = 200;
const UNREACHED: Record<Unreached['what'], string> = {
  instructions: 'never run by the check',
  taken: 'the check never took this branch',
  'not-taken': 'the check always took this branch',
};

export function markAt(site: Partial<Site> | undefined, kind: LineMark['kind'], note?: string): LineMark[] {
  const line = site && lineOf(site);
  return line ? [{ line, kind, note: note && forPage(note) }] : [];
}

function unreachedMarks(unreached: Unreached): LineMark[] {
  const first = lineOf(unreached);
  if (!first) return [];
  const last = Math.max(first, unreached.lastLine ?? first);
  return Array.from({ length: last - first + 1 }, (_, at) => ({
    line: first + at,
    kind: 'unreached',
    note: first + at === last ? UNREACHED[unreached.what] : undefined,
  }));
}

/** What the last check and the call in the stepper have to say about lines of the source. */
export function marksOf(check: CheckReply | undefined, run: Judgement | undefined): LineMark[] {
  const checks = check?.checks ?? [];
  const marks = [...checks, run].flatMap((judgement) => [
    ...(judgement?.warnings ?? []).flatMap((each) => markAt(each, 'warning', each.message)),
    ...(judgement?.doubts ?? []).flatMap((each) => markAt(each, 'warning', each.message)),
    ...(judgement?.findings ?? []).flatMap((each) => markAt(each, 'error', each.title)),
  ]);
  const all = [
    ...checks
      .flatMap((each) => (each.kind === 'sweep' ? each.coverage.unreached : []))
      .slice(0, MOST_UNREACHED)
      .flatMap(unreachedMarks),
    ...marks,
  ];
  return [...new Map(all.map((mark) => [`${mark.line} ${mark.note}`, mark])).values()];
}
