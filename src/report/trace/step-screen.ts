import { resultText } from '../../findings/accounts/values.ts';
import type { CallReport } from '../../findings/call-report.ts';
import type { Recording, RegisterWrite } from '../../trace/recording.ts';
import { type MachineState, stateAt } from '../../trace/replay.ts';
import { grouped } from '../../words.ts';
import { registerName } from '../../x86/conventions.ts';
import { FLAGS } from '../../x86/registers.ts';
import { callText, nameOf } from '../call/finding-text.ts';
import { cutRows, laneLines, registerRow } from '../parts/lanes.ts';
import { pictureOf } from '../parts/picture.ts';
import { type Style, safe, WIDTH } from '../parts/style.ts';
import { clip } from '../parts/table.ts';
import { StepWriter } from './step-text.ts';

const KEYS = '→ next   ← back   PgDn PgUp by 10   Home End   q quit';
const REGISTER_WIDTH = 26;
const REGISTERS_IN_LINE = 3;
/** The steps keep this many lines, however much state there is to show. */
const LEAST_LOG = 8;
/** The title, the blank line under it, and the keys. */
const FRAME = 3;

/** The screens of `trace --step`: the latest steps above, and the registers and buffers below. */
export class StepScreen {
  private readonly report: CallReport;
  private readonly recording: Recording;
  private readonly style: Style;
  private readonly writer: StepWriter;
  /** The general registers that hold arguments or are ever written. */
  private readonly gprs: number[];

  constructor(report: CallReport, recording: Recording, style: Style) {
    const { abi, roles } = report.subject;
    this.report = report;
    this.recording = recording;
    this.style = style;
    this.writer = new StepWriter(report.subject, recording, style);
    const written = recording.steps.flatMap(({ registers }) => registers).filter(({ kind }) => kind === 'gpr');
    const used = new Set([...abi.arguments.slice(0, roles.slots.length), ...written.map(({ index }) => index)]);
    this.gprs = [...used].sort((a, b) => a - b);
  }

  /** At most `height` lines, for the moment after `done` steps. */
  lines(done: number, height: number): string[] {
    const { style, report, recording } = this;
    const state = stateAt(recording, done);
    const title = clip(`${nameOf(report.subject)}: ${callText(report.subject, report.observation)}`, WIDTH);
    const position = `step ${grouped(done)} of ${grouped(recording.steps.length)}`;
    const footer = `${style.bold(position)}${style.dim(KEYS.padStart(WIDTH - 1 - position.length))}`;
    const panel = [style.dim('─'.repeat(WIDTH)), ...this.registers(state, done)];
    const steps = Array.from({ length: Math.min(done, height) }, (_, index) => {
      const step = done - Math.min(done, height) + index;
      return this.writer.steps(step, step + 1);
    });
    const latest = steps.pop() ?? [];
    for (const part of [...this.buffers(state), ...this.vectors(state, done)]) {
      if (panel.length + part.length <= height - FRAME - Math.max(LEAST_LOG, latest.length + 1)) panel.push(...part);
    }
    const room = Math.max(1, height - FRAME - panel.length);
    const log = [...latest.slice(0, room - 1), this.upcoming(done)];
    for (const earlier of steps.reverse()) {
      if (log.length + earlier.length > room) break;
      log.unshift(...earlier);
    }
    const blanks = Array.from({ length: room - log.length }, () => '');
    return [style.bold(title), '', ...log, ...blanks, ...panel, footer].slice(-height);
  }

  private upcoming(done: number): string {
    const { style, report, recording } = this;
    if (done < recording.steps.length) return style.accent(`next▸${this.writer.opening(done).replace(/^ *\d+/, '')}`);
    const { subject, observation, verdict, findings } = report;
    if (recording.isCut)
      return style.caution('The trace stops here, but the call goes on; --limit sets how far it goes.');
    if (verdict === 'inconclusive') return style.caution('? inconclusive; quit to see why');
    if (verdict === 'fail') return style.bad(clip(`✗ ${safe(findings[0].title)}; quit to see more`, WIDTH));
    const result = subject.contract.returns === 'void' ? '' : `, with the result ${resultText(subject, observation)}`;
    return style.good(`✓ this call passes${result}`);
  }

  private registers({ gprs, flags }: MachineState, done: number): string[] {
    const { style, writer, recording, report } = this;
    const written = recording.steps[done - 1]?.registers.filter(({ kind }) => kind === 'gpr') ?? [];
    const cells = this.gprs.map((index) => {
      const isNew = written.some((write) => write.index === index);
      const name = registerName(index, report.subject.abi.bits).padEnd(4);
      const text = clip(`${isNew ? '*' : ' '}${name}${safe(writer.places.value(gprs[index]))}`, REGISTER_WIDTH - 1);
      return (isNew ? style.bold : String)(text.padEnd(REGISTER_WIDTH));
    });
    const lines: string[] = [];
    while (cells.length > 0) lines.push(cells.splice(0, REGISTERS_IN_LINE).join('').trimEnd());
    return [
      ...lines,
      ` ${FLAGS.map((flag) => `${flag.toUpperCase()}=${flag in flags ? Number(flags[flag]) : '?'}`).join(' ')}`,
    ];
  }

  private buffers({ buffers }: MachineState): string[][] {
    const options = { unit: this.report.subject.unit, buffers, showsAccesses: true, indent: ' ' };
    // Until the call is over, a byte that is not yet what it should be is no mistake.
    return buffers.map((view) => pictureOf({ ...view, expected: new Uint8Array() }, options, this.style));
  }

  /** The vector registers written so far, the latest first. */
  private vectors({ vectors }: MachineState, done: number): string[][] {
    const latest = new Map<number, RegisterWrite>();
    for (const { registers } of this.recording.steps.slice(0, done).reverse()) {
      const writes = registers.filter(({ kind }) => kind === 'vector');
      if (writes.length === 1 && !latest.has(writes[0].index)) latest.set(writes[0].index, writes[0]);
    }
    return [...latest.values()].map(({ name, index, size }) =>
      laneLines(cutRows([registerRow(name, vectors[index].subarray(0, size))]), this.style, ' '),
    );
  }
}
