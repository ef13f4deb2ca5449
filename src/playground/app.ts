import type { Case } from '../contracts/case.ts';
import { isSolution } from '../lessons/exercise.ts';
import { Editor } from './editor/editor.ts';
import { Session } from './keeping/session.ts';
import type { Visit } from './keeping/tab.ts';
import { assignmentOf, codeToCheck, codeToRun } from './lessons.ts';
import type { Method, RunReply } from './protocol.ts';
import { spawnWorker } from './spawn.ts';
import { type Call, type PageCode, type PageState, type Settings, withRoutine } from './state.ts';
import { Supervisor } from './supervisor.ts';
import { CallForm } from './ui/call-form.ts';
import { Checker } from './ui/checker.ts';
import { byId } from './ui/dom.ts';
import { ExerciseMaker } from './ui/exercise-maker.ts';
import { Guide } from './ui/guide.ts';
import { notify } from './ui/notice.ts';
import { Picker } from './ui/picker.ts';
import { SettingsPanel } from './ui/settings.ts';
import { markAt, marksOf } from './ui/source-marks.ts';
import { Stepper } from './ui/stepper.ts';
import { forPage, problemText } from './ui/words.ts';

const TYPING_PAUSE_MS = 300;

/** Equal for two states if a check of one holds for the other. */
const keyOf = (state: PageState): string => JSON.stringify([codeToCheck(state), state.exercise]);

/** Asks the worker what follows from the state, and hands that to the parts of the page. */
export class App {
  /** What the worker made of the code and the call as they now stand. */
  private reply: Partial<RunReply> = {};
  private shownCode = '';
  private typing: ReturnType<typeof setTimeout> | undefined;
  private readonly session = new Session(() => this.showDrafts());
  private readonly supervisor = new Supervisor(spawnWorker);
  private readonly editor = new Editor(byId('editor'), (source, isNew) => this.edit(source, isNew));
  private readonly settings = new SettingsPanel(
    (changes) => this.changeSettings(changes),
    (symbol) => this.chooseRoutine(symbol),
  );
  private readonly form = new CallForm((call) => this.changeCall(call));
  private readonly picker = new Picker((visit) => this.visit(visit));
  private readonly guide = new Guide(this.session, this.supervisor, async (visit, isReturn) => {
    await this.visit(visit, isReturn);
    if (visit.state.step !== undefined) this.stepper.focus();
  });
  private readonly maker = new ExerciseMaker(this.supervisor);
  private readonly checker = new Checker({
    openCall: (code, call) => this.openCall(code, call, 0),
    openCase: (code, call) => this.openCase(code, call),
  });
  readonly stepper = new Stepper((step) => {
    this.session.change({ step });
    this.markSource(true);
  });

  constructor() {
    for (const opener of document.querySelectorAll('.make-exercise')) {
      opener.addEventListener('click', () => this.maker.open(this.session.state, this.reply));
    }
    byId('delete-draft').addEventListener('click', () => {
      if (!confirm('Delete this draft from the browser?')) return;
      this.session.deleteDraft();
      this.showState();
    });
  }

  async openAddress(): Promise<void> {
    if (await this.session.followAddress()) await this.showState(true);
  }

  async check(method: Method): Promise<void> {
    if (this.checker.isRunning) return;
    const { state } = this.session;
    await this.checker.check(method, codeToCheck(state), assignmentOf(state)?.goal);
    const { reply, problem } = this.checker;
    if (!reply && !problem) return;
    if (reply?.shortfalls && isSolution(reply.shortfalls)) this.guide.markSolved();
    this.markSource(false);
    const marks = marksOf(reply, undefined);
    const line = problem?.line ?? (marks.find(({ kind }) => kind === 'error') ?? marks[0])?.line;
    if (line) this.editor.reveal(line);
    byId(problem?.line ? 'editor' : 'check-status').scrollIntoView({ block: 'nearest' });
  }

  private visit(visit: Visit, isReturn?: boolean): Promise<void> {
    this.session.visit(visit);
    return this.showState(isReturn);
  }

  private async showState(isReturn = false): Promise<void> {
    const { state } = this.session;
    this.editor.load(state.code.source);
    this.settings.offerToRestore({});
    this.showCode();
    await Promise.all([this.refresh(), this.guide.show(isReturn)]);
    // Otherwise the comment at the top of the source is the place to start.
    if (state.step !== undefined || this.reply.problem || (state.lesson && !state.exercise)) this.markSource(true);
  }

