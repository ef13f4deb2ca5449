import { constants } from 'node:os';
import { emitKeypressEvents, type Key } from 'node:readline';
import type { StepScreen } from '../report/trace/step-screen.ts';

/** The alternate screen, with no cursor and no wrapping of long lines; and back. */
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l';
const LEAVE = '\x1b[?7h\x1b[?25h\x1b[?1049l';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

const MOVES: [keys: string[], distance: number][] = [
  [['right', 'down', 'space', 'return', 'n', 'j', 'l'], 1],
  [['left', 'up', 'backspace', 'b', 'p', 'k', 'h'], -1],
  [['pagedown'], 10],
  [['pageup'], -10],
  [['end', 'G'], Number.POSITIVE_INFINITY],
  [['home', 'g'], Number.NEGATIVE_INFINITY],
];

/** The position after a key, or undefined to quit. */
export function positionAfter({ name = '', ctrl, shift }: Key, position: number, last: number): number | undefined {
  if (ctrl ? name === 'c' || name === 'd' : name === 'q' || name === 'escape') return undefined;
  const [, distance = 0] = MOVES.find(([keys]) => keys.includes(shift && name === 'g' ? 'G' : name)) ?? [];
  return Math.max(0, Math.min(last, position + distance));
}

/** Shows the screens until the user quits. However it ends, the terminal is left as it was found. */
export async function stepByKey(screen: StepScreen, last: number): Promise<void> {
  const { stdin, stdout } = process;
  const listening: [NodeJS.EventEmitter, string, (...values: never[]) => void][] = [];
  const restore = (): void => {
    for (const [emitter, event, listener] of listening) emitter.off(event, listener as () => void);
    stdout.write(LEAVE);
    stdin.setRawMode(false).pause();
  };
  emitKeypressEvents(stdin);
  stdin.setRawMode(true);
  stdout.write(ENTER);
  await new Promise<void>((resolve, reject) => {
    let position = 0;
    const draw = (): void => {
      try {
        stdout.write(`\x1b[H\x1b[2K${screen.lines(position, stdout.rows || 24).join('\r\n\x1b[2K')}\x1b[J`);
      } catch (error) {
        reject(error);
      }
    };
    const onKey = (_text: string, key: Key): void => {
      const next = positionAfter(key, position, last);
      if (next === undefined) resolve();
      else if (next !== position) {
        position = next;
        draw();
      }
    };
    listening.push(
      [stdin, 'keypress', onKey],
      [stdin, 'end', resolve],
      [stdout, 'resize', draw],
      [process, 'exit', restore],
    );
    for (const signal of SIGNALS)
      listening.push([process, signal, () => process.exit(128 + constants.signals[signal])]);
    for (const [emitter, event, listener] of listening) emitter.on(event, listener as () => void);
    draw();
  }).finally(restore);
}
