/** Short ways to write a lesson. */
import type { CallColumn, CallRow, LessonCall, Part } from './lesson.ts';

export type Setting = Omit<LessonCall, 'routine' | 'arguments'>;

/** The last byte that the call may touch is the last of its page. */
export const AT_PAGE_END: Setting = { placement: { guard: ['end'] } };

export const call = (routine: string, values: string[], setting: Setting = {}): LessonCall => ({
  routine,
  arguments: values,
  ...setting,
});

export const text = (...pieces: string[]): Part => ({ kind: 'text', text: pieces.join(' ') });

export const run = (made: LessonCall): Part => ({ kind: 'run', call: made });

export const steps = (made: LessonCall, from: string, to: string): Part => ({ kind: 'trace', call: made, from, to });

export const row = (label: string, ...calls: LessonCall[]): CallRow => ({ label, calls });

/** A bare call is labelled as C would write it. */
export const table = (columns: CallColumn[], ...rows: (CallRow | LessonCall)[]): Part => ({
  kind: 'calls',
  columns,
  rows: rows.map((each) => ('calls' in each ? each : { calls: [each] })),
});

export const source = (routine: string, from: string, to: string): Part => ({ kind: 'source', routine, from, to });

export const question = (start: LessonCall, ...pieces: string[]): Part => ({
  kind: 'question',
  text: pieces.join(' '),
  call: start,
});
