import { typicalArguments } from '../../arguments/typical.ts';
import { strategyOf } from '../../contracts/strategies/choose.ts';
import type { Passage } from '../../lessons/lesson.ts';
import { callText } from '../../report/call/finding-text.ts';
import { PLAIN } from '../../report/parts/style.ts';
import { StepWriter } from '../../report/trace/step-text.ts';
import type { Block } from '../protocol.ts';
import { runOf } from './runs.ts';

function comparison({ measurements, plan, count, chart }: Extract<Passage, { kind: 'compare' }>): Block {
  const { lengths, overlap, align } = plan;
  const routines = measurements.map(({ subject, counts }) => ({
    name: subject.routine.name,
    cells: lengths.map((length, at) => ({
      count: counts[at]?.[count],
      call: {
        routine: subject.routine.name,
        arguments: typicalArguments(subject, { length, overlap }),
        placement: { align: [`${align}`] },
      },
    })),
  }));
  const measure = strategyOf(measurements[0].subject).index >= 0 ? 'index' : 'length';
  return { kind: 'compare', count, measure, lengths, routines, chart };
}

export function blockOf(passage: Passage): Block {
  switch (passage.kind) {
    case 'run':
      return { kind: 'run', call: passage.call, run: runOf(passage.report.subject, passage.recording) };
    case 'trace': {
      const { call, report, recording, start, end } = passage;
      const writer = new StepWriter(report.subject, recording, PLAIN);
      const steps = recording.steps.slice(start, end).map(({ site }, at) => ({ site, ...writer.view(start + at) }));
      return { kind: 'trace', call, callText: callText(report.subject, report.observation), start, steps };
    }
    case 'compare':
      return comparison(passage);
    default:
      return passage;
  }
}
