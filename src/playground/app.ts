import type { Case } from '../contracts/case.ts';
import type { LessonCall } from '../teaching/lessons/lesson.ts';
import { LESSONS } from '../teaching/lessons/lessons.ts';
import { Editor } from './editor/editor.ts';
import { codeOf, type Example, FIRST_EXAMPLE, stateOf } from './examples.ts';
import type { Problem, Run } from './protocol.ts';
import { spawnWorker } from './spawn.ts';
import type { Call, Code, PageState } from './state.ts';
import { Supervisor } from './supervisor.ts';
import { AddressBar, notify } from './ui/address-bar.ts';
import { CallForm } from './ui/call-form.ts';
import { Checker } from './ui/checker.ts';
import { byId, element, fill } from './ui/dom.ts';
import { lessonBlock } from './ui/lesson.ts';
import { findExample, Picker } from './ui/picker.ts';
import { showRoutine, showSettings, watchSettings } from './ui/settings.ts';
import { markAt, marksOf } from './ui/source-marks.ts';
import { Stepper } from './ui/stepper.ts';
import { forPage, lineOf } from './ui/words.ts';

const TYPING_PAUSE_MS = 300;

const focusStepper = (): void => byId('step').focus();

function stateOfCall({ routine, arguments: values, placement = {}, reads, as }: LessonCall): PageState {
  const example = findExample(routine) as Example;
  return { code: { ...codeOf(example), reads, as }, call: { function: as ?? example.function, values, placement } };
}

/** Holds the state, asks the worker what follows from it, and hands that to the parts of the page. */
export class App {
  private state: PageState = { code: { source: '' } };
  private run: Run | undefined;
  private problem: Problem | undefined;
  private typing: ReturnType<typeof setTimeout> | undefined;
  private readonly supervisor = new Supervisor(spawnWorker);
  private readonly address = new AddressBar(() => this.state);
  private readonly editor = new Editor(byId('editor'), (source) => this.changeCode({ source }, TYPING_PAUSE_MS));
  private readonly form = new CallForm((call) => this.changeCall(call));
  private readonly picker = new Picker(
    (example) => this.visit(stateOf(example)),
    (name) => this.visitLesson(name),
  );
  private readonly checker = new Checker({
    openCall: (call) => this.changeCall(call, 0).then(focusStepper),
    openCase: (call) => this.openCase(call),
  });
  readonly stepper = new Stepper((step) => {
    this.state = { ...this.state, step };
    this.address.saveSoon();
    this.markSource(true);
  });

  constructor() {
    watchSettings((changes) => this.changeCode(changes, 0));
    byId('close-lesson').addEventListener('click', () => this.visit({ ...this.state, lesson: undefined }));
  }

  async openAddress(): Promise<void> {
    await this.open((await this.address.read()) ?? stateOf(findExample(FIRST_EXAMPLE) as Example));
  }

  async checkOrStop(): Promise<void> {
    if (this.checker.isRunning) return this.checker.clear();
    await this.checker.check(this.state.code);
    this.markSource(false);
    const marks = marksOf(this.checker.reply, undefined);
    const first = marks.find(({ kind }) => kind === 'error') ?? marks[0];
    if (first) this.editor.reveal(first.line);
  }

  /** Opens a state as a new entry in the history, so that Back returns to what was there. */
  private visit(state: PageState): Promise<void> {
    this.address.save('replaceState');
    const opened = this.open(state);
    this.address.save('pushState');
    return opened;
  }

  private visitLesson(name: string): void {
    const lesson = LESSONS.find((each) => each.name === name);
    if (!lesson) return;
    const [first = lesson.exercise.call] = lesson.parts.flatMap((part) => ('call' in part ? [part.call] : []));
    this.visit({ ...stateOfCall(first), lesson: name });
  }

  private async open(state: PageState): Promise<void> {
    const earlier = this.state;
    this.state = state;
    this.editor.load(state.code.source);
    this.picker.show(state);
    showSettings(state.code);
    if (state.code !== earlier.code) this.checker.clear();
    await Promise.all([this.refresh(), state.lesson !== earlier.lesson && this.showLesson()]);
    // Otherwise the comment at the top of the source is the place to start.
    if (state.step !== undefined || state.lesson || this.problem) this.markSource(true);
  }

  private async showLesson(): Promise<void> {
    const { lesson: name } = this.state;
    const lesson = LESSONS.find((each) => each.name === name);
    byId('lesson').hidden = !lesson;
    if (name && !lesson) notify('That link names a lesson which this version of fencepost does not have.');
    if (!lesson) return;
    byId('lesson-title').textContent = lesson.title;
    fill(byId('lesson-text'), element('p', { class: 'hint' }, 'Making the calls…'));
    const answer = await this.supervisor.ask('lesson', lesson.name);
    if (answer.kind === 'dropped' || name !== this.state.lesson) return;
    const open = (call: LessonCall): Promise<void> =>
      this.visit({ ...stateOfCall(call), lesson: name, step: 0 }).then(focusStepper);
    const blocks =
      answer.kind === 'done' ? answer.output.map((block) => lessonBlock(block, open)) : [answer.problem.message];
    fill(byId('lesson-text'), ...blocks);
  }

  private changeCode(changes: Partial<Code>, delay: number): void {
    this.state = { ...this.state, code: { ...this.state.code, ...changes }, step: undefined };
    this.checker.clear();
    this.picker.show(this.state);
    this.address.saveSoon();
    clearTimeout(this.typing);
    this.typing = setTimeout(() => this.refresh(), delay);
  }

  private async changeCall(call: Call, step?: number): Promise<void> {
    this.state = { ...this.state, call, step };
    this.address.saveSoon();
    await this.refresh();
    this.markSource(true);
  }

  private async openCase(call: Case): Promise<void> {
    const { code } = this.state;
    const answer = await this.supervisor.ask('spell', { code, call });
    if (answer.kind === 'failed') notify(answer.problem.message);
    if (answer.kind !== 'done' || code !== this.state.code) return;
    await this.changeCall(answer.output);
    byId('outcome').scrollIntoView({ block: 'nearest' });
  }

  private async refresh(): Promise<void> {
    const { code, call } = this.state;
    const answer = await this.supervisor.ask('run', { code, call });
    if (answer.kind === 'dropped' || code !== this.state.code || call !== this.state.call) return;
    const reply = answer.kind === 'done' ? answer.output : undefined;
    const outcome = answer.kind === 'done' ? answer.output : answer;
    this.run = 'run' in outcome ? outcome.run : undefined;
    this.problem = 'problem' in outcome ? outcome.problem : undefined;
    showRoutine(reply?.routine, code);
    if (reply) {
      // A link must go on meaning this call, even if the usual arguments change.
      this.state = { ...this.state, call: reply.call };
      this.form.show(reply.routine, reply.call, this.run?.recording.observation.buffers);
    }
    if (reply && this.run) this.stepper.show(this.run, reply.routine, this.state.step);
    if (this.problem) {
      const { line, message } = this.problem;
      this.stepper.suspend(`${line ? `line ${line}: ` : ''}${forPage(message)}`);
    }
    this.markSource(false);
  }

  private markSource(reveals: boolean): void {
    const { problem, stepper, editor } = this;
    editor.mark([
      ...marksOf(this.checker.reply, this.run),
      ...(problem?.line ? [{ line: problem.line, kind: 'error' as const, note: forPage(problem.message) }] : []),
      ...markAt(stepper.site, 'current'),
    ]);
    const line = problem?.line ?? (stepper.site && lineOf(stepper.site));
    if (reveals && line) editor.reveal(line);
  }
}
