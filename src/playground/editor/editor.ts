import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { EditorState, type Extension, type Transaction } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import { assembly } from './language.ts';
import { type LineMark, lineMarks, setMarks } from './marks.ts';
import { theme } from './theme.ts';

/** Lines to keep in sight on either side of the one revealed. */
const MARGIN_LINES = 5;

/** Left to type over a selection itself, Chromium adds inline styles, which the Content-Security-Policy refuses. */
const typeOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== 'insertText' || data === null || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    return true;
  },
});

function replacesAll({ changes, startState }: Transaction): boolean {
  let isAll = false;
  changes.iterChangedRanges((from, to) => {
    isAll ||= to > 0 && to - from >= startState.doc.toString().trim().length;
  });
  return isAll;
}

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;

  /** `isNew` says that nothing is left of the earlier text. */
  constructor(host: HTMLElement, onEdit: (source: string, isNew: boolean) => void) {
    this.extensions = [
      lineNumbers(),
      lineMarks,
      history(),
      highlightSpecialChars(),
      EditorView.lineWrapping,
      assembly,
      theme,
      typeOverSelection,
      // Ctrl+Enter is the page's, and Tab moves on to the next control.
      keymap.of([...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'), ...historyKeymap]),
      EditorView.contentAttributes.of({ 'aria-label': 'Assembly source' }),
      EditorView.updateListener.of(({ docChanged, transactions, state }) => {
        if (docChanged) onEdit(state.doc.toString(), transactions.some(replacesAll));
      }),
    ];
    // In a shadow root CodeMirror needs no <style> element, which the Content-Security-Policy would refuse.
    const root = host.attachShadow({ mode: 'open' });
    this.view = new EditorView({ root, parent: root, extensions: this.extensions });
  }

  /** Another text starts another history, so that Undo never puts one file in the place of another. */
  load(source: string): void {
    if (this.view.state.doc.toString() === source) return;
    this.view.setState(EditorState.create({ doc: source, extensions: this.extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
  }

  mark(marks: readonly LineMark[]): void {
    this.view.dispatch({ effects: setMarks.of(marks) });
  }

  /** Scrolls the editor alone: the page must not move under a finger that is stepping. */
  reveal(line: number): void {
    const { view } = this;
    view.requestMeasure({
      read() {
        const { top, bottom } = view.lineBlockAt(view.state.doc.line(Math.min(line, view.state.doc.lines)).from);
        const { scrollTop, clientHeight } = view.scrollDOM;
        const margin = MARGIN_LINES * view.defaultLineHeight;
        return Math.min(top - margin, Math.max(scrollTop, bottom + margin - clientHeight));
      },
      write(top) {
        view.scrollDOM.scrollTop = top;
      },
    });
  }
}
