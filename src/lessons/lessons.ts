import type { Lesson } from './lesson.ts';

export const LESSONS: readonly Lesson[] = [
  {
    name: 'page-boundary',
    title: 'Reading past the end',
    summary: 'when an over-read is harmless, and when it is a crash',
    parts: [
      { kind: 'text', text: 'An unaligned load can cross into the next page, which may not exist.' },
      { kind: 'run', call: { routine: 'pitfalls/strlen-unaligned', arguments: ['hi'], placement: { guard: ['end'] } } },
    ],
    exercise: { text: 'Step through the aligned routine.', call: { routine: 'strlen/sse2', arguments: ['hi'] } },
  },
];
