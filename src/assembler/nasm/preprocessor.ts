import { InputError } from '../../errors.ts';
import { didYouMean } from '../../suggest.ts';
import type { Assembly } from '../assembly.ts';
import { type Conditionals, readStatements, type StatementStream } from '../blocks.ts';
import { errorAt, type Line, NeedsTool, type SourceStatement, SourceStop, shown, splitWord } from '../statement.ts';
import { ASSIGNMENT_NAMES, assign, bytesOfLiteral, takeMacroName, textOfBytes } from './assignments.ts';
import { CONDITION_NAMES, type Scope, testOf, valueOfText } from './conditions.ts';
import { Definitions } from './definitions.ts';
import type { NasmGrammar } from './grammar.ts';
import { joinLines } from './lines.ts';
import { NAME, QUOTED } from './literals.ts';
import { type Macro, MacroCall, MacroTable, parseSignature } from './macros.ts';
import { PACKAGES } from './standard.ts';

const WORD = new RegExp(`^${NAME.source}`, 'u');
const DIRECTIVE = /^%[a-z]\w*/i;
const INDIRECTION = new RegExp(`${QUOTED.source}|%\\[([^[\\]]*)\\]`, 'gu');
const [MACRO, ENDMACRO, REP, ENDREP] = [/^%i?macro\b/i, /^%endm(acro)?\b/i, /^%rep\b/i, /^%endrep\b/i];
const WITHOUT_EFFECT = new Set(['%warning', '%line', '%pragma']);
const OTHER_NAMES = '%macro %endmacro %rep %endrep %rotate %include %undef %else %endif %error %use'.split(' ');

/** How a list of statements ended: at its end, at `%exitrep`, or at `%exitmacro`. */
type Exit = undefined | 'rep' | 'macro';

/** Carries out the `%` directives and expands macros, and hands on the statements that remain. */
export class Preprocessor {
  private readonly assembly: Assembly;
  private readonly scope: Scope;
  private readonly emit: (code: string) => void;
  private call?: MacroCall;
  private callsMade = 0;

  constructor(assembly: Assembly, grammar: NasmGrammar, emit: (code: string) => void) {
    this.assembly = assembly;
    this.scope = { assembly, grammar, definitions: new Definitions(assembly), macros: new MacroTable(assembly.budget) };
    this.emit = emit;
  }

  readFile(lines: Line[]): void {
    if (this.read(joinLines(lines))) throw errorAt(this.assembly.place, 'there is no %rep or %macro to leave');
  }

  hasMacro(name: string): boolean {
    return this.scope.macros.named(name).length > 0;
  }

  macroNames(): string[] {
    return this.scope.macros.names();
  }

  private read(statements: SourceStatement[]): Exit {
    return readStatements(this.assembly, statements, '%endif', (...parts) => this.statement(...parts));
  }

  /** Fills in the running macro's parameters, and each `%[…]` from the inside out. */
  private filledIn(code: string): string {
    const { budget } = this.assembly;
    const expandOnce = (text: string): string => {
      if (!text.includes('%[')) return text;
      const next = text.replace(INDIRECTION, (whole, inner) =>
        inner === undefined ? whole : this.scope.definitions.expand(inner),
      );
      budget.spend('expandedText', next.length);
      return next === text ? text : budget.nested(() => expandOnce(next));
    };
    return expandOnce(this.call ? this.call.fillIn(code, budget) : code).trim();
  }

  private statement(written: string, stream: StatementStream, conditionals: Conditionals): Exit {
    const [word, text] = splitWord(written, DIRECTIVE);
    const name = word.toLowerCase();
    const test = (): boolean => {
      const holds = testOf(name);
      if (!holds) throw unknownDirective(word);
      return holds(this.scope, this.filledIn(text));
    };
    if (name.startsWith('%if')) conditionals.begin(this.assembly.place, test);
    else if (name.startsWith('%elif')) conditionals.otherwise(name, test);
    else if (name === '%else') conditionals.otherwise(name);
    else if (name === '%endif') conditionals.end(name);
    else if (!conditionals.active) return undefined;
    else if (name) return this.directive(name, this.filledIn(text), stream);
    else this.line(this.scope.definitions.expand(this.filledIn(written)).trim());
    return undefined;
  }

