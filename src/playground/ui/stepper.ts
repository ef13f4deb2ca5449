import type { Site } from '../../findings/site.ts';
import { stateAt } from '../../teaching/trace/replay.ts';
import { counted, grouped } from '../../words.ts';
import type { RoutineFacts, Run } from '../protocol.ts';
import { byId, type Child, element, fill } from './dom.ts';
import { memoryPictures } from './memory.ts';
import { registerPictures } from './registers.ts';
import { tellingStep, timelineBars } from './timeline.ts';
import { effectOf, forPage, placeOf, SIGNS, sentence } from './words.ts';

/** A run plays at this pace, or faster if it would take longer than LONGEST_PLAY_MS. */
const STEP_MS = 350;
const FRAME_MS = 40;
const LONGEST_PLAY_MS = 8000;

function outcomeOf({ verdict, findings, doubts, result, callText, recording }: Run): Child[] {
  const { instructions } = recording.observation;
  const lines = [
    ...findings.map(({ title, message }) => [`${sentence(title)}:`, message]),
    ...doubts.map(({ message }) => ['Inconclusive:', message]),
  ];
  if (verdict === 'pass') {
    const returns = result === undefined ? 'returns' : `returns ${result}`;
    lines.push(['This call passes:', `${callText} ${returns} after ${counted(instructions, 'instruction')}`]);
  }
  return lines.map(([title, message]) =>
    element(
      'p',
      { class: `verdict ${verdict}` },
      element('b', {}, `${SIGNS[verdict]} ${title}`),
      ` ${forPage(message)}`,
    ),
  );
}

/** Shows one recorded call at any of its steps. */
export class Stepper {
  private readonly timeline = byId<HTMLInputElement>('timeline');
  private readonly onMove: (count: number) => void;
  private shown: { run: Run; routine: RoutineFacts } | undefined;
  private timer: ReturnType<typeof setInterval> | undefined;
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
  get site(): Site | undefined {
    return this.shown?.run.recording.steps[Math.max(0, this.count - 1)].site;
  }

  private get total(): number {
    return this.shown?.run.recording.steps.length ?? 0;
  }

  show(run: Run, routine: RoutineFacts, position?: number): void {
    this.pause();
    this.shown = { run, routine };
    this.count = Math.min(position ?? tellingStep(run.recording), this.total);
    this.hasMoved = position !== undefined;
    this.timeline.max = `${this.total}`;
    fill(byId('bars'), timelineBars(run.recording));
    fill(byId('outcome'), ...outcomeOf(run));
    byId('machine').inert = false;
    this.draw();
  }

  /** The last call stays in sight, dimmed, so that the page does not jump with each slip of the keyboard. */
  suspend(reason: string): void {
    this.pause();
    this.shown = undefined;
    byId('machine').inert = true;
    fill(byId('outcome'), element('p', { class: 'verdict problem' }, element('b', {}, 'Cannot run:'), ` ${reason}`));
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
      element('span', {}, count === 0 ? 'runs first' : effectOf(recording.steps[count - 1], state.buffers)),
    );
    fill(byId('memory'), ...memoryPictures(recording, count, state.buffers));
    fill(byId('registers'), ...registerPictures(shown.run, count, state, shown.routine));
  }
}
