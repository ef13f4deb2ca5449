import { safe } from '../report/parts/style.ts';
import { clip } from '../report/parts/table.ts';

const CELLS = 30;
/** In milliseconds: between two drawings of the bar, and the longest silence in a log. */
const PAUSE = { bar: 80, log: 10_000 };

type Stream = Pick<NodeJS.WriteStream, 'write' | 'isTTY' | 'columns'>;

/** How far a run is: a bar on a terminal, and anywhere else a line whenever it has been silent for a while. */
export class Progress {
  private readonly stream: Stream;
  private readonly hasBar: boolean;
  private readonly start = performance.now();
  /** For while other threads or a tool do the work. */
  private readonly timer = setInterval(() => this.draw(), PAUSE.log / 10).unref();
  private writtenAt = this.start;
  private isShown = false;
  private fraction = 0;
  private doing = '';

  constructor(stream: Stream) {
    this.stream = stream;
    this.hasBar = stream.isTTY && process.env.TERM !== 'dumb';
  }

  show(fraction: number): void {
    this.fraction = fraction;
    this.draw();
  }

  tell(doing: string): void {
    this.doing = doing;
    this.draw();
  }

  /** A line for the log of a long run, whose report comes only at the end. */
  log(line: string): void {
    if (!this.hasBar && performance.now() - this.start >= PAUSE.log) this.writeLine(line);
  }

  /** Makes way for other output. */
  clear(): void {
    if (this.isShown) this.stream.write('\r\x1b[K');
    this.isShown = false;
    if (!this.hasBar) this.writtenAt = performance.now();
  }

  end(): void {
    this.clear();
    clearInterval(this.timer);
  }

  private draw(): void {
    if (performance.now() - this.writtenAt < (this.hasBar ? PAUSE.bar : PAUSE.log)) return;
    const state = safe(`${Math.floor(this.fraction * 100)}% ${this.doing}`.trimEnd());
    if (this.hasBar) this.drawBar(state);
    else this.writeLine(state);
  }

  private drawBar(state: string): void {
    const done = Math.floor(this.fraction * CELLS);
    const line = `${'█'.repeat(done)}${'░'.repeat(CELLS - done)} ${state}`;
    this.stream.write(`\r${clip(line, (this.stream.columns || 80) - 1)}\x1b[K`);
    this.writtenAt = performance.now();
    this.isShown = true;
  }

  private writeLine(line: string): void {
    this.writtenAt = performance.now();
    this.stream.write(`[${Math.floor((this.writtenAt - this.start) / 1000)} s] ${line}\n`);
  }
}
