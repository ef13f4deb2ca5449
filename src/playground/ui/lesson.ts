import type { LessonCall, Passage } from '../../teaching/lessons/lesson.ts';
import { button, type Child, element } from './dom.ts';

/** The terminal's codes that switch a style on; any other switches the latest off. */
const STYLES: Record<string, string> = {
  1: 'bold',
  2: 'dim',
  31: 'fail',
  32: 'pass',
  33: 'inconclusive',
  36: 'accent',
};

/** The lines that `fencepost demo` prints, with their colours. */
function terminalText(lines: readonly string[]): HTMLElement {
  const [plain, ...styled] = lines.join('\n').split('\x1b[');
  const open: string[] = [];
  const spans = styled.map((piece) => {
    const end = piece.indexOf('m');
    const style = STYLES[piece.slice(0, end)];
    if (style) open.push(style);
    else open.pop();
    return element('span', { class: open.join(' ') }, piece.slice(end + 1));
  });
  return element('pre', { tabindex: 0 }, plain, ...spans);
}

const prose = (text: string): Child[] =>
  text.split('`').map((piece, index) => (index % 2 === 1 ? element('code', {}, piece) : piece));

export function lessonBlock(block: Passage, open: (call: LessonCall) => void): HTMLElement {
  if (block.kind === 'paragraph') return element('p', {}, ...prose(block.text));
  if (block.kind === 'lines') return terminalText(block.lines);
  const opener = (label: string): HTMLElement => button(label, () => open(block.call));
  if (block.kind === 'run')
    return element('div', { class: 'live' }, terminalText(block.lines), opener('Step through this call'));
  return element(
    'div',
    { class: 'exercise' },
    element('p', {}, element('b', {}, 'Try it. '), ...prose(block.text)),
    opener(`Open ${block.call.routine}`),
  );
}
