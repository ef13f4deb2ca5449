/** Highlighting that suits Intel, AT&T and NASM syntax alike, since the syntax is only known once the text assembles. */
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';
import { findRegister } from '../../assembler/x86/registers.ts';

const PREFIX = /^(rep\w{0,2}|lock|notrack)$/i;
const DIRECTIVE = /^(section|segment|global|extern|bits|default|align|times|equ|(res|d)[bwdq])$/i;
const SIZE = /^(byte|[dqo]?word|[xyz]mmword|ptr|offset|short|rel)$/i;

interface State {
  inComment: boolean;
  inOperands: boolean;
}

function wordToken(word: string, stream: StringStream, state: State): string | null {
  if (findRegister(word.replace('%', ''))) return 'variableName';
  if (state.inOperands) return SIZE.test(word) || DIRECTIVE.test(word) ? 'meta' : null;
  if (stream.eat(':')) return 'labelName';
  state.inOperands = !PREFIX.test(word);
  return /^[.%]/.test(word) || DIRECTIVE.test(word) ? 'meta' : 'keyword';
}

function token(stream: StringStream, state: State): string | null {
  if (stream.sol()) state.inOperands = false;
  if (state.inComment || stream.match('/*')) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return 'comment';
  }
  if (stream.eatSpace()) return null;
  if (stream.match(/^(#|;|\/\/).*/)) return 'comment';
  if (stream.match(/^("(\\.|[^"\\])*"|'(\\.|[^'\\])*')/)) return 'string';
  if (stream.match(/^\d+:/)) return 'labelName';
  if (stream.match(/^\$?-?\d\w*/)) return 'number';
  if (stream.match(/^%?[A-Za-z_.][\w.$@]*/)) return wordToken(stream.current(), stream, state);
  stream.next();
  return null;
}

export const assembly: Extension = [
  StreamLanguage.define<State>({ startState: () => ({ inComment: false, inOperands: false }), token }),
  syntaxHighlighting(
    HighlightStyle.define([
      // In a narrow editor, a comment goes to the next line whole.
      {
        tag: tags.comment,
        color: 'var(--code-comment)',
        display: 'inline-block',
        textIndent: '0',
        verticalAlign: 'top',
      },
      { tag: tags.keyword, color: 'var(--code-mnemonic)', fontWeight: '600' },
      { tag: tags.variableName, color: 'var(--code-register)' },
      { tag: [tags.number, tags.string], color: 'var(--code-number)' },
      { tag: tags.labelName, fontWeight: '600' },
      { tag: tags.meta, color: 'var(--muted)' },
    ]),
  ),
];
