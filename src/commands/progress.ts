const CELLS = 30;
const PAUSE_MS = 80;

/** A progress bar on a terminal, and nothing anywhere else. */
export class ProgressBar {
  private readonly stream: NodeJS.WriteStream;
  private drawnAt = performance.now();
  private isShown = false;

  constructor(stream: NodeJS.WriteStream) {
    this.stream = stream;
  }

  show(fraction: number): void {
    if (!this.stream.isTTY || process.env.TERM === 'dumb') return;
    if (this.isShown && performance.now() - this.drawnAt < PAUSE_MS) return;
    const done = Math.floor(fraction * CELLS);
    this.stream.write(`\r${'█'.repeat(done)}${'░'.repeat(CELLS - done)} ${Math.floor(fraction * 100)}%`);
    this.drawnAt = performance.now();
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) this.stream.write('\r\x1b[K');
    this.isShown = false;
  }
}
