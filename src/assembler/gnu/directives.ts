import { InputError } from '../../errors.ts';
import type { Assembly } from '../assembly.ts';
import { DataList, integerBytes } from '../data.ts';
import { binary, type Expression, number } from '../expression.ts';
import { calculate } from '../operations.ts';
import { NeedsTool, SourceStop, shown } from '../statement.ts';
import { isDefined, type SourceSymbol } from '../symbols.ts';
import type { Token } from '../tokens.ts';
import { type GnuGrammar, nameOf } from './grammar.ts';
import type { SectionStack } from './sections.ts';

export interface GnuDirectiveScope {
  assembly: Assembly;
  grammar: GnuGrammar;
  sections: SectionStack;
  /** The names that `.local` has marked. */
  locals: Set<string>;
}

type Directive = (context: GnuDirectiveScope, text: string) => void;

/** A directive that takes comma-separated parts, and has no work to do in a discarded section. */
function content(
  handle: (context: GnuDirectiveScope, parts: Token[][]) => void,
  most = Number.POSITIVE_INFINITY,
): Directive {
  return (context, text) => {
    if (context.assembly.section.kind === 'discarded') return;
    const parts = context.grammar.split(text);
    if (parts.length > most) throw new InputError(`this takes at most ${most} values`);
    handle(context, parts);
  };
}

function data(add: (list: DataList, tokens: Token[], grammar: GnuGrammar) => void): Directive {
  return content(({ assembly, grammar }, parts) => {
    const list = new DataList(assembly);
    for (const tokens of parts) {
      grammar.dotOffset = list.size;
      add(list, tokens, grammar);
    }
    grammar.dotOffset = 0;
    assembly.emit(list.encoded());
  });
}

const integers = (size: number): Directive =>
  data((list, tokens, grammar) => {
    if (size === 1 && tokens.length === 1 && tokens[0].text.startsWith('"')) list.addBytes(grammar.bytesOf(tokens[0]));
    else list.addInteger(grammar.parse(tokens), size);
  });

const floats = (size: number): Directive => data((list, tokens) => list.addFloat(tokens, size));

const strings = (terminator: number[]): Directive =>
  data((list, tokens, grammar) => {
    if (!tokens.length || !tokens.every(({ text }) => text.startsWith('"'))) {
      throw new InputError('this takes strings in "double quotes"');
    }
    for (const token of tokens) list.addBytes(grammar.bytesOf(token));
    list.addBytes(terminator);
  });

const leb128 = (isSigned: boolean): Directive =>
  data((list, tokens, grammar) => {
    let rest = isSigned ? grammar.constant(tokens) : BigInt.asUintN(64, grammar.constant(tokens));
    for (let more = true; more; rest >>= 7n) {
      more = rest !== (isSigned ? BigInt.asIntN : BigInt.asUintN)(7, rest);
      list.addBytes([Number(rest & 0x7fn) | (more ? 0x80 : 0)]);
    }
  });

const optional = (grammar: GnuGrammar, tokens: Token[] | undefined): bigint | undefined =>
  tokens?.length ? grammar.constant(tokens) : undefined;

const fillByte = (grammar: GnuGrammar, tokens?: Token[]): Uint8Array =>
  integerBytes(optional(grammar, tokens) ?? 0n, 1);

function alignment(isPower: boolean, fillSize: number): Directive {
  return content(({ assembly, grammar }, parts) => {
    const [amount = 0n, fill, most] = parts.map((tokens) => optional(grammar, tokens));
    if (isPower && (amount < 0n || amount > 30n)) throw new InputError(`cannot align to 2 to the power of ${amount}`);
    const isNop = fill === undefined || (fill === 0x90n && fillSize === 1 && assembly.section.kind === 'code');
    const pattern = isNop ? undefined : integerBytes(fill, fillSize);
    assembly.align(isPower ? 1n << amount : amount || 1n, pattern, most ? Number(most) : undefined);
  }, 3);
}

