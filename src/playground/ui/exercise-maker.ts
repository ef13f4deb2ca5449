import { type Goal, LIMITED_COUNTS, type Limit, LONGEST_LIMITED, type ProofGoal } from '../../lessons/exercise.ts';
import { formEditsOf, saveFormEdits } from '../keeping/store.ts';
import { assignmentOf, codeToCheck } from '../lessons.ts';
import type { RunReply } from '../protocol.ts';
import { type Assignment, exerciseId, type PageState, withOwnId } from '../state.ts';
import type { Supervisor } from '../supervisor.ts';
import { copy, linkTo } from './address-bar.ts';
import { byId, type Child, element, fill } from './dom.ts';
import { notify } from './notice.ts';
import { forPage } from './words.ts';

const USUAL_LENGTH = 256;

type Start = Pick<Assignment, 'code' | 'call'>;
type Values = Record<string, string | boolean>;

const field = (name: string): HTMLInputElement => byId<HTMLInputElement>(`maker-${name}`);
const valueProperty = ({ type }: HTMLInputElement): 'checked' | 'value' => (type === 'checkbox' ? 'checked' : 'value');

/** The form as an exercise would have it, so that one can be revised from its own link. */
function valuesOf(earlier: Assignment | undefined, { called, outline }: Partial<RunReply>): Values {
  const { limit, call, mayCall, proof }: Goal = earlier?.goal ?? { mayCall: outline?.outside };
  return {
    restart: false,
    title: earlier?.title ?? '',
    task: earlier?.task ?? '',
    hints: earlier?.hints.join('\n') ?? '',
    length: `${limit?.length ?? Math.min(USUAL_LENGTH, called?.routine.longest ?? USUAL_LENGTH)}`,
    ...Object.fromEntries(LIMITED_COUNTS.map((count) => [count, `${limit?.[count] ?? ''}`])),
    'may-call': mayCall?.join(', ') ?? '',
    proof: `${proof ?? ''}`,
    call: call !== undefined,
  };
}

function limitGiven(): Limit | undefined {
  const counts = LIMITED_COUNTS.filter((count) => field(count).value !== '');
  const most = Object.fromEntries(counts.map((count) => [count, field(count).valueAsNumber]));
  return counts.length > 0 ? { length: field('length').valueAsNumber, ...most } : undefined;
}

/** A link may ask for any length, and a revision must not drop that. */
function offerProof(goal: ProofGoal | undefined): void {
  if (goal !== undefined && !field('proof').querySelector(`[value="${goal}"]`))
    field('proof').append(element('option', { value: goal }, `up to length ${goal}`));
}

function proofGiven(): ProofGoal | undefined {
  const { value } = field('proof');
  return value === 'all' ? value : value === '' ? undefined : Number(value);
}

const listIn = (name: string, separator: RegExp): string[] =>
  field(name)
    .value.split(separator)
    .filter((item) => item.trim() !== '');

/** What was inferred is written down, so that a student's code is judged as the teacher's was. */
function startOf(state: PageState, { called, outline }: Partial<RunReply>): Start | undefined {
  const { others: _, ...code } = codeToCheck(state);
  const as = called?.routine.function ?? code.as;
  const symbol = outline && outline.routines.length > 1 ? called?.routine.symbol : undefined;
  const abi = called?.routine.abiName ?? code.abi;
  return as ? { code: { ...code, as, abi, symbol: code.symbol ?? symbol }, call: called?.call } : undefined;
}

const refusal = (reason: string): Child =>
  element('p', { class: 'verdict problem' }, `No link can be made: ${forPage(reason)}.`);

/** A teacher's form, which makes a link to an exercise. What is typed into it is kept, as code is. */
export class ExerciseMaker {
  private readonly supervisor: Supervisor;
  private opened: { onPage: Start; earlier?: Assignment; key?: string } | undefined;
  private edits: Record<string, unknown> = {};
  /** A link takes a moment to make, and must not show beside a form that has changed since. */
  private turn = 0;

