/** Reads `--signature`, `--assume` and `--scratch`. */
import { InputError } from '../errors.ts';
import { buffersOf, type Declaration, type Declared, type DeclaredBuffer, declarationText } from './declaration.ts';
import { conjunctsOf, type Expression, number, type Variable, valueIfDefined, variablesOf } from './expression.ts';
import { castTo, nameOfInteger } from './integers.ts';
import { parseExpression } from './parse-expression.ts';
import { isName, Tokens } from './tokens.ts';
import { type Platform, readType, type TypeName } from './type-names.ts';

/** As many as the harness has homes for, and as many words as its stack has room for under any ABI. */
const MAX_BUFFERS = 8;
const MAX_PARAMETERS = 12;

/** A parameter, before its bound is read: a bound may name a later one. */
type Written = Declared & { boundText?: string };

const spelt = ({ name, isConst }: TypeName): string => `${isConst ? 'const ' : ''}${name}`;

function readParameter(tokens: Tokens, platform: Platform, slot: number): Written {
  if (tokens.peek() === '...') throw new InputError('a function with "..." cannot be checked');
  const written = readType(tokens, platform);
  const name = isName(tokens.peek()) ? tokens.next() : `arg${slot + 1}`;
  const bounds: string[] = [];
  while (tokens.take('['))
    bounds.push(tokens.skipTo('[', ']').replace(/^((static|const|_*restrict_*|_N\w+)\b\s*)*/, ''));
  const { type, stars, isConst } = written;
  if (!type) throw new InputError(`the type ${written.name} is not known; write one such as uint8_t in its place`);
  if (stars + Math.min(bounds.length, 1) > 1)
    throw new InputError(
      `${name} points at pointers, which cannot be described; check a small wrapper that takes the buffers`,
    );
  if (stars + bounds.length > 0) {
    const boundText = bounds.length > 1 ? bounds.map((each) => `(${each})`).join(' * ') : bounds[0] || undefined;
    const typeName = platform.own.get(written.name)?.isPointer
      ? spelt({ ...written, name: `uint${8 * type.size}_t` })
      : spelt(written);
    return { kind: 'buffer', name, typeName, type, writable: !isConst, isString: false, isScratch: false, boundText };
  }
  const { integer } = type;
  if (!integer) throw new InputError(`${name} is a ${written.name}; a parameter must be an integer or a pointer`);
  return { kind: 'integer', name, typeName: written.name, type: { ...type, integer } };
}

function readResult(written: TypeName): Pick<Declaration, 'returns' | 'returnTypeName'> {
  const { name, type, stars } = written;
  if (stars > 0) return { returns: 'pointer', returnTypeName: `${spelt(written)} *` };
  if (!type && (name === 'sign' || name === 'status')) return { returns: name, returnTypeName: name };
  if (name !== 'void' && !type?.integer)
    throw new InputError(`it returns ${name}; a result must be an integer or a pointer, of a type that is known`);
  return { returns: type?.integer ? nameOfInteger(type.integer) : 'void', returnTypeName: name };
}

function readPrototype(text: string, platform: Platform): Declaration & { parameters: Written[] } {
  const tokens = new Tokens(text);
  const result = readResult(readType(tokens, platform));
  const name = isName(tokens.peek()) ? tokens.next() : tokens.refuse("the function's name");
  tokens.expect('(');
  const parameters: Written[] = [];
  if (tokens.peek() === 'void' && tokens.peek(1) === ')') tokens.next();
  while (!tokens.take(')')) {
    if (parameters.length > 0 && !tokens.take(',')) tokens.refuse('"," or ")"');
    parameters.push(readParameter(tokens, platform, parameters.length));
    // Newer manual pages declare the sizes first, and again in their places.
    if (tokens.take(';')) parameters.length = 0;
  }
  tokens.take(';');
  tokens.expect('');
  const again = parameters.find((each, slot) => parameters.findIndex((other) => other.name === each.name) < slot);
  if (again) throw new InputError(`two parameters are called ${again.name}`);
  const count = buffersOf({ parameters }).length;
  if (count < 1 || count > MAX_BUFFERS) throw new InputError(`it must have 1 to ${MAX_BUFFERS} buffers`);
  if (parameters.length > MAX_PARAMETERS) throw new InputError(`it may have at most ${MAX_PARAMETERS} parameters`);
  return { name, ...result, parameters, assumptions: [] };
}

/** The signature lacks a bound. `example` has a likely one. */
export class Unbounded extends InputError {
  readonly example: string;

  constructor(names: string[], example: string) {
    super(`nothing tells how many elements ${names.join(' or ')} has`);
    this.example = example;
  }
}