const space = content(
  ({ assembly, grammar }, [count, fill]) => assembly.repeat(grammar.parse(count), fillByte(grammar, fill)),
  2,
);

const fill = content(({ assembly, grammar }, [count, width, value]) => {
  const size = optional(grammar, width) ?? 1n;
  if (size < 0n || size > 8n) throw new InputError('the size of a .fill item must be from 0 to 8');
  // Only the low four bytes of the value are used.
  const pattern = integerBytes(BigInt.asUintN(32, optional(grammar, value) ?? 0n), 8).subarray(0, Number(size));
  assembly.repeat(grammar.parse(count), pattern);
}, 3);

function advanceTo({ assembly }: GnuDirectiveScope, target: Expression, pattern: Uint8Array): void {
  const isOffset = assembly.evaluator.constant(target) !== undefined;
  const address = isOffset ? binary('add', assembly.sectionStart(), target) : target;
  assembly.repeat(binary('subtract', address, assembly.addressOf(assembly.position())), pattern);
}

function symbolName(tokens: Token[] | undefined): string {
  if (tokens?.length !== 1 || tokens[0].kind === 'sign' || tokens[0].kind === 'number') {
    throw new InputError("a symbol's name is missing");
  }
  return nameOf(tokens[0]);
}

const symbolIn = ({ assembly }: GnuDirectiveScope, tokens?: Token[]): SourceSymbol =>
  assembly.symbols.named(symbolName(tokens), assembly.place);

function binding(kind: SourceSymbol['binding']): Directive {
  return (context, text) => {
    for (const tokens of context.grammar.split(text).filter((part) => part.length)) {
      const symbol = symbolIn(context, tokens);
      if (symbol.binding !== 'weak') symbol.binding = kind;
      if (kind === 'local') context.locals.add(symbol.name);
    }
  };
}

export function assignment(mayRedefine: boolean): Directive {
  return (context, text) => {
    const [target, value, extra] = context.grammar.split(text);
    if (extra) throw new InputError('this takes a name and one value');
    const [name, expression] = [symbolName(target), context.grammar.parse(value)];
    if (name === '.') advanceTo(context, expression, Uint8Array.of(0));
    else context.assembly.assign(name, expression, mayRedefine).temporary = name.startsWith('.L');
  };
}

function common(isLocal: boolean): Directive {
  return ({ assembly, grammar, locals }, text) => {
    const [target, length, boundary] = grammar.split(text);
    const [name, size] = [symbolName(target), grammar.constant(length)];
    if (!isLocal && isDefined(assembly.symbols.byName.get(name))) return;
    const natural = [16n, 8n, 4n, 2n].find((each) => each <= size && (each < 16n || !isLocal)) ?? 1n;
    const symbol = assembly.reserveCommon(name, size, optional(grammar, boundary) || natural);
    if (!isLocal && !locals.has(name)) symbol.binding = 'weak';
  };
}

/** Mach-O's `segment, section, name, size, power of two`. */
const zeroFill: Directive = ({ assembly, grammar }, text) => {
  const [, , name, size, power] = grammar.split(text);
  const boundary = calculate('shiftLeft', 1n, optional(grammar, power) ?? 0n);
  if (name) assembly.reserveCommon(symbolName(name), grammar.constant(size), boundary);
};

function selectSyntax(isIntel: boolean): Directive {
  return ({ grammar }, text) => {
    if (!/^((no)?prefix)?$/i.test(text)) throw new InputError(`unexpected ${shown(text)}; did you mean noprefix?`);
    if (!isIntel && /^no/i.test(text)) throw new NeedsTool('AT&T registers without a % need --assembler system');
    grammar.isIntel = isIntel;
  };
}

const stop: Directive = ({ assembly }, text) => {
  throw new SourceStop(text, assembly.place);
};

