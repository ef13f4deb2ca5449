import { counted } from '../../words.ts';
import type { Run } from '../protocol.ts';
import { element } from './dom.ts';
import { forPage, SIGNS, sentence } from './words.ts';

/** What came of one call. */
export function verdictLines({ verdict, findings, doubts, result, callText, recording }: Run): HTMLElement[] {
  const { instructions } = recording.observation;
  const lines = [
    ...findings.map(({ title, message }) => [`${sentence(title)}:`, forPage(message)]),
    ...doubts.map(({ message }) => ['Inconclusive:', forPage(message)]),
  ];
  if (verdict === 'pass') {
    const returns = result === undefined ? 'returns' : `returns ${result}`;
    lines.push(['This call passes:', `${callText} ${returns} after ${counted(instructions, 'instruction')}`]);
  }
  return lines.map(([title, message]) =>
    element('p', { class: `verdict ${verdict}` }, element('b', {}, `${SIGNS[verdict]} ${title}`), ` ${message}`),
  );
}
