import type { ReadPolicy } from '../../harness/subject.ts';
import type { Shortfalls } from '../../lessons/exercise.ts';
import { type Goal, requirementsOf } from '../../lessons/exercise.ts';
import type { Assignment } from '../state.ts';
import { button, type Child, element, prose } from './dom.ts';
import { forPage, SIGNS, sentence } from './words.ts';

/** Given the shortfalls of an attempt, it ticks or crosses each requirement. */
export function goalList(goal: Goal, name: string, reads?: ReadPolicy, shortfalls?: Shortfalls): HTMLElement {
  const items = requirementsOf(goal, name, reads).map(([requirement, text]) => {
    if (!shortfalls) return element('li', {}, text);
    const shortfall = shortfalls[requirement];
    const verdict = shortfall ? 'fail' : 'pass';
    const sign = element('b', { class: verdict }, `${SIGNS[verdict]} `);
    return element('li', {}, sign, sentence(text), shortfall && element('b', {}, `: ${forPage(shortfall)}`));
  });
  return element('ul', { class: shortfalls ? 'goal marked' : 'goal' }, ...items);
}

/** How the code in the editor stands to the user's own work on the exercise. */
export interface Standing {
  /** It is the user's draft, and has been a solution. */
  isSolved: boolean;
  /** How many have been shown. */
  hints: number;
  /** It is no draft, and the user has one. */
  hasOtherAttempt: boolean;
}

export interface ExerciseActions {
  hint(): void;
  resume(): void;
  startAgain(): void;
  /** Buttons that lead elsewhere. */
  onward: Child[];
}

export function exerciseText(
  { task, hints, goal, code }: Assignment,
  { isSolved, hints: shown, hasOtherAttempt }: Standing,
  { hint, resume, startAgain, onward }: ExerciseActions,
): Child[] {
  const left = hints.length - shown;
  return [
    isSolved &&
      element('p', { id: 'solved', class: 'verdict pass' }, element('b', {}, '✓ You have solved this exercise.')),
    hasOtherAttempt &&
      element(
        'p',
        { id: 'attempt', class: 'verdict' },
        'This browser has an earlier attempt. ',
        button('Go on with it', resume, { class: 'link' }),
      ),
    ...task.split(/\n+/).map((paragraph) => element('p', {}, ...prose(paragraph))),
    element(
      'div',
      {},
      element('p', {}, 'Press Check. It is solved when your routine'),
      goalList(goal, code.as, code.reads),
    ),
    shown > 0 &&
      element('ol', { class: 'hints' }, ...hints.slice(0, shown).map((text) => element('li', {}, ...prose(text)))),
    element(
      'div',
      { class: 'actions' },
      left > 0 && button(shown > 0 ? 'Another hint' : 'Show a hint', hint, { id: 'hint' }),
      button('Start again', startAgain, { title: 'Your attempt stays in the menu' }),
      ...onward,
    ),
  ];
}