  /** A macro's name may come first, or after a label. */
  private line(code: string): void {
    const { macros } = this.scope;
    const [first, rest] = splitWord(code, WORD);
    const direct = rest.startsWith(':') ? undefined : macros.match(first, rest);
    const [second, list] = splitWord(rest.replace(/^:\s*/, ''), WORD);
    const macro = direct ?? (first ? macros.match(second, list) : undefined);
    if (macro) this.run(macro, direct ? rest : list, direct ? '' : first);
    else this.emit(code);
  }

  private run(macro: Macro, list: string, label: string): void {
    const outer = this.call;
    if (label && !macro.takesLabel) this.emit(`${label}:`);
    this.assembly.budget.spend('expandedText', macro.defaults.length);
    this.call = new MacroCall(macro, list, label, this.callsMade++);
    macro.isRunning = true;
    if (this.read(macro.body) === 'rep') throw new InputError('%exitrep must be in the same macro as its %rep');
    macro.isRunning = false;
    this.call = outer;
  }

  private repeat(text: string, body: SourceStatement[]): Exit {
    const count = Number(valueOfText(this.scope, text));
    if (count < 0) throw new InputError(`the count is negative: ${count}`);
    if (!body.some(({ code }) => /^%exit/i.test(code))) this.assembly.budget.expect('statements', count * body.length);
    for (let i = 0; i < count && body.length; i++) {
      const exit = this.read(body);
      if (exit) return exit === 'rep' ? undefined : exit;
    }
    return undefined;
  }

  private takeBody(stream: StatementStream, opens: RegExp, closes: RegExp, closer: string): SourceStatement[] {
    const { body } = stream.takeBlock(opens, closes, closer);
    this.assembly.budget.spend('expandedText', body.length);
    return body;
  }

  private directive(name: string, text: string, stream: StatementStream): Exit {
    const { macros, definitions } = this.scope;
    if (name === '%rep') return this.repeat(text, this.takeBody(stream, REP, ENDREP, '%endrep'));
    if (name === '%exitrep') return 'rep';
    if (name === '%exitmacro') return 'macro';
    if (ASSIGNMENT_NAMES.includes(name)) assign(this.scope, name, text);
    else if (MACRO.test(name)) {
      const [macroName, counts] = takeMacroName(this.scope, text);
      const signature = parseSignature(macroName + definitions.expand(counts), true);
      const body = this.takeBody(stream, MACRO, ENDMACRO, '%endmacro');
      const takesLabel = body.some(({ code }) => code.includes('%00'));
      macros.add({ ...signature, ignoresCase: name === '%imacro', takesLabel, body });
    } else this.command(name, text);
    return undefined;
  }

  private command(name: string, text: string): void {
    const { assembly, scope, call } = this;
    const { definitions, macros } = scope;
    const expanded = (): string => definitions.expand(text).trim();
    if (name === '%undef') definitions.remove(takeMacroName(scope, text)[0]);
    else if (name === '%unmacro' || name === '%unimacro') macros.remove(parseSignature(text, true));
    else if (name === '%rotate' && call) call.rotate(valueOfText(scope, text));
    else if (name === '%include') this.readFile(assembly.include(textOfBytes(bytesOfLiteral(scope, expanded()))));
    else if (name === '%use') this.use(expanded().replace(/["']/g, '').toLowerCase());
    else if (name === '%push') definitions.contexts.push(text);
    else if (name === '%pop') definitions.contexts.pop(text);
    else if (name === '%repl') definitions.contexts.rename(text);
    else if (name === '%error' || name === '%fatal') throw new SourceStop(expanded(), assembly.place);
    else if (name === '%rotate') throw new InputError('%rotate belongs in a macro');
    else if (ENDMACRO.test(name) || ENDREP.test(name)) throw new InputError(`${name} has no block to close`);
    else if (!WITHOUT_EFFECT.has(name)) throw unknownDirective(name);
  }

  private use(name: string): void {
    const codes = PACKAGES.get(name);
    if (!codes) throw new NeedsTool(`the built-in assembler lacks %use ${shown(name)}; use --assembler system`);
    this.read(codes.map((code) => ({ place: this.assembly.place, code })));
  }
}

function unknownDirective(name: string): InputError {
  const hint = didYouMean(name, [...OTHER_NAMES, ...ASSIGNMENT_NAMES, ...CONDITION_NAMES]);
  return new (hint ? InputError : NeedsTool)(
    `unknown directive ${shown(name)}${hint || '; if NASM has it, use --assembler system'}`,
  );
}
