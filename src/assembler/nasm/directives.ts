import { InputError } from '../../errors.ts';
import type { Assembly } from '../assembly.ts';
import { binary, type Expression, number } from '../expression.ts';
import { type SourceSection, sectionKind } from '../fragments.ts';
import { NeedsTool, shown, splitWord } from '../statement.ts';
import type { SourceSymbol } from '../symbols.ts';
import { keyword, type Token } from '../tokens.ts';
import { type DataWriter, isDataWord } from './data.ts';
import type { NasmGrammar } from './grammar.ts';
import { isName } from './literals.ts';
import type { OperandReader } from './operands.ts';

export interface NasmDirectiveScope {
  assembly: Assembly;
  grammar: NasmGrammar;
  data: DataWriter;
  operands: OperandReader;
  /** The names that `extern` has declared. */
  externals: Set<string>;
  /** Set by `alignmode`, which comes with `%use smartalign`. */
  hasLongNops: boolean;
  /** The last section named outside brackets, which `__SECT__` returns to. */
  usualSection: string;
  /** The open `struc`, and the open `istruc` with its distance from its structure's own offsets. */
  structure?: SourceSymbol;
  instance?: { name: string; origin: Expression };
  /** Reads the rest of a line as a statement of its own. */
  statement(code: string): void;
}

type Directive = (context: NasmDirectiveScope, text: string) => void;

/** The instructions that may fill a gap whose size only the layout can tell. */
export const FILLERS = new Map([
  ['nop', Uint8Array.of(0x90)],
  ['int3', Uint8Array.of(0xcc)],
  ['hlt', Uint8Array.of(0xf4)],
]);

const ZERO = Uint8Array.of(0);

function splitAtComma(text: string): [string, string] {
  const [first, rest] = splitWord(text, /^[^,]*/);
  return [first.trim(), rest.slice(1).trim()];
}

function nameIn(text: string): string {
  if (!isName(text)) throw new InputError(text ? `${shown(text)} is not a name` : 'a name is missing');
  return text;
}

/** For ELF, NASM takes a section that it does not know for constants; for Windows, it takes it for code. */
function kindOf(name: string, attributes: string[], isForWindows: boolean): SourceSection['kind'] {
  const has = (...words: string[]): boolean => words.some((word) => attributes.includes(word));
  const isWritable = has('write', 'data', 'bss') || (has('nowrite', 'rdata') ? false : undefined);
  const isUsuallyCode = isForWindows
    ? isWritable === undefined && !/^\.(r?data|bss)/.test(name)
    : name === '.text' || name === '__TEXT,__text';
  const isCode = (isUsuallyCode || has('exec', 'code', 'text', 'class=code')) && !has('noexec', 'noalloc');
  return sectionKind(name, { isCode: isCode || (isForWindows && name === '.text'), isWritable });
}

export const TEXT_ALIGNMENT = 16n;

const USUAL_ALIGNMENTS = new Map([
  ['.text', TEXT_ALIGNMENT],
  ['.rodata', 4n],
  ['.data', 4n],
  ['.bss', 4n],
]);

const section: Directive = (context, text) => {
  const { assembly, grammar } = context;
  const [name, ...rest] = text.replace(/,$/, '').split(/\s+/);
  if (!name) throw new InputError("the section's name is missing");
  const attributes = rest.map((each) => each.toLowerCase());
  const alignment = attributes.find((each) => each.startsWith('align='))?.slice('align='.length);
  [grammar.absolute, context.usualSection] = [undefined, text];
  assembly.enter(assembly.declareSection(name, kindOf(name, attributes, assembly.isForWindows)));
  assembly.alignSection(alignment ? grammar.constant(alignment) : (USUAL_ALIGNMENTS.get(name) ?? 1n));
};

function alignment(reserves: boolean): Directive {
  return ({ assembly, grammar, data, hasLongNops }, text) => {
    const [amount, filler] = splitAtComma(text);
    const boundary = grammar.constant(amount);
    const { absolute } = grammar;
    if (absolute && boundary > 0n) {
      absolute.next += (boundary - ((absolute.next - absolute.start) % boundary)) % boundary;
      return;
    }
    const [word, rest] = splitWord(filler.toLowerCase(), /^\w*/);
    const isData = isDataWord(word) && word.startsWith('d');
    const pattern = isData ? data.encode(word, filler.slice(word.length)).bytes : FILLERS.get(word || 'nop');
    if (filler ? word === 'resb' && rest === '1' : reserves) assembly.align(boundary, ZERO);
    else if (pattern?.length !== 1) throw new InputError('the filler must be one byte, such as nop or db 0');
    else assembly.align(boundary, hasLongNops && !filler && assembly.section.kind === 'code' ? undefined : pattern);
  };
}

