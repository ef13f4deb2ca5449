import { EditorView } from '@codemirror/view';

/** The colours are the page's variables, so one theme serves light and dark. */
export const theme = EditorView.theme({
  // Eighty columns fit, except on a phone or beside a lesson.
  '&': { position: 'absolute !important', inset: 0, fontSize: 'clamp(0.8rem, 1.85cqw, 1.05rem)' },
  '&.cm-focused': { outline: '2px solid var(--accent)', outlineOffset: '-2px' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.5' },
  '.cm-content': { caretColor: 'var(--ink)', padding: '0.5rem 0' },
  // A statement that wraps goes on further in, so that its rest is not taken for a line of its own.
  '.cm-line:has(> span + span)': { paddingLeft: 'calc(8ch + 6px)', textIndent: '-8ch' },
  '.cm-gutters': { background: 'var(--card)', color: 'var(--muted)', border: 'none' },
  '.cm-lineNumbers .cm-gutterElement': { paddingLeft: '0.6rem' },
  '.signs .cm-gutterElement': { width: '1.1rem', textAlign: 'center' },
  '.sign-current': { color: 'var(--accent)' },
  '.sign-error': { color: 'var(--bad)' },
  '.sign-unreached, .sign-warning': { color: 'var(--caution)' },
  '.line-unreached, .line-warning': { background: 'var(--caution-soft)' },
  '.line-error': { background: 'var(--bad-soft)' },
  '.line-current': { background: 'var(--accent-soft)', boxShadow: 'inset 3px 0 var(--accent)' },
  '.line-current.line-error': { background: 'var(--bad-soft)' },
  '[data-note]::after': {
    content: 'attr(data-note)',
    display: 'block',
    paddingBottom: '0.2rem',
    fontFamily: 'var(--sans)',
    fontSize: '0.8125rem',
    textIndent: '0',
    color: 'var(--caution)',
  },
  '.line-error::after': { color: 'var(--bad)' },
});
