import { InputError } from '../../errors.ts';
import { didYouMean } from '../../suggest.ts';
import type { Assembly } from '../assembly.ts';
import { type Conditionals, readStatements, type StatementStream } from '../blocks.ts';
import { refusePreprocessor } from '../foreign.ts';
import { requireDefinitions } from '../object-builder.ts';
import { type Line, NeedsTool, type SourceStatement, shown, splitWord } from '../statement.ts';
import { joinStackRegisters } from '../x86/intel-operand.ts';
import { knownMnemonics, mnemonicSuggestions } from '../x86/mnemonics.ts';
import { refuseBraces } from '../x86/refusals.ts';
import type { InstructionWriter } from '../x86/writer.ts';
import { attInstruction, attSpelling } from './att.ts';
import { CONDITIONS } from './conditions.ts';
import { assignment, DIRECTIVES, type GnuDirectiveScope, hasNoEffect } from './directives.ts';
import { GnuGrammar, NAME } from './grammar.ts';
import { intelInstruction, intelSpelling } from './intel.ts';
import { restoreListing } from './listing.ts';
import { bindArguments, defineMacro, type Macro, splitArguments, substitute, unquoted } from './macros.ts';
import { SectionStack } from './sections.ts';
import { splitStatements } from './statements.ts';

const WORD = new RegExp(`^${NAME.source}`, 'u');
const LABEL = new RegExp(`(${NAME.source}|\\d+|"[^"]*")\\s*:\\s*`, 'uy');
const ASSIGNMENT = /^==?/;
const blockEdge = (names: string): RegExp => new RegExp(`^(?:[\\w.$\\\\@()]+:\\s*)?\\.(?:${names})(?![\\w.$])`, 'i');
const [MACRO, ENDM, REPEAT, ENDR] = ['macro', 'endm', 'rept|rep|irpc?', 'endr'].map(blockEdge);
const STRUCTURE = ['.macro', '.endm', '.exitm', '.purgem', '.rept', '.irp', '.irpc', '.endr', '.include', '.endif'];

/** How a list of statements ended: at its end, at `.exitm`, or at `.end`. */
type Exit = undefined | 'macro' | 'file';

class GnuReader {
  private readonly assembly: Assembly;
  private readonly writer: InstructionWriter;
  private readonly context: GnuDirectiveScope;
  private readonly macros = new Map<string, Macro>();
  private macrosCalled = 0;

  constructor(assembly: Assembly, writer: InstructionWriter, isIntel: boolean) {
    const grammar = new GnuGrammar(assembly, isIntel);
    this.assembly = assembly;
    this.writer = writer;
    this.context = { assembly, grammar, sections: new SectionStack(assembly, grammar), locals: new Set() };
  }

  readFile(lines: Line[]): Exit {
    if (!this.assembly.options.ignoresPreprocessor) refusePreprocessor(lines);
    return this.read(restoreListing(splitStatements(lines)));
  }

  private read(statements: SourceStatement[]): Exit {
    return readStatements(this.assembly, statements, '.endif', (...parts) => this.statement(...parts));
  }

  /** Defines the labels that open a statement, and returns the rest. */
  private takeLabels(code: string, isActive: boolean): string {
    let end = 0;
    LABEL.lastIndex = 0;
    for (let match = LABEL.exec(code); match; match = LABEL.exec(code)) {
      end = LABEL.lastIndex;
      if (!isActive) continue;
      this.writer.flushPrefixes();
      this.context.grammar.defineLabel(unquoted(match[1]));
    }
    return code.slice(end);
  }

  private statement(labelled: string, stream: StatementStream, conditionals: Conditionals): Exit {
    const { assembly, context } = this;
    const code = this.takeLabels(labelled, conditionals.active);
    const [word, rest] = splitWord(code, WORD);
    const name = word.toLowerCase();
    const test = (condition: string) => () => CONDITIONS.get(condition)?.(context, rest) ?? false;
    if (CONDITIONS.has(name)) conditionals.begin(assembly.place, test(name));
    else if (name === '.elseif') conditionals.otherwise(name, test('.if'));
    else if (name === '.else') conditionals.otherwise(name);
    else if (name === '.endif') conditionals.end(name);
    else if (conditionals.active && code) {
      assembly.statement = { place: assembly.place, code };
      const macro = this.macros.get(name);
      if (word && ASSIGNMENT.test(rest)) assignment(true)(context, `${word},${rest.replace(ASSIGNMENT, '')}`);
      else if (macro) return this.call(macro, rest);
      else if (name.startsWith('.')) return this.directive(name, rest, stream);
      else this.instruction(code);
    }
    return undefined;
  }

  private call(macro: Macro, list: string): Exit {
    const { budget } = this.assembly;
    const values = bindArguments(macro, list, budget).set('@', String(this.macrosCalled++));
    return this.read(substitute(macro.body, values, budget)) === 'file' ? 'file' : undefined;
  }

