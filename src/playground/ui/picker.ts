import examples from 'virtual:examples';
import { LESSONS } from '../../lessons/lessons.ts';
import { keyOf } from '../catalogue.ts';
import { BLANK_SOURCE, type Example, stateOf } from '../examples.ts';
import { draftLabels, routineNameIn } from '../keeping/draft-labels.ts';
import { type Draft, drafts } from '../keeping/store.ts';
import { type Visit, visitTo } from '../keeping/tab.ts';
import { assignmentOf, stateOfLesson } from '../lessons.ts';
import { byId, element, fill } from './dom.ts';

interface Choice {
  value: string;
  label: string;
  visit: Visit;
}

const isPitfall = ({ routine }: Example): boolean => routine.startsWith('pitfalls/');

const exampleChoices = (isMember: (example: Example) => boolean): Choice[] =>
  examples
    .filter(isMember)
    .map((each) => ({ value: keyOf(each), label: `${keyOf(each)}: ${each.summary}`, visit: { state: stateOf(each) } }));

const GROUPS: Record<string, Choice[]> = {
  Lessons: LESSONS.map((lesson) => ({
    value: `lessons/${lesson.name}`,
    label: `Lesson: ${lesson.title}`,
    visit: { state: stateOfLesson(lesson) },
  })),
  'Pitfalls: wrong on purpose': exampleChoices(isPitfall),
  'x86-64 routines': exampleChoices((each) => !isPitfall(each) && each.abi !== 'cdecl'),
  '32-bit x86 routines': exampleChoices((each) => each.abi === 'cdecl'),
};
const FIXED = Object.values(GROUPS).flat();

function nameOf({ state }: Draft): string {
  const title = assignmentOf(state)?.title;
  return title ? `Exercise: ${title}` : `Earlier: ${routineNameIn(state.code.source)}`;
}

/** The latest draft that is no exercise, or a new file if there is none; then every other draft. */
function ownChoices(): Choice[] {
  const all = drafts();
  const latest = all.find(({ state }) => !state.exercise);
  const labels = draftLabels(all, nameOf);
  const blank = { state: { code: { source: BLANK_SOURCE } } };
  return [
    { value: 'own', label: 'Your own code', visit: latest ? visitTo(latest) : blank },
    ...all
      .filter((each) => each !== latest)
      .map((each) => ({ value: `drafts/${each.id}`, label: labels.get(each) as string, visit: visitTo(each) })),
    ...(latest ? [{ value: 'new', label: 'A new file', visit: blank }] : []),
  ];
}

const optionsOf = (choices: Choice[]): HTMLElement[] =>
  choices.map(({ value, label }) => element('option', { value }, label));

export class Picker {
  private readonly select = byId<HTMLSelectElement>('picker');
  private readonly own = element('optgroup', { label: 'Kept in this browser' });
  private readonly other = element('option', { value: '', hidden: true });

  constructor(onPick: (visit: Visit) => void) {
    const groups = Object.entries(GROUPS).map(([label, choices]) =>
      element('optgroup', { label }, ...optionsOf(choices)),
    );
    fill(this.select, this.other, this.own, ...groups);
    this.select.addEventListener('change', () => {
      const choice = [...ownChoices(), ...FIXED].find(({ value }) => value === this.select.value);
      if (choice) onPick(choice.visit);
    });
  }

  show({ state, draft }: Visit): void {
    const own = ownChoices();
    const title = assignmentOf(state)?.title;
    const ofDraft = draft === undefined ? undefined : own.find(({ visit }) => visit.draft?.id === draft.id);
    const ofLesson = FIXED.find(({ value }) => value === `lessons/${state.lesson}`);
    const ofSource = [...own, ...FIXED].find(
      ({ visit }) => !visit.draft && !visit.state.lesson && visit.state.code.source === state.code.source,
    );
    fill(this.own, ...optionsOf(own));
    this.other.textContent = title ? `Exercise: ${title}` : 'Code from a link';
    this.select.value = (ofDraft ?? (title ? undefined : (ofLesson ?? ofSource)))?.value ?? '';
  }
}