function lacking(): never {
  throw new NeedsTool('the built-in assembler lacks this directive; use --assembler system');
}

const TABLE: Record<string, Directive> = {
  'byte dc.b': integers(1),
  'short word hword value 2byte dc.w': integers(2),
  'long int 4byte dc.l': integers(4),
  'quad 8byte': integers(8),
  octa: integers(16),
  'float single': floats(4),
  double: floats(8),
  ascii: strings([]),
  'asciz string': strings([0]),
  uleb128: leb128(false),
  sleb128: leb128(true),
  'zero space skip': space,
  fill,
  nops: content(({ assembly, grammar }, [size]) => assembly.repeat(grammar.parse(size), Uint8Array.of(0x90)), 2),
  org: content(
    (context, [to, byte]) => advanceTo(context, context.grammar.parse(to), fillByte(context.grammar, byte)),
    2,
  ),
  'align balign': alignment(false, 1),
  balignw: alignment(false, 2),
  balignl: alignment(false, 4),
  p2align: alignment(true, 1),
  p2alignw: alignment(true, 2),
  p2alignl: alignment(true, 4),
  'globl global': binding('global'),
  'weak weak_definition': binding('weak'),
  local: binding('local'),
  'set equ': assignment(true),
  'equiv eqv': assignment(false),
  comm: common(false),
  lcomm: common(true),
  zerofill: zeroFill,
  type: (context, text) => {
    const kind = /(indirect_function|IFUNC|function|FUNC|object|OBJECT)"?$/.exec(text)?.[1].toLowerCase();
    if (!kind) return;
    const symbol = symbolIn(context, context.grammar.split(text)[0].slice(0, 1));
    symbol.type = kind === 'object' ? 'data' : 'function';
    if (kind.startsWith('i')) symbol.indirect = true;
  },
  size: (context, text) => {
    const [name, size] = context.grammar.split(text);
    symbolIn(context, name).size = size ? context.grammar.parse(size) : number(0);
  },
  text: ({ sections }, text) => sections.select('.text', text),
  data: ({ sections }, text) => sections.select('.data', text),
  bss: ({ sections }, text) => sections.select('.bss', text),
  'const cstring literal4 literal8 literal16': ({ sections }) => sections.select('.rodata', ''),
  subsection: ({ sections, assembly }, text) => sections.select(assembly.section.name, text),
  section: ({ sections }, text) => sections.open(text),
  pushsection: ({ sections }, text) => sections.push(text),
  popsection: ({ sections }) => sections.pop(),
  previous: ({ sections }) => sections.goBack(),
  intel_syntax: selectSyntax(true),
  att_syntax: selectSyntax(false),
  code16: ({ assembly }) => assembly.declareMode(16, '.code16'),
  code32: ({ assembly }) => assembly.declareMode(32, '.code32'),
  code64: ({ assembly }) => assembly.declareMode(64, '.code64'),
  'error err abort': stop,
  'incbin altmacro reloc weakref struct': lacking,
  'tfloat string16 string32 dc.a ds.b dcb.b secrel32 secidx rva': content(lacking),
};

export const DIRECTIVES = new Map(
  Object.entries(TABLE).flatMap(([names, directive]) => names.split(' ').map((name) => [`.${name}`, directive])),
);

const WITHOUT_EFFECT = new Set(
  `file loc loc_mark_labels ident hidden protected internal extern symver addrsig addrsig_sym arch version warning print
  func endfunc stabs stabn stabd line list nolist title sbttl psize eject noaltmacro gnu_attribute cg_profile def scl endef
  build_version macosx_version_min subsections_via_symbols private_extern data_region end_data_region no_dead_strip`
    .split(/\s+/)
    .map((name) => `.${name}`),
);

/** Directives for debuggers, unwinders, listings and dynamic linkers. */
export const hasNoEffect = (name: string): boolean => WITHOUT_EFFECT.has(name) || /^\.(cfi|seh|cv)_/.test(name);
