import { InputError } from '../../errors.ts';
import { didYouMean } from '../../suggest.ts';
import type { Assembly } from '../assembly.ts';
import type { Expression } from '../expression.ts';
import { requireDefinitions } from '../object-builder.ts';
import { errorAt, FinalError, type Line, shown, splitWord } from '../statement.ts';
import { isDefined, type SourceSymbol } from '../symbols.ts';
import { type Instruction, registerOf } from '../x86/instruction.ts';
import { knownMnemonics, mnemonicSuggestions, PREFIXES } from '../x86/mnemonics.ts';
import { refuseBraces } from '../x86/refusals.ts';
import type { InstructionWriter } from '../x86/writer.ts';
import { DataWriter, isDataWord } from './data.ts';
import { DIRECTIVES, FILLERS, type NasmDirectiveScope, TEXT_ALIGNMENT, WITHOUT_EFFECT } from './directives.ts';
import { NasmGrammar } from './grammar.ts';
import { NAME, QUOTED } from './literals.ts';
import { OperandReader } from './operands.ts';
import { Preprocessor } from './preprocessor.ts';

const WORD = new RegExp(`^${NAME.source}`, 'u');
const WORDS = new RegExp(`${QUOTED.source}|[\\w.?@$#~]+`, 'gu');
const RENAMED = new Map([
  ['retq', 'ret'],
  ['retnq', 'ret'],
]);
/** A misspelling of one of these would pass for a label with no colon. */
const STANDS_ALONE = 'ret leave cld std syscall vzeroupper movsb movsd movsq stosb lodsb scasb cmpsb'.split(' ');

const isInstruction = (name: string): boolean => knownMnemonics().has(name) || PREFIXES.has(name) || RENAMED.has(name);
const isDefinition = (name: string): boolean => isDataWord(name) || name === 'equ' || name === 'times';
const isOperation = (name: string): boolean => isInstruction(name) || isDefinition(name) || DIRECTIVES.has(name);

class NasmReader {
  private readonly assembly: Assembly;
  private readonly writer: InstructionWriter;
  private readonly context: NasmDirectiveScope;
  private readonly preprocessor: Preprocessor;
  private readonly loneWords: SourceSymbol[] = [];

  constructor(assembly: Assembly, writer: InstructionWriter) {
    const grammar = new NasmGrammar(assembly);
    const [data, operands] = [new DataWriter(assembly, grammar), new OperandReader(assembly, grammar)];
    const statement = (code: string): void => this.statement(code);
    this.assembly = assembly;
    this.writer = writer;
    this.context = {
      assembly,
      grammar,
      data,
      operands,
      externals: new Set(),
      hasLongNops: false,
      usualSection: '.text',
      statement,
    };
    this.preprocessor = new Preprocessor(assembly, grammar, statement);
  }

  read(lines: Line[]): void {
    const { assembly, context } = this;
    assembly.alignSection(TEXT_ALIGNMENT);
    this.preprocessor.readFile(lines);
    this.writer.flushPrefixes();
    if (context.structure) throw errorAt(context.structure.place, 'this has no endstruc');
    context.operands.finish();
    for (const { name, place } of this.loneWords.filter((each) => !each.used && each.binding === 'local')) {
      const hint = didYouMean(name, STANDS_ALONE);
      if (hint)
        throw errorAt(place, `unknown instruction ${shown(name)} (a label would need a colon)${hint}`, FinalError);
    }
    for (const name of context.externals) {
      const symbol = assembly.symbols.named(name, assembly.place);
      if (isDefined(symbol) && symbol.binding === 'local') symbol.binding = 'global';
    }
    const isDeclared = ({ name, binding }: SourceSymbol): boolean => context.externals.has(name) || binding !== 'local';
    requireDefinitions(assembly, isDeclared, '; if another file has it, declare it with extern');
  }

  private statement(code: string): void {
    const bracketed = /^\[\s*(\w+)\b(.*)\]$/s.exec(code);
    if (bracketed) this.primitive(bracketed[1], bracketed[2].trim());
    else if (code) this.labelled(code);
  }

  /** A directive in brackets. */
  private primitive(word: string, text: string): void {
    const { usualSection } = this.context;
    if (DIRECTIVES.has(word.toLowerCase())) this.operation(word, text);
    else if (!WITHOUT_EFFECT.has(word.toLowerCase())) throw new InputError(`unknown directive ${shown(word)}`);
    this.context.usualSection = usualSection;
  }

