import examples from 'virtual:examples';
import type { Site } from '../../findings/site.ts';
import { classes, element } from './dom.ts';

const LINES_AROUND = 3;

/** The lines around an instruction of a catalogue routine that the code has called, since the editor lacks them. */
export function sourceAround({ file, line }: Site): HTMLElement[] {
  const example = examples.find((each) => each.file === file);
  if (!example || !line) return [];
  const first = Math.max(0, line - 1 - LINES_AROUND);
  const lines = example.source.split('\n').slice(first, line + LINES_AROUND);
  return [
    element('figcaption', {}, `Inside ${example.routine}, which the code has called`),
    element(
      'pre',
      {},
      ...lines.map((text, at) => element('div', { class: classes(first + at + 1 === line && 'current') }, text || ' ')),
    ),
  ];
}
