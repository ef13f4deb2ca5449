/** Marks on whole lines: a tint, a sign in the margin and a few words underneath. */
import { type Extension, RangeSet, StateEffect, StateField, type Text } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, GutterMarker, gutter } from '@codemirror/view';
import { element } from '../ui/dom.ts';

const SIGNS = { current: '▶', error: '✗', unreached: '○', warning: '!' };

export interface LineMark {
  line: number;
  kind: keyof typeof SIGNS;
  note?: string;
}

class Sign extends GutterMarker {
  readonly kind: LineMark['kind'];

  constructor(kind: LineMark['kind']) {
    super();
    this.kind = kind;
  }

  override toDOM(): Node {
    return element('span', { class: `sign-${this.kind}` }, SIGNS[this.kind]);
  }
}

interface Marks {
  lines: DecorationSet;
  signs: RangeSet<GutterMarker>;
}

function place(marks: readonly LineMark[], text: Text): Marks {
  const placed = marks.filter(({ line }) => line <= text.lines).map((mark) => ({ mark, ...text.line(mark.line) }));
  // A note is an attribute that the theme shows. With a block widget under a line, CodeMirror takes typing on
  // that line for the deletion of its line break.
  const lines = placed.map(({ mark, from }) => {
    const notes = marks.flatMap(({ line, note }) => (line === mark.line && note) || []);
    const attributes = notes.length > 0 ? { 'data-note': notes.join('\n') } : undefined;
    return Decoration.line({ class: `line-${mark.kind}`, attributes }).range(from);
  });
  const signs = new Map(placed.map(({ mark, from }) => [from, new Sign(mark.kind).range(from)]));
  return { lines: Decoration.set(lines, true), signs: RangeSet.of([...signs.values()], true) };
}

/** Of several marks on one line, the last gives the sign. */
export const setMarks = StateEffect.define<readonly LineMark[]>();

const field = StateField.define<Marks>({
  create: ({ doc }) => place([], doc),
  update({ lines, signs }, { effects, changes, newDoc }) {
    const effect = effects.find((each) => each.is(setMarks));
    return effect ? place(effect.value, newDoc) : { lines: lines.map(changes), signs: signs.map(changes) };
  },
});

export const lineMarks: Extension = [
  field,
  EditorView.decorations.from(field, (marks) => marks.lines),
  gutter({ class: 'signs', markers: (view) => view.state.field(field).signs }),
];
