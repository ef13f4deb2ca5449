import { type Goal, LIMITED_COUNTS, type Limit, LONGEST_LIMITED } from '../../lessons/exercise.ts';
import { assignmentOf, codeToRun } from '../lessons.ts';
import type { RunReply } from '../protocol.ts';
import type { Assignment, Call, PageState } from '../state.ts';
import { newId } from '../store.ts';
import { copy, linkTo } from './address-bar.ts';
import { byId, element, fill } from './dom.ts';
import { notify } from './notice.ts';

const field = (name: string): HTMLInputElement => byId<HTMLInputElement>(`maker-${name}`);

function limitGiven(): Limit | undefined {
  const counts = LIMITED_COUNTS.filter((count) => field(count).value !== '');
  const most = Object.fromEntries(counts.map((count) => [count, field(count).valueAsNumber]));
  return counts.length > 0 ? { length: field('length').valueAsNumber, ...most } : undefined;
}

/** So that an exercise can be revised from its own link. */
function fillFrom({ title, task, hints, goal: { limit, call, mayCall = [] } }: Assignment): void {
  const values = { title, task, hints: hints.join('\n'), 'may-call': mayCall.join(', ') };
  for (const [name, value] of Object.entries(values)) field(name).value = value;
  for (const count of LIMITED_COUNTS) field(count).value = `${limit?.[count] ?? ''}`;
  if (limit) field('length').valueAsNumber = limit.length;
  field('call').checked = call !== undefined;
}

/** A teacher's form, which makes a link to an exercise of the page's code, settings and call. */
export class ExerciseMaker {
  private start: { code: Assignment['code']; call?: Call } | undefined;

  constructor() {
    field('length').max = `${LONGEST_LIMITED}`;
    byId('maker-close').addEventListener('click', () => byId<HTMLDialogElement>('maker').close());
    byId('maker-form').addEventListener('input', () => fill(byId('maker-result')));
    byId('maker-form').addEventListener('submit', (event) => {
      event.preventDefault();
      this.makeLink();
    });
  }

  /** What was inferred is written down, so that a student's code is judged as the teacher's was. */
  open(state: PageState, { called, outline }: Partial<RunReply>): void {
    const code = codeToRun(state);
    const as = called?.routine.function ?? code.as;
    if (as === undefined) {
      notify('An exercise needs a function. Mend the code so that it runs, or choose the Function in Settings.');
      return;
    }
    const symbol = outline && outline.routines.length > 1 ? called?.routine.symbol : undefined;
    const abi = called?.routine.abiName ?? code.abi;
    this.start = { code: { ...code, as, abi, symbol: code.symbol ?? symbol }, call: called?.call };
    byId('maker-function').textContent = as;
    field('may-call').value = outline?.outside.join(', ') ?? '';
    const earlier = assignmentOf(state);
    if (earlier) fillFrom(earlier);
    field('call').disabled = !called;
    fill(byId('maker-result'));
    byId<HTMLDialogElement>('maker').showModal();
  }

  private async makeLink(): Promise<void> {
    if (!this.start) return;
    const { code, call } = this.start;
    const goal: Goal = {
      limit: limitGiven(),
      call: field('call').checked ? call : undefined,
      mayCall: field('may-call')
        .value.split(/[\s,]+/)
        .filter(Boolean),
    };
    const hints = field('hints')
      .value.split('\n')
      .filter((line) => line.trim() !== '');
    const exercise = { id: newId(), title: field('title').value, task: field('task').value, hints, goal, code };
    const made = await linkTo({ code, call, exercise });
    if ('reason' in made) {
      fill(byId('maker-result'), element('p', { class: 'verdict problem' }, `No link can be made: ${made.reason}.`));
      return;
    }
    const link = element('input', { id: 'maker-link', readonly: true, value: made.link, 'aria-label': 'The link' });
    const advice = (await copy(made.link)) ? 'The link is copied. ' : 'Copy this link. ';
    const trial = element('a', { href: made.link, target: '_blank' }, 'Try it as a student');
    fill(byId('maker-result'), link, element('p', {}, advice, trial));
    link.select();
  }
}