  constructor(supervisor: Supervisor) {
    this.supervisor = supervisor;
    field('length').max = `${LONGEST_LIMITED}`;
    byId('maker-close').addEventListener('click', () => byId<HTMLDialogElement>('maker').close());
    byId('maker-form').addEventListener('input', ({ target }) => {
      const input = target as HTMLInputElement;
      // Which code students get is asked afresh each time, since by then the editor may hold the answer.
      if (input !== field('restart')) this.edits[input.id.replace('maker-', '')] = input[valueProperty(input)];
      saveFormEdits(this.edits, this.opened?.key);
      this.showChange();
    });
    byId('maker-form').addEventListener('submit', async (event) => {
      event.preventDefault();
      const turn = this.showChange(element('p', { class: 'hint' }, 'Trying the goal…'));
      const result = await this.makeLink(turn);
      if (turn !== this.turn) return;
      fill(byId('maker-result'), ...result);
      field('link')?.select();
    });
  }

  open(state: PageState, reply: Partial<RunReply>): void {
    const onPage = startOf(state, reply);
    if (!onPage) {
      notify('An exercise needs a function. Mend the code so that it runs, or choose the Function in Settings.');
      return;
    }
    const earlier = assignmentOf(state);
    this.opened = { onPage, earlier, key: state.exercise && exerciseId(state.exercise) };
    this.edits = formEditsOf(this.opened.key);
    offerProof(earlier?.goal.proof);
    for (const [name, value] of Object.entries(valuesOf(earlier, reply)))
      Object.assign(field(name), { [valueProperty(field(name))]: this.edits[name] ?? value });
    byId('maker-function').textContent = onPage.code.as;
    byId('maker-restart-row').hidden = !earlier;
    field('call').disabled = !this.goalCall;
    this.showChange();
    byId<HTMLDialogElement>('maker').showModal();
  }

  /** The exercise whose starting code and calls stay as they are. */
  private get revised(): Assignment | undefined {
    return field('restart').checked ? undefined : this.opened?.earlier;
  }

  private get goalCall(): Goal['call'] {
    const call = this.revised?.goal.call ?? this.opened?.onPage.call;
    return call && { values: call.values, placement: call.placement };
  }

  private showChange(status?: Child): number {
    byId('maker-start').textContent = this.revised
      ? "this exercise's own starting code"
      : 'the code and the call now on the page, under its settings';
    byId('maker-call-text').textContent = `(${this.goalCall?.values.join(', ') ?? ''})`;
    fill(byId('maker-result'), status);
    return ++this.turn;
  }

  private async makeLink(turn: number): Promise<Child[]> {
    if (!this.opened) return [];
    const { code, call } = this.revised ?? this.opened.onPage;
    const goal: Goal = {
      limit: limitGiven(),
      proof: proofGiven(),
      call: field('call').checked ? this.goalCall : undefined,
      mayCall: listIn('may-call', /[\s,]+/),
    };
    const words = { title: field('title').value, task: field('task').value, hints: listIn('hints', /\n/) };
    const answer = await this.supervisor.ask('trial', { code, goal });
    if (answer.kind === 'dropped' || turn !== this.turn) return [];
    const { fault, warning } = answer.kind === 'done' ? answer.output : { fault: answer.problem.message };
    if (fault) return [refusal(`no routine could meet this goal, since ${fault}`)];
    const made = await linkTo({ code, call, exercise: withOwnId({ ...words, code, call, goal }) });
    if ('reason' in made) return [refusal(made.reason)];
    const advice = (await copy(made.link)) ? 'The link is copied. ' : 'Copy this link. ';
    return [
      warning && element('p', { class: 'verdict inconclusive' }, `${warning}, so solve it yourself before you set it.`),
      element('input', { id: 'maker-link', readonly: true, value: made.link, 'aria-label': 'The link' }),
      element('p', {}, advice, element('a', { href: made.link, target: '_blank' }, 'Try it as a student')),
    ];
  }
}
