import { isPrintable } from '../../arguments/text.ts';
import { STATE } from '../../engines/state.ts';
import type { Site } from '../../findings/site.ts';
import { kindsIn } from '../../harness/kinds.ts';
import type { Subject } from '../../harness/subject.ts';
import { hex, symbolAt } from '../../objects/locate.ts';
import type { Stretch } from '../../trace/fold.ts';
import { Pages } from '../../trace/pages.ts';
import { Places } from '../../trace/places.ts';
import type { Recording, RegisterWrite, StepAccess, TraceStep } from '../../trace/recording.ts';
import { partWritten } from '../../trace/registers.ts';
import { counted, grouped } from '../../words.ts';
import { decode } from '../../x86/decode.ts';
import { FLAGS, type Flag, flagMask, RSP } from '../../x86/registers.ts';
import { type LaneLine, laneLines } from '../parts/lanes.ts';
import { type Style, safe, WIDTH, wrap } from '../parts/style.ts';
import { clip } from '../parts/table.ts';
import { stepPicture } from './step-picture.ts';

const COLUMNS = { instruction: 13, effects: 44 };
export const STEP_HEADING = `${' step   line instruction'.padEnd(COLUMNS.effects)}effect`;

/** Parity and the half carry change all the time, so they are shown only if something reads them. */
const QUIET_FLAGS = flagMask('pf') | flagMask('af');
const MOST_RANGES = 4;

const FAILURES: Partial<Record<TraceStep['stop'], string>> = {
  misaligned: '✗ the operand is not aligned',
  divide: '✗ division error',
  invalid: '✗ invalid instruction',
  privileged: '✗ privileged instruction',
  breakpoint: '✗ breakpoint',
  budget: '✗ does not finish',
  unsupported: '? the engine cannot run this',
};

type Effect = [text: string, tint?: keyof Style];

/** What there is to say of a step, before it is laid out for a terminal or a page. */
export interface StepView {
  effects: Effect[];
  picture: LaneLine[];
}

/** `strlen.s` and `9`, or `__strlen_avx2` and `+0x1c`. */
function splitSite({ file, line, location }: Site): [string, string] {
  if (file !== null) return [file, `${line}`];
  const [, symbol = location, offset = '+0x0'] = /^(.*)(\+0x\w+)$/s.exec(location) ?? [];
  return [symbol, offset];
}

/** Writes the steps of a recording. It is quickest when they are asked for in order. */
export class StepWriter {
  readonly places: Places;
  private readonly subject: Subject;
  private readonly recording: Recording;
  private readonly style: Style;
  private readonly shownFlags: number[];
  private pages: Pages;
  private applied = 0;

  constructor(subject: Subject, recording: Recording, style: Style) {
    this.subject = subject;
    this.recording = recording;
    this.style = style;
    this.places = new Places(subject, recording.observation);
    this.pages = new Pages(recording.observation.buffers);
    this.shownFlags = this.flagsWorthShowing();
  }

  /** The steps from `start` up to but not including `end`, under the name of each file or symbol that they enter. */
  steps(start: number, end: number): string[] {
    const { steps } = this.recording;
    return steps.slice(start, end).flatMap((step, offset) => {
      const index = start + offset;
      const [place] = splitSite(step.site);
      const isNewPlace = index === 0 || splitSite(steps[index - 1].site)[0] !== place;
      const heading = `${' '.repeat(COLUMNS.instruction)}${clip(safe(place), WIDTH - COLUMNS.instruction - 1)}:`;
      return [...(isNewPlace ? [this.style.accent(heading)] : []), ...this.step(index)];
    });
  }

  /** A step's number, line and instruction. */
  opening(index: number): string {
    const { site, address } = this.recording.steps[index];
    const { program } = this.subject.routine;
    const [place, line] = splitSite(site);
    // A disassembled jump names its target as the column of lines does.
    const { target } = decode(program, address);
    const text = site.instruction.replace(new RegExp(`(?<= )${hex(target)}$`), (number) =>
      target > 0 ? symbolAt(program, target).replace(`${place}+`, '+') : number,
    );
    const numbers = `${`${index + 1}`.padStart(5)} ${line.padStart(6)} `;
    return numbers + clip(safe(text), WIDTH - numbers.length);
  }

  /** What the rounds of a loop came to. */
  folded({ start, end, rounds }: Stretch): string[] {
    const steps = this.recording.steps.slice(start, end);
    const latest = new Map<string, string>();
    for (const step of steps.toReversed()) {
      const writes = step.registers.filter(({ kind, name, isJunk }) => kind === 'gpr' && !isJunk && !latest.has(name));
      for (const write of writes) latest.set(write.name, this.assignment(write, step));
    }
    const values = [...latest.keys()].sort().map((name) => latest.get(name));
    const did = [...this.ranges(steps.flatMap(({ accesses }) => accesses)), ...values].join(', ');
    const lead = '    ⋮'.padEnd(COLUMNS.instruction);
    const summary = `${counted(rounds, 'more round')} of the loop, steps ${grouped(start + 1)} to ${grouped(end)}`;
    return ['', lead + this.style.bold(summary), ...(did ? wrap(did, lead) : []), ''];
  }

