import type { Case } from '../../contracts/case.ts';
import type { Doubt } from '../../findings/finding.ts';
import { type Verdict, worstOf } from '../../harness/kinds.ts';
import { isSolution } from '../../lessons/exercise.ts';
import { reachText } from '../../report/call/call-text.ts';
import { coverageText } from '../../report/check/coverage-text.ts';
import { counted, joined } from '../../words.ts';
import type { OutcomeMap } from '../outcome-map.ts';
import type { CheckReply, RoutineCheck, RoutineProof, RoutineSweep, ShownFinding } from '../protocol.ts';
import type { Call, PageCode } from '../state.ts';
import { button, type Child, element, fill } from './dom.ts';
import { mapPicture } from './map.ts';
import { forPage, placeOf, SIGNS, sentence } from './words.ts';

/** `code` says which of the source's routines is meant. */
export interface Openers {
  openCall(code: PageCode, call: Call): void;
  openCase(code: PageCode, call: Case): void;
}

const headline = (verdict: Verdict, text: string): HTMLElement =>
  element('b', { class: verdict }, `${SIGNS[verdict]} ${text}`);

const TITLES = {
  sweep: { pass: 'Passes', fail: 'Fails', inconclusive: 'Inconclusive' },
  proof: { pass: 'Proved', fail: 'Disproved', inconclusive: 'Not proved' },
};
/** What one routine does, and what several do. */
const PREDICATES = {
  sweep: { pass: ['passes', 'pass'], fail: ['fails', 'fail'], inconclusive: ['is inconclusive', 'are inconclusive'] },
  proof: {
    pass: ['is proved', 'are proved'],
    fail: ['is disproved', 'are disproved'],
    inconclusive: ['is not proved', 'are not proved'],
  },
};

const extentOf = ({ proved, everyLength }: RoutineProof): string =>
  everyLength ? 'every length' : proved ? `lengths ${proved.from} to ${proved.to}` : 'no length';

const doubtText = (doubt: Doubt): string => `${doubt.location ? `${placeOf(doubt)}: ` : ''}${doubt.message}`;

function verdictText(check: RoutineCheck): string {
  const extent = check.kind === 'proof' && check.verdict === 'pass' ? ` for ${extentOf(check)}` : '';
  return `${TITLES[check.kind][check.verdict]} as ${check.routine.function}${extent}`;
}

/** A routine that was not checked counts among the total, and keeps the whole from being a pass. */
function overall({ checks, unchecked, shortfalls }: CheckReply): HTMLElement {
  const verdict = worstOf(checks.map((each) => each.verdict));
  const total = checks.length + unchecked.length;
  if (shortfalls) return isSolution(shortfalls) ? headline('pass', 'Solved') : headline('fail', 'Not solved yet');
  if (total === 1) return headline(verdict, verdictText(checks[0]));
  const count = checks.filter((each) => each.verdict === verdict).length;
  const [one, several] = PREDICATES[checks[0].kind][verdict];
  const tone = verdict === 'pass' && count < total ? 'inconclusive' : verdict;
  return headline(tone, `${count} of ${total} routines ${count === 1 ? one : several}`);
}

export function summaryOf(reply: CheckReply): HTMLElement {
  const { checks, unchecked } = reply;
  const total = (count: (check: RoutineCheck) => number): number => checks.reduce((sum, each) => sum + count(each), 0);
  const cases = total((each) => (each.kind === 'sweep' ? each.cases : 0));
  const paths = total((each) => (each.kind === 'proof' ? each.paths : 0));
  const left =
    unchecked.length > 0 &&
    element('b', { class: 'inconclusive' }, ` · ${counted(unchecked.length, 'routine')} not checked`);
  return element(
    'span',
    {},
    overall(reply),
    left,
    cases > 0 && ` · ${counted(cases, 'case')} tried`,
    paths > 0 && ` · ${counted(paths, 'path')} followed`,
  );
}

function findingCard(finding: ShownFinding, open: (call: Call) => void): HTMLElement {
  const { title, message, cause, instruction, call, callText } = finding;
  return element(
    'article',
    { class: 'finding' },
    element(
      'header',
      {},
      element('h3', {}, sentence(title)),
      call
        ? button('Step through this case', () => open(call))
        : element('span', { class: 'hint' }, 'too long to step through'),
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

function sweepFacts({ verdict, longest, reach, coverage }: RoutineSweep): string[] {
  if (verdict !== 'pass') return [];
  const reaches = reach.map((each) => reachText(each.name, each)).filter(Boolean);
  return [
    `Buffers had up to ${counted(longest, 'byte')}. It reads ${reaches.length > 0 ? `up to ${reaches.join('; ')}` : 'nothing outside them'}.`,
    `${sentence(coverageText(coverage))}${coverage.unreached.length > 0 ? '; the editor marks the rest with ○' : ''}.`,
  ];
}

function proofFacts(proof: RoutineProof): string[] {
  const { verdict, freedoms, coverage, loops, stop } = proof;
  if (verdict === 'fail') return [];
  if (verdict === 'inconclusive') return [`It is proved for ${extentOf(proof)}.`];
  return [
    `Every valid call is right, for ${[extentOf(proof), ...freedoms].join('; ')}.`,
    ...loops.map(({ text }) => `${sentence(text)}.`),
    `The proof ${coverageText(coverage)}.`,
    ...(proof.everyLength
      ? []
      : [`Longer calls are not proved${stop ? ` (${doubtText(stop)})` : ''}. Check tests long ones.`]),
  ];
}

const factsOf = (check: RoutineCheck): string[] =>
  [
    ...check.doubts.map((doubt) => sentence(`${doubtText(doubt)}.`)),
    ...(check.kind === 'sweep' ? sweepFacts(check) : proofFacts(check)),
    ...check.warnings.map((warning) => `Warning: ${placeOf(warning)} ${warning.message}.`),
  ].map(forPage);

function mapsOf(maps: readonly OutcomeMap[], open: (call: Case) => void): Child[] {
  const holder = element('div');
  const show = (shown: number): void => {
    fill(holder, mapPicture(maps[shown], open));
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

const routineReport = (check: RoutineCheck, openers: Openers): Child[] => [
  ...check.findings.map((finding) => findingCard(finding, (call) => openers.openCall(check.code, call))),
  ...factsOf(check).map((fact) => element('p', {}, fact)),
  ...(check.kind === 'sweep' ? mapsOf(check.maps, (call) => openers.openCase(check.code, call)) : []),
  check.notes.length > 0 && element('p', { class: 'hint' }, forPage(check.notes.join(' '))),
];

/** Of several routines, each has a part of its own, which is open unless it passes. */
export function reportOf({ checks, unchecked, shortfalls }: CheckReply, openers: Openers): Child[] {
  const part = (check: RoutineCheck): HTMLElement =>
    element(
      'details',
      { class: 'routine-report', open: check.verdict !== 'pass' || checks.length === 1 },
      element('summary', {}, element('code', {}, check.routine.symbol), headline(check.verdict, verdictText(check))),
      ...routineReport(check, openers),
    );
  const advice = shortfalls
    ? 'The exercise is not judged by such a routine.'
    : 'To check one, choose it as the Routine, and its Function in Settings.';
  return [
    unchecked.length > 0 && element('p', {}, `Not checked: ${joined(unchecked)}. ${advice}`),
    ...(checks.length + unchecked.length === 1 ? routineReport(checks[0], openers) : checks.map(part)),
  ];
}