  private showDrafts(): void {
    this.picker.show(this.session);
    this.guide.showStanding();
    byId('delete-draft').hidden = this.session.draft === undefined;
  }

  /** Takes away all that was said of other code. */
  private showCode(): void {
    const { session } = this;
    const code = keyOf(session.state);
    this.showDrafts();
    this.settings.show(codeToRun(session.state), assignmentOf(session.state)?.code);
    if (code === this.shownCode) return;
    this.shownCode = code;
    this.reply = {};
    this.checker.clear();
    this.stepper.wait();
    this.markSource(false);
  }

  /** Settings describe a text, so they go when it goes. */
  private edit(source: string, isNew: boolean): void {
    const { state } = this.session;
    const { source: _, ...settings } = state.code;
    const clears = isNew && !assignmentOf(state) && Object.values(settings).some(Boolean);
    if (clears) this.settings.offerToRestore(settings);
    this.setCode(clears ? { source } : { ...settings, source }, isNew);
  }

  private changeSettings(changes: Settings): void {
    this.setCode({ ...this.session.state.code, ...changes });
  }

  private setCode(code: PageCode, isNewText = false): void {
    this.session.change({ code, step: undefined }, isNewText);
    this.showCode();
    clearTimeout(this.typing);
    this.typing = setTimeout(() => this.refresh(), TYPING_PAUSE_MS);
  }

  private async changeCall(call: Call, step?: number): Promise<void> {
    this.session.change({ call, step });
    await this.refresh();
    this.markSource(true);
  }

  /** The check's report is about all the routines, so it stays. */
  private turnTo(symbol: string, changes: Settings = {}): void {
    const { state } = this.session;
    const from = this.reply.called?.routine.symbol ?? state.code.symbol;
    const code = state.exercise ? { ...state.code, symbol } : { ...withRoutine(state.code, from, symbol), ...changes };
    this.session.change({ code, step: undefined });
    if (this.checker.reply) this.shownCode = keyOf(this.session.state);
    this.reply = {};
    this.showCode();
  }

  private async chooseRoutine(symbol: string): Promise<void> {
    this.turnTo(symbol);
    this.stepper.wait();
    await this.refresh();
    this.markSource(true);
  }

  /** `code` differs from the page's at most in which routine it chooses. */
  private async openCall({ symbol, as }: PageCode, call: Call, step?: number): Promise<void> {
    if (symbol !== undefined && symbol !== this.reply.called?.routine.symbol) this.turnTo(symbol, { as });
    await this.changeCall(call, step);
    if (step === undefined) byId('outcome').scrollIntoView({ block: 'nearest' });
    else this.stepper.focus();
  }

  private async openCase(code: PageCode, call: Case): Promise<void> {
    const { reply } = this.checker;
    const answer = await this.supervisor.ask('spell', { code, call });
    if (answer.kind === 'failed') notify(problemText(answer.problem));
    if (answer.kind === 'done' && reply === this.checker.reply) await this.openCall(code, answer.output);
  }

  private async refresh(): Promise<void> {
    const { session, stepper } = this;
    const { code, call } = session.state;
    stepper.waitSoon();
    const answer = await this.supervisor.ask('run', { code: codeToRun(session.state), call });
    if (answer.kind === 'dropped' || code !== session.state.code || call !== session.state.call) return;
    this.reply = answer.kind === 'done' ? answer.output : { problem: answer.problem };
    const { called, run, problem, hasLapsed } = this.reply;
    if (hasLapsed && !session.state.exercise) return this.changeSettings({ symbol: undefined });
    this.settings.showRoutines(this.reply);
    // A link must go on meaning this call, even if the usual arguments change.
    if (called) session.change({ call: called.call });
    if (called) this.form.show(called.routine, called.call, run?.recording.observation.buffers);
    if (called && run) stepper.show(run, called.routine, session.state.step);
    if (problem) stepper.refuse(problemText(problem));
    this.markSource(false);
  }

  private markSource(reveals: boolean): void {
    const { reply, checker, stepper, editor } = this;
    const problem = reply.problem ?? checker.problem;
    editor.mark([
      ...marksOf(checker.reply, reply.run),
      ...(problem?.line ? [{ line: problem.line, kind: 'error' as const, note: forPage(problem.message) }] : []),
      ...markAt(stepper.ownSite, 'current'),
    ]);
    const line = problem?.line ?? stepper.ownSite?.line;
    if (reveals && line) editor.reveal(line);
  }
}