  private takeBlock(stream: StatementStream, opens: RegExp, closes: RegExp, closer: string): SourceStatement[] {
    const { body, end } = stream.takeBlock(opens, closes, closer);
    const label = end.code.slice(0, end.code.toLowerCase().lastIndexOf(closer)).trim();
    this.assembly.budget.spend('expandedText', body.length);
    return label ? [...body, { ...end, code: label }] : body;
  }

  private repeat(name: string, text: string, body: SourceStatement[]): Exit {
    const { assembly, context } = this;
    const [parameter = '', ...items] = splitArguments(text).map((argument) => unquoted(argument.text));
    const values = name === '.irpc' ? [...items.join('')] : items;
    const isCounted = name.startsWith('.rep');
    const count = isCounted ? Number(context.grammar.constant(context.grammar.split(text)[0])) : values.length || 1;
    if (count < 0) throw new InputError(`the count is negative: ${count}`);
    if (!body.some(({ code }) => /\.exitm/i.test(code))) assembly.budget.expect('statements', count * body.length);
    for (let i = 0; i < count && body.length; i++) {
      const exit = this.read(
        isCounted ? body : substitute(body, new Map([[parameter, values[i] ?? '']]), assembly.budget),
      );
      if (exit) return exit;
    }
    return undefined;
  }

  private directive(name: string, text: string, stream: StatementStream): Exit {
    if (hasNoEffect(name)) return undefined;
    switch (name) {
      case '.macro': {
        const macro = defineMacro(text, this.takeBlock(stream, MACRO, ENDM, '.endm'));
        if (this.macros.has(macro.name)) throw new InputError(`the macro ${shown(macro.name)} is already defined`);
        this.macros.set(macro.name, macro);
        return undefined;
      }
      case '.purgem':
        this.macros.delete(text.toLowerCase());
        return undefined;
      case '.rept':
      case '.rep':
      case '.irp':
      case '.irpc':
        return this.repeat(name, text, this.takeBlock(stream, REPEAT, ENDR, '.endr'));
      case '.include':
        return this.readFile(this.assembly.include(unquoted(text)));
      case '.exitm':
        return 'macro';
      case '.end':
        return 'file';
      case '.endm':
      case '.endr':
        throw new InputError(`${name} has no block to close`);
    }
    const directive = DIRECTIVES.get(name);
    if (!directive) {
      const names = [...DIRECTIVES.keys(), ...CONDITIONS.keys(), ...STRUCTURE];
      throw new InputError(`unknown directive ${shown(name)}${didYouMean(name, names)}`);
    }
    this.writer.flushPrefixes();
    directive(this.context, text);
    return undefined;
  }

  private instruction(code: string): void {
    const { assembly, writer } = this;
    const { grammar } = this.context;
    let [word, rest] = splitWord(code.replace(/^\{(vex[23]?|disp(8|32)|load|store)\}\s*/i, ''), WORD);
    while (writer.takePrefix(word.toLowerCase())) {
      if (!rest) return;
      [word, rest] = splitWord(rest.replace(/^\/\s*/, ''), WORD);
    }
    refuseBraces(rest);
    const name = word.toLowerCase();
    const spelling = grammar.isIntel ? intelSpelling(name) : attSpelling(name, rest !== '');
    if (!spelling) throw this.unknownInstruction(word || code);
    const parts = grammar.split(joinStackRegisters(name, rest));
    if (parts.some((tokens) => !tokens.length)) throw new InputError('an operand is missing');
    const instruction = grammar.isIntel
      ? intelInstruction(spelling, parts, grammar, assembly)
      : attInstruction(spelling, parts, grammar);
    writer.write(instruction);
  }

  private unknownInstruction(word: string): InputError {
    const { text } = this.assembly.place;
    if (text.includes(';') && text.indexOf(';') < text.lastIndexOf(this.assembly.statement.code)) {
      return new InputError(`unknown instruction ${shown(word)}; in GNU syntax a comment starts with #, not ;`);
    }
    if (/^\w+\(.*\)$/.test(this.assembly.statement.code) && word === word.toUpperCase()) {
      return new NeedsTool(
        `${shown(word)} looks like a macro of the C preprocessor; #include its header, and use --assembler system`,
      );
    }
    const names = [...this.macros.keys(), ...mnemonicSuggestions()];
    const suffix = this.context.grammar.isIntel ? '' : (/[bwlq]$/.exec(word)?.[0] ?? '');
    const suffixed = suffix ? names.filter((name) => knownMnemonics().has(name)).map((name) => name + suffix) : [];
    return new InputError(`unknown instruction ${shown(word)}${didYouMean(word, [...suffixed, ...names])}`);
  }
}

export function readGnu(lines: Line[], assembly: Assembly, writer: InstructionWriter, isIntel: boolean): void {
  new GnuReader(assembly, writer, isIntel).readFile(lines);
  writer.flushPrefixes();
  requireDefinitions(assembly, (symbol) => !symbol.temporary);
}
