import type { Lesson, LessonCall } from '../../lessons/lesson.ts';
import { LESSONS } from '../../lessons/lessons.ts';
import { latestAttempt } from '../keeping/session.ts';
import { TAB } from '../keeping/storage.ts';
import { type Progress, progressOf, saveProgress } from '../keeping/store.ts';
import type { Visit } from '../keeping/tab.ts';
import { assignmentOf, findLesson, stateOfCall, stateOfExercise, stateOfLesson } from '../lessons.ts';
import { type Assignment, CONTENTS, exerciseId, type PageState } from '../state.ts';
import type { Supervisor } from '../supervisor.ts';
import { button, byId, type Child, element, fill, prose } from './dom.ts';
import { exerciseText, type Standing } from './exercise.ts';
import { lessonBlock } from './lesson.ts';
import { notify } from './notice.ts';
import { problemText } from './words.ts';

const isSolved = ({ name }: Lesson): boolean => progressOf(exerciseId(name)).isSolved;

const keyOf = ({ lesson, exercise }: PageState): string => JSON.stringify([lesson, exercise]);

/** `isReturn`: a lesson opens where the reader left it. */
type Navigate = (visit: Visit, isReturn?: boolean) => void;

/** The column beside the code: the list of lessons, one lesson, or an exercise. */
export class Guide {
  private readonly current: Visit;
  private readonly supervisor: Supervisor;
  private readonly visit: Navigate;
  /** Stands for what is shown, so that a lesson keeps its place while its calls are opened. */
  private shown: string | undefined;
  /** That of the open exercise. It is held here too, since the browser may refuse to store it. */
  private progress: Progress = { isSolved: false, hints: 0 };
  private standing = '';
  /** The lesson whose text is there to be read. */
  private reading: Lesson | undefined;
  private lastOpener: Element | null = null;

  constructor(current: Visit, supervisor: Supervisor, visit: Navigate) {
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

  async show(isReturn: boolean): Promise<void> {
    const { state } = this.current;
    const [lesson, assignment] = [findLesson(state.lesson), assignmentOf(state)];
    const isContents = state.lesson === CONTENTS;
    const key = keyOf(state);
    if (key === this.shown) return this.showStanding();
    this.shown = key;
    this.keepPlace();
    this.lastOpener = null;
    if ((state.lesson && !lesson && !isContents) || (state.exercise && !assignment))
      notify('That link names a lesson which this version of fencepost does not have.');
    byId('lesson').hidden = !(lesson || assignment || isContents);
    byId('welcome').hidden = byId('for-teachers').hidden = !isContents;
    byId('close-lesson').hidden = !(lesson || isContents);
    byId('to-lesson').hidden = !lesson;
    if (isContents) this.showContents();
    else if (lesson) await this.showLesson(lesson, key, isReturn);
    else if (state.exercise && assignment) {
      this.progress = progressOf(exerciseId(state.exercise));
      this.turnTo(`Exercise: ${assignment.title}`, []);
      this.showStanding();
    }
  }

  /** Code that came in a link may be anyone's, so only a draft counts as progress. */
  markSolved(): void {
    const { draft } = this.current;
    if (draft) this.advance({ isSolved: true, draft: draft.id });
  }

  /** Keeps an exercise's text true of the code that is now in the editor. */
  showStanding(): void {
    const { state, draft } = this.current;
    const assignment = assignmentOf(state);
    if (!assignment || state.lesson !== undefined || keyOf(state) !== this.shown) return;
    const { isSolved, hints, draft: solution = draft?.id } = this.progress;
    const standing = {
      isSolved: isSolved && draft !== undefined && draft.id === solution,
      hints,
      hasOtherAttempt: !draft && latestAttempt(state) !== undefined,
    };
    if (JSON.stringify(standing) === this.standing) return;
    this.standing = JSON.stringify(standing);
    fill(byId('lesson-text'), ...this.exerciseText(assignment, standing));
  }

  /** On a wide screen the lesson's column scrolls, and on a narrow one the window. */
  private keepPlace(): void {
    if (this.reading) TAB.write(`place.${this.reading.name}`, [byId('lesson-body').scrollTop, scrollY]);
    this.reading = undefined;
  }

  private scrollTo([inColumn, inWindow]: number[] = [0, 0]): void {
    byId('lesson-body').scrollTo(0, inColumn);
    scrollTo(0, inWindow);
  }

  private turnTo(title: string, text: Child[]): void {
    byId('lesson-title').textContent = title;
    fill(byId('lesson-text'), ...text);
    this.standing = '';
    this.scrollTo();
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

  private async showLesson(lesson: Lesson, key: string, isReturn: boolean): Promise<void> {
    this.turnTo(lesson.title, [element('p', { class: 'hint' }, 'Making the calls…')]);
    const answer = await this.supervisor.ask('lesson', lesson.name);
    if (answer.kind === 'dropped' || key !== this.shown) return;
    if (answer.kind === 'failed') return fill(byId('lesson-text'), problemText(answer.problem));
    const open = (opener: Element, call: LessonCall, step: number): void => {
      this.lastOpener = opener;
      this.visit({ state: { ...stateOfCall(call), lesson: lesson.name, step } });
    };
    const { title, task } = lesson.exercise;
    const start = stateOfExercise(lesson);
    const ending = element(
      'div',
      { class: 'exercise' },
      element('p', {}, element('b', {}, `Exercise: ${title}. `), ...prose(task)),
      button('Open the exercise', () => this.visit(latestAttempt(start) ?? { state: start }), { class: 'primary' }),
      isSolved(lesson) && element('b', { class: 'pass' }, ' ✓ solved'),
    );
    fill(byId('lesson-text'), ...answer.output.map((block) => lessonBlock(block, open)), ending);
    this.reading = lesson;
    if (isReturn) this.scrollTo(TAB.read(`place.${lesson.name}`));
  }

  private exerciseText(assignment: Assignment, standing: Standing): Child[] {
    const { exercise } = this.current.state;
    const { code, call = this.current.state.call } = assignment;
    const lesson = typeof exercise === 'string' ? findLesson(exercise) : undefined;
    const toLesson = (label: string, each?: Lesson): Child =>
      each && button(label, () => this.visit({ state: stateOfLesson(each) }, each === lesson));
    const next = lesson && this.progress.isSolved ? LESSONS[LESSONS.indexOf(lesson) + 1] : undefined;
    return exerciseText(assignment, standing, {
      hint: () => {
        this.advance({ hints: this.progress.hints + 1 });
        byId('hint')?.focus();
      },
      resume: () => this.visit(latestAttempt(this.current.state) ?? this.current),
      startAgain: () => this.visit({ state: { code, call, exercise } }),
      onward: [toLesson('Back to the lesson', lesson), toLesson('Next lesson', next)],
    });
  }

  private advance(changes: Partial<Progress>): void {
    const { state } = this.current;
    if (!state.exercise) return;
    saveProgress(exerciseId(state.exercise), changes);
    this.progress = { ...this.progress, ...changes };
    if (state.lesson === CONTENTS) this.showContents();
    else this.showStanding();
  }
}
