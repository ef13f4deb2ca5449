import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { Annotation, Transaction } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import { assembly } from './language.ts';
import { type LineMark, lineMarks, setMarks } from './marks.ts';
import { theme } from './theme.ts';

const fromPage = Annotation.define<true>();
/** Lines to keep in sight on either side of the one revealed. */
const MARGIN_LINES = 3;

/** Left to type over a selection itself, Chromium adds inline styles, which the Content-Security-Policy refuses. */
const typeOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== 'insertText' || data === null || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    return true;
  },
});

export class Editor {
  private readonly view: EditorView;

  constructor(host: HTMLElement, onEdit: (source: string) => void) {
    // In a shadow root CodeMirror needs no <style> element, which the Content-Security-Policy would refuse.
    const root = host.attachShadow({ mode: 'open' });
    this.view = new EditorView({
      root,
      parent: root,
      extensions: [
        lineNumbers(),
        lineMarks,
        history(),
        highlightSpecialChars(),
        assembly,
        theme,
        typeOverSelection,
        // Ctrl+Enter is the page's, and Tab moves on to the next control.
        keymap.of([...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'), ...historyKeymap]),
        EditorView.contentAttributes.of({ 'aria-label': 'Assembly source' }),
        EditorView.updateListener.of(({ transactions, state }) => {
          if (transactions.some((each) => each.docChanged && !each.annotation(fromPage))) onEdit(state.doc.toString());
        }),
      ],
    });
  }

  /** Undo brings back the text that this replaces. */
  load(source: string): void {
    const { doc } = this.view.state;
    if (doc.toString() === source) return;
    const changes = { from: 0, to: doc.length, insert: source };
    const annotations = [fromPage.of(true), Transaction.addToHistory.of(doc.length > 0)];
    this.view.dispatch({ changes, annotations, effects: setMarks.of([]) });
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