/** `isOwn` is for the twin's own prototype, in which `const char *` is no string if there is a `size_t` to count it. */
function supplyBounds(declaration: Declaration & { parameters: Written[] }, isOwn: boolean): void {
  const integers = declaration.parameters.filter((each) => each.kind === 'integer');
  const sizes = integers.filter(({ type }) => type.isSize);
  const all: (Written & DeclaredBuffer)[] = buffersOf(declaration);
  const lacking = all.filter(({ boundText }) => boundText === undefined);
  const count = sizes.length === 1 && lacking.length === all.length ? sizes[0].name : undefined;
  for (const each of lacking) {
    each.isString = each.typeName === 'const char' && !(isOwn && count);
    if (!each.isString) each.boundText = count;
  }
  const unbounded = lacking.filter(({ isString, boundText }) => !isString && boundText === undefined);
  if (unbounded.length === 0) return;
  const string = all.find(({ isString }) => isString);
  const likelyFor = (each: Declared): string => {
    const next = declaration.parameters[declaration.parameters.indexOf(each) + 1];
    const length = next?.kind === 'integer' ? next : (sizes[0] ?? integers.at(-1));
    if (each.typeName === 'char' && (string || !length)) return `strlen(${(string ?? each).name}) + 1`;
    return each.type.integer || each.type.size === 1 ? (length?.name ?? '1') : '1';
  };
  const bounds = all.flatMap((each) =>
    each.isString ? [] : [[each.name, each.boundText ?? likelyFor(each)] as const],
  );
  const names = unbounded.map(({ name }) => name);
  throw new Unbounded(names, declarationText(declaration, new Map(bounds)));
}

export function parseSignature(text: string, platform: Platform, isOwn = false): Declaration {
  const declaration = readPrototype(text, platform);
  const { parameters } = declaration;
  supplyBounds(declaration, isOwn);
  for (const each of parameters as Written[]) {
    const { boundText, name } = each;
    delete each.boundText;
    if (each.kind !== 'buffer' || boundText === undefined) continue;
    each.bound = { expression: parseExpression(boundText, parameters, platform), text: boundText };
    for (const { op, slot } of variablesOf(each.bound.expression)) {
      const named = parameters[slot];
      if (op === 'address' || op === 'element')
        throw new InputError(`the bound of ${name} may use only the integer parameters and strlen`);
      if (named.kind !== 'buffer') continue;
      if (named.type.size !== 1) throw new InputError(`strlen needs a string of bytes, and ${named.name} is none`);
      named.isString = true;
    }
  }
  return declaration;
}

/** If the condition is about every element of a buffer, records in that buffer which bytes meet it. */
function narrowsAlphabet(condition: Expression, parameters: readonly Declared[], text: string): boolean {
  const variables = variablesOf(condition);
  const isEvery = (each: Variable): boolean => each.op === 'element' && each.isEvery === true;
  if (!variables.some(isEvery)) return false;
  const buffer = parameters[variables[0].slot];
  const { integer } = buffer.type;
  if (
    buffer.kind !== 'buffer' ||
    integer?.bits !== 8 ||
    variables.some((each) => !isEvery(each) || each.slot !== variables[0].slot)
  )
    throw new InputError('a condition with [*] may compare the bytes of one buffer with numbers, and nothing else');
  const allowed = Array.from(
    { length: 256 },
    (_, byte) =>
      (buffer.alphabet?.allowed[byte] ?? (byte > 0 || !buffer.isString)) &&
      Boolean(valueIfDefined(condition, () => castTo(integer, BigInt(byte)))),
  );
  if (!allowed.includes(true)) throw new InputError(`no byte of ${buffer.name} can meet this`);
  buffer.alphabet = {
    allowed,
    text: buffer.alphabet && buffer.alphabet.text !== text ? `${buffer.alphabet.text} && ${text}` : text,
  };
  return true;
}

export function parseAssumption(
  text: string,
  { parameters }: Declaration,
  platform: Platform,
): Declaration['assumptions'][0] {
  const expression = parseExpression(text.replace(/;\s*$/, ''), parameters, platform);
  for (const { op, slot } of variablesOf(expression)) {
    const named = parameters[slot];
    if (op === 'strlen' && named.kind === 'buffer' && !named.isString)
      throw new InputError(`${named.name} is no string in the signature`);
  }
  const rest = conjunctsOf(expression).filter((each) => !narrowsAlphabet(each, parameters, text.trim()));
  return {
    expression: rest.length > 0 ? rest.reduce((left, right) => ({ op: '&&', left, right })) : number(1),
    text: text.trim(),
  };
}

export function markScratch(name: string, declaration: Declaration): void {
  const outputs = buffersOf(declaration).filter(({ writable }) => writable);
  const output = outputs.find((each) => each.name === name);
  const names = outputs.map((each) => each.name).join(', ');
  if (!output) throw new InputError(names ? `choose a buffer that is written: ${names}` : 'no buffer is written');
  output.isScratch = true;
}
