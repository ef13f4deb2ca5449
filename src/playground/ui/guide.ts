import type { Lesson, LessonCall } from '../../lessons/lesson.ts';
import { LESSONS } from '../../lessons/lessons.ts';
import { assignmentOf, findLesson, stateOfCall, stateOfExercise, stateOfLesson } from '../lessons.ts';
import { resumed } from '../session.ts';
import { type Assignment, CONTENTS, exerciseId } from '../state.ts';
import { type Progress, progressOf, saveProgress } from '../store.ts';
import type { Supervisor } from '../supervisor.ts';
import type { Visit } from './address-bar.ts';
import { button, byId, type Child, element, fill, prose } from './dom.ts';
import { exerciseText } from './exercise.ts';
import { lessonBlock } from './lesson.ts';
import { notify } from './notice.ts';
import { problemText } from './words.ts';

const isSolved = ({ name }: Lesson): boolean => progressOf(exerciseId(name)).isSolved;

/** The column beside the code: the list of lessons, one lesson, or an exercise. */
export class Guide {
  private readonly current: Visit;
  private readonly supervisor: Supervisor;
  private readonly visit: (visit: Visit) => void;
  /** Stands for what is shown, so that a lesson keeps its place while its calls are opened. */
  private shown: string | undefined;
  /** That of the open exercise. It is held here too, since the browser may refuse to store it. */
  private progress: Progress = { isSolved: false, hints: 0 };
  private lastOpener: Element | null = null;

  constructor(current: Visit, supervisor: Supervisor, visit: (visit: Visit) => void) {
    this.current = current;
    this.supervisor = supervisor;
    this.visit = visit;
    const withLesson = (lesson?: string): Visit => ({
      draft: current.draft,
      state: { ...current.state, step: undefined, lesson },
    });
    byId('open-contents').addEventListener('click', () => visit(withLesson(CONTENTS)));
    byId('close-lesson').addEventListener('click', () => visit(withLesson()));
    byId('to-lesson').addEventListener('click', () =>
      (this.lastOpener ?? byId('lesson')).scrollIntoView({ block: 'center' }),
    );
  }

  async show(): Promise<void> {
    const { state } = this.current;
    const [lesson, assignment] = [findLesson(state.lesson), assignmentOf(state)];
    const isContents = state.lesson === CONTENTS;
    const key = JSON.stringify([state.lesson, state.exercise]);
    if (key === this.shown) return;
    this.shown = key;
    this.lastOpener = null;
    if ((state.lesson && !lesson && !isContents) || (state.exercise && !assignment))
      notify('That link names a lesson which this version of fencepost does not have.');
    byId('lesson').hidden = !(lesson || assignment || isContents);
    byId('welcome').hidden = byId('for-teachers').hidden = !isContents;
    byId('close-lesson').hidden = !(lesson || isContents);
    byId('to-lesson').hidden = !lesson;
    if (isContents) this.showContents();
    else if (lesson) await this.showLesson(lesson, key);
    else if (state.exercise && assignment) {
      this.progress = progressOf(exerciseId(state.exercise));
      this.turnTo(`Exercise: ${assignment.title}`, this.exerciseText(assignment));
    }
  }

  markSolved(): void {
    this.advance({ isSolved: true });
  }

  private turnTo(title: string, text: Child[]): void {
    byId('lesson-title').textContent = title;
    fill(byId('lesson-text'), ...text);
    byId('lesson-body').scrollTo(0, 0);
    scrollTo(0, 0);
  }

  private showContents(): void {
    const items = LESSONS.map((lesson) => {
      const label = element(
        'span',
        {},
        element('b', {}, lesson.title),
        element('span', { class: 'hint' }, lesson.summary),
      );
      const item = button(label, () => this.visit({ state: stateOfLesson(lesson) }));
      if (isSolved(lesson)) item.append(element('b', { class: 'pass' }, '✓ solved'));
      return element('li', {}, item);
    });
    this.turnTo('Lessons', [element('ol', { class: 'contents' }, ...items)]);
  }

  private async showLesson(lesson: Lesson, key: string): Promise<void> {
    this.turnTo(lesson.title, [element('p', { class: 'hint' }, 'Making the calls…')]);
    const answer = await this.supervisor.ask('lesson', lesson.name);
    if (answer.kind === 'dropped' || key !== this.shown) return;
    if (answer.kind === 'failed') return fill(byId('lesson-text'), problemText(answer.problem));
    const open = (opener: Element, call: LessonCall, step: number): void => {
      this.lastOpener = opener;
      this.visit({ state: { ...stateOfCall(call), lesson: lesson.name, step } });
    };
    const { title, task } = lesson.exercise;
    const ending = element(
      'div',
      { class: 'exercise' },
      element('p', {}, element('b', {}, `Exercise: ${title}. `), ...prose(task)),
      button('Open the exercise', () => this.visit(resumed(stateOfExercise(lesson))), { class: 'primary' }),
      isSolved(lesson) && element('b', { class: 'pass' }, ' ✓ solved'),
    );
    fill(byId('lesson-text'), ...answer.output.map((block) => lessonBlock(block, open)), ending);
  }

  private exerciseText(assignment: Assignment): Child[] {
    const { exercise } = this.current.state;
    const lesson = typeof exercise === 'string' ? findLesson(exercise) : undefined;
    const toLesson = (label: string, each?: Lesson): Child =>
      each && button(label, () => this.visit({ state: stateOfLesson(each) }));
    const next = lesson && this.progress.isSolved ? LESSONS[LESSONS.indexOf(lesson) + 1] : undefined;
    return exerciseText(assignment, this.progress, {
      hint: () => {
        this.advance({ hints: this.progress.hints + 1 });
        byId('hint')?.focus();
      },
      startAgain: () => this.visit({ state: { code: assignment.code, call: this.current.state.call, exercise } }),
      onward: [toLesson('Back to the lesson', lesson), toLesson('Next lesson', next)],
    });
  }

  private advance(changes: Partial<Progress>): void {
    const { state } = this.current;
    const assignment = assignmentOf(state);
    if (!state.exercise || !assignment) return;
    saveProgress(exerciseId(state.exercise), changes);
    this.progress = { ...this.progress, ...changes };
    if (state.lesson === undefined) fill(byId('lesson-text'), ...this.exerciseText(assignment));
    else if (state.lesson === CONTENTS) this.showContents();
  }
}