  private labelled(code: string): void {
    const [word, rest] = splitWord(code, WORD);
    if (!word) throw notAStatement(code);
    const hasColon = rest.startsWith(':');
    const body = hasColon ? rest.slice(1).trim() : rest;
    const [next, operands] = splitWord(body, WORD);
    const [name, nextName] = [word.toLowerCase(), next.toLowerCase()];
    const isLabel = hasColon || !isOperation(name) || (isDefinition(nextName) && operands !== '');
    if (!isLabel) this.operation(word, rest);
    else if (nextName === 'equ') this.context.grammar.defineConstant(word, this.context.grammar.parseText(operands));
    else if (!hasColon && (body ? !isOperation(nextName) : this.preprocessor.hasMacro(word))) throw this.unknown(word);
    else {
      this.writer.flushPrefixes();
      const symbol = this.context.grammar.defineLabel(word);
      if (!hasColon && !body) this.loneWords.push(symbol);
      if (next && !operands.startsWith(':')) this.operation(next, operands);
      else this.assembly.budget.nested(() => this.statement(body));
    }
  }

  private operation(word: string, text: string, times?: Expression): void {
    const { assembly, context } = this;
    const name = word.toLowerCase();
    if (!times) assembly.statement = { place: assembly.place, code: `${word} ${text}`.trim() };
    const directive = times ? undefined : DIRECTIVES.get(name);
    const filler = text ? undefined : FILLERS.get(name);
    if (isInstruction(name) && !(times && filler)) {
      if (times) assembly.times(times, this.instruction(name, text));
      else this.instruction(name, text)();
      return;
    }
    this.writer.flushPrefixes();
    if (directive) directive(context, text);
    else if (isDataWord(name)) context.data.write(name, text, times);
    else if (times && filler) context.data.repeat(times, filler);
    else if (name === 'times' && !times) this.repeat(text);
    else throw name === 'equ' ? new InputError('equ needs a name before it') : this.unknown(word);
  }

  /** The count ends where an instruction or data starts. */
  private repeat(text: string): void {
    for (const { 0: word, index } of text.matchAll(WORDS)) {
      if (index === 0 || !isOperation(word.toLowerCase())) continue;
      const count = this.context.grammar.parseText(text.slice(0, index));
      this.operation(word, text.slice(index + word.length).trim(), count);
      return;
    }
    throw new InputError('times takes a count, and then an instruction or data');
  }

  /** Reads an instruction once, and returns what writes it. */
  private instruction(first: string, text: string): () => void {
    if (this.context.grammar.absolute) throw new InputError('an instruction cannot stand in a struc or after absolute');
    const prefixes: string[] = [];
    let [name, rest] = [first, text];
    while (PREFIXES.has(name) && prefixes.push(name) < 16) {
      const [word, after] = splitWord(rest, WORD);
      if (rest && !isInstruction(word.toLowerCase())) throw this.unknown(word || rest);
      [name, rest] = [word.toLowerCase(), after];
    }
    refuseBraces(rest);
    const instruction = name ? this.context.operands.instruction(RENAMED.get(name) ?? name, rest) : undefined;
    return () => {
      for (const prefix of prefixes) this.writer.takePrefix(prefix);
      if (instruction) this.writer.write(instruction, withFirstSource(instruction));
    };
  }

  private unknown(word: string): InputError {
    if (this.preprocessor.hasMacro(word)) {
      return new InputError(`the macro ${shown(word)} does not take this number of arguments`);
    }
    const names = [...this.preprocessor.macroNames(), ...mnemonicSuggestions(), ...DIRECTIVES.keys()];
    const isGnu = word.startsWith('.') && /^\.(globa?l|section|type|size|text|data|intel_syntax)$/.test(word);
    const hint = isGnu ? '; this is a directive of GNU as, in a file read as NASM' : didYouMean(word, names);
    return new InputError(`unknown instruction ${shown(word)}${hint}`);
  }
}

function notAStatement(code: string): InputError {
  const hint = /^(#|\/[/*])/.test(code) ? '; in NASM a comment starts with ;' : '';
  return new InputError(`a line must start with a label or an instruction, not ${shown(code, 20)}${hint}`);
}

/** NASM lets an AVX instruction leave out a first source that is also its destination. */
function withFirstSource({ mnemonic, operands }: Instruction): Instruction | undefined {
  const mayOmit = /^v(?!f)/.test(mnemonic) && operands.length > 1 && registerOf(operands[0])?.kind === 'vector';
  return mayOmit ? { mnemonic, operands: [operands[0], ...operands] } : undefined;
}

export function readNasm(lines: Line[], assembly: Assembly, writer: InstructionWriter): void {
  new NasmReader(assembly, writer).read(lines);
}
