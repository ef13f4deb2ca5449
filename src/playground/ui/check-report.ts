import type { Case } from '../../contracts/case.ts';
import { reachText } from '../../report/call-text.ts';
import { coverageText } from '../../report/sweep-text.ts';
import { counted } from '../../words.ts';
import type { OutcomeMap } from '../outcome-map.ts';
import type { CheckReply, ShownFinding } from '../protocol.ts';
import type { Call } from '../state.ts';
import { button, type Child, element, fill } from './dom.ts';
import { mapPicture } from './map.ts';
import { forPage, placeOf, SIGNS, sentence } from './words.ts';

export interface Openers {
  openCall(call: Call): void;
  openCase(call: Case): void;
}

export function summaryOf({ verdict, routine, cases }: CheckReply): HTMLElement {
  const outcome = { pass: 'Passes', fail: 'Fails', inconclusive: 'Inconclusive' }[verdict];
  const headline = element('b', { class: verdict }, `${SIGNS[verdict]} ${outcome} as ${routine.function}`);
  return element('span', {}, headline, ` · ${counted(cases, 'case')} tried`);
}

function findingCard(finding: ShownFinding, { openCall }: Openers): HTMLElement {
  const { title, message, cause, instruction, call, callText } = finding;
  return element(
    'article',
    { class: 'finding' },
    element(
      'header',
      {},
      element('h3', {}, sentence(title)),
      button('Step through this case', () => openCall(call)),
    ),
    element(
      'p',
      {},
      'In ',
      element('code', {}, callText),
      `, ${placeOf(finding)}, `,
      element('code', {}, instruction),
      `: ${forPage(message)}.`,
    ),
    element('p', { class: 'hint' }, forPage(cause)),
  );
}

function factsOf({ verdict, longest, reach, coverage, routine, doubts, warnings }: CheckReply): string[] {
  const reaches = reach.map((each) => reachText(each.name, each)).filter(Boolean);
  const ofPass = [
    `Buffers had up to ${counted(longest, 'byte')}. It reads ${reaches.length > 0 ? `up to ${reaches.join('; ')}` : 'nothing outside them'}.`,
    `${sentence(coverageText(coverage))}${coverage.unreached.length > 0 ? '; the editor marks the rest with ○' : ''}.`,
  ];
  return [
    ...doubts.map((doubt) => sentence(`${doubt.location ? `${placeOf(doubt)}: ` : ''}${doubt.message}.`)),
    ...(verdict === 'pass' ? ofPass : []),
    ...warnings.map((warning) => `Warning: ${placeOf(warning)} ${warning.message}.`),
    ...(routine.others.length > 0 ? [`Only ${routine.symbol} was checked; choose another with --symbol.`] : []),
  ].map(forPage);
}

function mapsOf(maps: readonly OutcomeMap[], { openCase }: Openers): Child[] {
  const holder = element('div');
  const show = (shown: number): void => {
    fill(holder, mapPicture(maps[shown], openCase));
    for (const [index, tab] of tabs.entries()) tab.setAttribute('aria-pressed', `${index === shown}`);
  };
  const tabs = maps.map(({ buffer }, index) => button(buffer, () => show(index)));
  show(0);
  return [
    maps.length > 1 &&
      element(
        'div',
        { class: 'tabs' },
        'Map of',
        ...tabs,
        element('span', { class: 'hint' }, 'with the other buffer clear of page edges'),
      ),
    holder,
  ];
}

export const reportOf = (reply: CheckReply, openers: Openers): Child[] => [
  ...reply.findings.map((finding) => findingCard(finding, openers)),
  ...factsOf(reply).map((fact) => element('p', {}, fact)),
  ...mapsOf(reply.maps, openers),
  reply.notes.length > 0 && element('p', { class: 'hint' }, forPage(reply.notes.join(' '))),
];