/** Takes `name` or `name:function hidden (size)`. */
function declaration(declare: (symbol: SourceSymbol, context: NasmDirectiveScope) => void): Directive {
  return (context, text) => {
    const { assembly, grammar } = context;
    const declarations = grammar.split(text).filter((tokens) => tokens.length);
    for (const [name, colon, ...rest] of declarations.length ? declarations : [[] as Token[]]) {
      const symbol = assembly.symbols.named(grammar.fullName(nameIn(name?.text ?? '')), assembly.place);
      if (colon && colon.text !== ':') throw new InputError(`unexpected ${shown(colon.text)}`);
      const words = rest.map(keyword);
      declare(symbol, context);
      if (words.includes('weak')) symbol.binding = 'weak';
      if (words[0] === 'function') symbol.type = 'function';
      if (words[0] === 'data' || words[0] === 'object') symbol.type = 'data';
    }
  };
}

const common: Directive = ({ assembly, grammar }, text) => {
  const [name, rest] = splitWord(text, /^\S*/);
  const [size, boundary = '16'] = rest.split(':');
  assembly.reserveCommon(nameIn(name), grammar.constant(size), grammar.constant(boundary)).binding = 'weak';
};

const defaults: Directive = ({ operands }, text) => {
  for (const word of text.toLowerCase().split(/[\s,]+/)) {
    if (word === 'rel' || word === 'abs') operands.prefersRelative = word === 'rel';
    else if (word !== 'nobnd') throw new InputError('default takes rel or abs');
  }
};

const absolute: Directive = ({ grammar }, text) => {
  const start = grammar.constant(text);
  grammar.absolute = { start, next: start };
};

const struc: Directive = (context, text) => {
  const [name, start] = splitAtComma(text);
  absolute(context, start || '0');
  context.structure = context.grammar.defineLabel(nameIn(name));
};

const endstruc: Directive = (context) => {
  const { grammar, structure } = context;
  if (!structure || !grammar.absolute) throw new InputError('endstruc has no struc to close');
  grammar.defineConstant(`${structure.name}_size`, number(grammar.absolute.next - grammar.absolute.start));
  [grammar.absolute, context.structure] = [undefined, undefined];
};

const istruc: Directive = (context, text) => {
  const { grammar } = context;
  context.instance = { name: nameIn(text), origin: grammar.parseText(`$ - ${text}`) };
};

/** Pads the open `istruc` up to an offset in its structure. */
function advanceInstance({ grammar, data, instance }: NasmDirectiveScope, offset: (name: string) => string): void {
  if (!instance) throw new InputError('this belongs after an istruc');
  data.repeat(binary('add', instance.origin, grammar.parseText(`${offset(instance.name)} - $`)), ZERO);
}

const at: Directive = (context, text) => {
  const [field, rest] = splitAtComma(text);
  advanceInstance(context, (name) => `(${field.startsWith('.') ? name : ''}${field})`);
  context.assembly.budget.nested(() => context.statement(rest));
};

const iend: Directive = (context) => {
  advanceInstance(context, (name) => `${name} + ${name}_size`);
  context.instance = undefined;
};

const lacking: Directive = () => {
  throw new NeedsTool('the built-in assembler lacks this; use --assembler system');
};

const TABLE: Record<string, Directive> = {
  'section segment': section,
  '__sect__ __?sect?__': (context) => section(context, context.usualSection),
  global: declaration((symbol) => {
    symbol.binding = 'global';
  }),
  'extern required': declaration((symbol, { externals }) => externals.add(symbol.name)),
  static: declaration(() => {}),
  common,
  bits: ({ assembly, grammar }, text) => assembly.declareMode(Number(grammar.constant(text)), `bits ${shown(text)}`),
  use16: ({ assembly }) => assembly.declareMode(16, 'use16'),
  use32: ({ assembly }) => assembly.declareMode(32, 'use32'),
  use64: ({ assembly }) => assembly.declareMode(64, 'use64'),
  default: defaults,
  align: alignment(false),
  alignb: alignment(true),
  alignmode: (context, text) => {
    context.hasLongNops = !/^nop\b/i.test(text);
  },
  sectalign: ({ assembly, grammar }, text) => {
    if (!/^(on|off)$/i.test(text)) assembly.alignSection(grammar.constant(text));
  },
  absolute,
  struc,
  endstruc,
  istruc,
  at,
  iend,
  'cpu export safeseh': () => {},
  'org incbin float a16 a32 a64 o16 o32 o64 asp osp nobnd': lacking,
  // Left unknown, these instructions would pass for labels.
  'pushaw popaw iretw retw retd retnw retnd retfw retfd retfq icebp int01 int03 ud2b': lacking,
};

export const DIRECTIVES = new Map(
  Object.entries(TABLE).flatMap(([names, directive]) => names.split(' ').map((name) => [name, directive])),
);

/** These exist only in brackets, and change nothing in the code. */
export const WITHOUT_EFFECT = new Set(['warning', 'list', 'map', 'debug']);
