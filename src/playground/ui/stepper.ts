import type { Site } from '../../findings/site.ts';
import { stateAt } from '../../trace/replay.ts';
import { grouped } from '../../words.ts';
import type { RoutineFacts, Run } from '../protocol.ts';
import { sourceAround } from './context.ts';
import { byId, element, fill } from './dom.ts';
import { maskPicture } from './lanes.ts';
import { memoryPictures } from './memory.ts';
import { registerPictures } from './registers.ts';
import { tellingStep, timelineBars } from './timeline.ts';
import { verdictLines } from './verdict.ts';
import { effectOf, forPage, lineOf, placeOf } from './words.ts';

/** A run plays at this pace, or faster if it would take longer than LONGEST_PLAY_MS. */
const STEP_MS = 350;
const FRAME_MS = 40;
const LONGEST_PLAY_MS = 8000;

/** A slider's next answer usually comes sooner, and the verdict should not flicker meanwhile. */
const PATIENCE_MS = 200;

/** Shows one recorded call at any of its steps. */
export class Stepper {
  private readonly timeline = byId<HTMLInputElement>('timeline');
  private readonly onMove: (count: number) => void;
  private shown: { run: Run; routine: RoutineFacts } | undefined;
  private timer: ReturnType<typeof setInterval> | undefined;
  private patience: ReturnType<typeof setTimeout> | undefined;
  private count = 0;
  private hasMoved = false;

  /** `onMove` is told how many instructions have now run. */
  constructor(onMove: (count: number) => void) {
    this.onMove = onMove;
    this.timeline.addEventListener('input', () => this.go(this.timeline.valueAsNumber));
    byId('restart').addEventListener('click', () => this.go(0));
    byId('back').addEventListener('click', () => this.move(-1));
    byId('step').addEventListener('click', () => this.move(1));
    byId('play').addEventListener('click', () => this.playOrPause());
    byId('finish').addEventListener('click', () => this.go(this.total));
  }

  /** The instruction that ran last or, at the start, the first. */
  private get site(): Site | undefined {
    return this.shown?.run.recording.steps[Math.max(0, this.count - 1)].site;
  }

  /** The same among the editor's lines: inside a routine that the code has called, that is the call. */
  get ownSite(): Site | undefined {
    return this.shown?.run.recording.steps.slice(0, Math.max(1, this.count)).findLast(({ site }) => lineOf(site))?.site;
  }

  private get total(): number {
    return this.shown?.run.recording.steps.length ?? 0;
  }

  show(run: Run, routine: RoutineFacts, position?: number): void {
    this.pause();
    clearTimeout(this.patience);
    this.shown = { run, routine };
    this.count = Math.min(position ?? tellingStep(run.recording), this.total);
    this.hasMoved = position !== undefined;
    this.timeline.max = `${this.total}`;
    fill(byId('bars'), timelineBars(run.recording));
    fill(byId('outcome'), ...verdictLines(run));
    fill(
      byId('remarks'),
      ...run.notes.filter((note) => !note.startsWith('Taken to ')).map((note) => element('p', {}, forPage(note))),
    );
    byId('machine').inert = false;
    this.draw();
  }

  wait(): void {
    this.suspend(element('p', { class: 'verdict' }, 'Running…'));
  }

  waitSoon(): void {
    clearTimeout(this.patience);
    this.patience = setTimeout(() => this.wait(), PATIENCE_MS);
  }

  refuse(reason: string): void {
    this.suspend(element('p', { class: 'verdict problem' }, element('b', {}, 'Cannot run:'), ` ${reason}`));
  }

  focus(): void {
    byId('step').focus({ preventScroll: true });
    byId('call').scrollIntoView({ block: 'start' });
  }

  /** The last call stays in sight, dimmed, so that the page does not jump with each slip of the keyboard. */
  private suspend(status: HTMLElement): void {
    this.pause();
    clearTimeout(this.patience);
    this.shown = undefined;
    byId('machine').inert = true;
    fill(byId('outcome'), status);
  }

  move(steps: number): void {
    this.go(this.count + steps);
  }

  private go(count: number): void {
    this.pause();
    this.seek(count);
  }

  private seek(count: number): void {
    if (!this.shown) return;
    this.count = Math.max(0, Math.min(count, this.total));
    this.hasMoved = true;
    this.draw();
    this.onMove(this.count);
  }

  private playOrPause(): void {
    if (this.timer !== undefined) {
      this.pause();
      return;
    }
    // From where the stepper chose to stand, there is little left to see.
    if (!this.hasMoved || this.count === this.total) this.seek(0);
    const pace = Math.min(STEP_MS, LONGEST_PLAY_MS / this.total);
    const stride = Math.ceil(FRAME_MS / pace);
    this.timer = setInterval(() => {
      this.seek(this.count + stride);
      if (this.count === this.total) this.pause();
    }, pace * stride);
    byId('play').textContent = 'Pause';
  }

  private pause(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    byId('play').textContent = 'Run';
  }

  private draw(): void {
    const { shown, count, total, site } = this;
    if (!shown || !site) return;
    const { recording } = shown.run;
    const state = stateAt(recording, count);
    const step = recording.steps[count - 1];
    const position = `${grouped(count)} of ${recording.isCut ? 'the first ' : ''}${grouped(total)}`;
    this.timeline.valueAsNumber = count;
    this.timeline.setAttribute('aria-valuetext', `step ${position}`);
    for (const id of ['restart', 'back']) byId(id).setAttribute('aria-disabled', `${count === 0}`);
    for (const id of ['step', 'finish']) byId(id).setAttribute('aria-disabled', `${count === total}`);
    byId('position').textContent = `Step ${position}`;
    fill(
      byId('instruction'),
      element('span', { class: 'place' }, placeOf(site)),
      element('code', {}, site.instruction),
      element('span', {}, step ? effectOf(step, recording.observation) : 'runs first'),
    );
    fill(byId('context'), ...sourceAround(site));
    fill(byId('mask'), step?.mask && maskPicture(step.mask, state.buffers));
    fill(byId('memory'), ...memoryPictures(recording, count, state.buffers));
    fill(byId('registers'), ...registerPictures(shown.run, count, state, shown.routine));
  }
}