  view(index: number): StepView {
    const step = this.recording.steps[index];
    const { operands, mnemonic } = decode(this.subject.routine.program, step.address);
    const vectors = step.registers.filter(({ kind, isJunk }) => kind === 'vector' && !isJunk);
    const named = vectors.filter((write) =>
      operands.some((each) => each.kind === 'vector' && each.index === write.index),
    );
    const effects = this.effects(index);
    if (mnemonic === 'vzeroupper' && step.stop === 'stepped') effects.push(['zeroes the upper halves']);
    else if (named.length < vectors.length) effects.push([`changes ${counted(vectors.length, 'vector register')}`]);
    const scene = { places: this.places, views: this.pagesAfter(index).views };
    return { effects, picture: stepPicture(step, named, scene) };
  }

  private step(index: number): string[] {
    const { effects, picture } = this.view(index);
    return [...this.laidOut(this.opening(index), effects), ...laneLines(picture, this.style)];
  }

  private laidOut(opening: string, effects: Effect[]): string[] {
    const lines = [
      this.style.dim(opening.slice(0, COLUMNS.instruction)) + this.style.bold(opening.slice(COLUMNS.instruction)),
    ];
    let used = opening.length + 2 > COLUMNS.effects ? WIDTH : opening.length;
    for (const [whole, tint] of effects) {
      const text = clip(safe(whole), WIDTH - COLUMNS.effects);
      if (used + 2 + text.length > WIDTH) {
        lines.push('');
        used = 0;
      }
      const gap = Math.max(2, COLUMNS.effects - used);
      lines[lines.length - 1] += ' '.repeat(gap) + (tint ? this.style[tint](text) : text);
      used += gap + text.length;
    }
    return lines;
  }

  private effects(index: number): Effect[] {
    const { steps, observation } = this.recording;
    const step = steps[index];
    const { flow } = decode(this.subject.routine.program, step.address);
    if (step.stop === 'left') return [observation.returned ? ['returns'] : ['goes where there is no code', 'bad']];
    const isLinkage = step.stop === 'stepped' && (flow === 'return' || flow === 'call');
    const accesses = step.accesses.filter(({ address }) => !isLinkage || !this.places.isStack(address));
    const wrong = step.accesses.reduce((bits, { outcome }) => bits | outcome, 0);
    const flags = FLAGS.filter((flag) => this.shownFlags[index] & flagMask(flag) && flag in step.flags);
    const flagText = (flag: Flag): string => `${flag.toUpperCase()}=${Number(step.flags[flag])}`;
    const written = step.registers.filter(
      ({ kind, index, isJunk }) => kind !== 'vector' && !isJunk && !(step.standIn && index === RSP),
    );
    const failure = FAILURES[step.stop];
    const effects: (Effect | false)[] = [
      ...this.ranges(accesses).map((text): Effect => [text, 'accent']),
      ...written.map((write): Effect => [this.assignment(write, step)]),
      step.standIn !== undefined && ['junk in the scratch registers', 'caution'],
      flags.length > 0 && [flags.map(flagText).join(' '), 'dim'],
      step.taken !== undefined && [step.taken ? 'taken' : 'not taken'],
      ...kindsIn(wrong).map((kind): Effect => [`✗ ${kind}`, 'bad']),
      failure !== undefined && [failure, step.stop === 'unsupported' ? 'caution' : 'bad'],
    ];
    return effects.filter((effect) => effect !== false);
  }

  private assignment(write: RegisterWrite, step: TraceStep): string {
    const { name, value } = partWritten(write, decode(this.subject.routine.program, step.address).operands[0]);
    if (write.kind === 'mask' || step.mask) return `${name} = 0x${value.toString(16)}`;
    const loaded = step.accesses[0]?.bytes;
    const isLetter = loaded?.length === 1 && BigInt(loaded[0]) === value && isPrintable(loaded[0]);
    return `${name} = ${isLetter ? `'${String.fromCharCode(loaded[0])}'` : this.places.value(value)}`;
  }

  /** `loads s[0..16)`: for each buffer and direction, from the lowest byte to the highest. */
  private ranges(accesses: readonly StepAccess[]): string[] {
    const spans = new Map<string, { verb: string; low: number; high: number }>();
    for (const { address, size, write } of accesses) {
      const verb = write ? 'stores' : 'loads';
      const key = `${verb} ${this.places.objectNear(address)?.name ?? this.places.isStack(address)}`;
      const { low = address, high = address } = spans.get(key) ?? {};
      spans.set(key, { verb, low: Math.min(low, address), high: Math.max(high, address + size) });
    }
    return [...spans.values()].slice(0, MOST_RANGES).map(({ verb, low, high }) => {
      const range = this.places.range(low, high - low);
      return `${verb} ${range === 'the stack' ? `${verb === 'loads' ? 'from' : 'to'} ` : ''}${range}`;
    });
  }

  private pagesAfter(index: number): Pages {
    const { steps, observation } = this.recording;
    if (this.applied > index + 1) [this.pages, this.applied] = [new Pages(observation.buffers), 0];
    for (; this.applied <= index; this.applied++) {
      for (const access of steps[this.applied].accesses) this.pages.apply(access);
    }
    return this.pages;
  }

  /** For each step, the flags that it changed, and those that a later step reads. */
  private flagsWorthShowing(): number[] {
    const { steps, start } = this.recording;
    const shown = steps.map(() => 0);
    let needed = 0;
    for (let index = steps.length - 1; index >= 0; index--) {
      const { read, modified } = decode(this.subject.routine.program, steps[index].address).flags;
      const before = steps[index - 1]?.rflags ?? new DataView(start.buffer).getUint32(STATE.rflags, true);
      shown[index] = ((before ^ steps[index].rflags) & ~QUIET_FLAGS) | (needed & modified);
      needed = (needed & ~modified) | read;
    }
    return shown;
  }
}
