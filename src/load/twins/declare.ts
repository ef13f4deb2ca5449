/** A twin's signature: from the options, or else from the prototype that its compiler described. */
import { countsOf } from '../../contracts/declared/conditions.ts';
import { declaredContract } from '../../contracts/declared/contract.ts';
import { builtinEngine } from '../../engines/wasm/machine.ts';
import { InputError } from '../../errors.ts';
import { withHarness } from '../../harness/harness.ts';
import { BENIGN } from '../../harness/reference/bad-twin.ts';
import { typicalCase } from '../../harness/reference/measure.ts';
import { subjectOf } from '../../harness/start-up.ts';
import { type CType, type Prototype, prototypeText } from '../../objects/prototype.ts';
import type { Routine } from '../../objects/routine.ts';
import { type BaseType, type Declaration, declarationText } from '../../signature/declaration.ts';
import { number } from '../../signature/expression.ts';
import { markScratch, parseAssumption, parseSignature, Unbounded } from '../../signature/parse.ts';
import { integerType, type Platform } from '../../signature/type-names.ts';
import { ABIS } from '../../x86/conventions.ts';
import type { TwinOptions } from './options.ts';

const EXAMPLE = "--signature 'size_t count(const uint8_t s[n], size_t n, uint8_t c)'";

function baseTypeOf(type: CType): BaseType | undefined {
  const { size, alignment, name, aliases } = type;
  if (type.kind === 'integer' && size <= 8)
    return {
      ...integerType(size, type.isSigned, type.values),
      alignment,
      isSize: [name, ...aliases].includes('size_t'),
    };
  if (type.kind === 'void') return { size: 1, alignment: 1 };
  const isPlain = size > 0 && type.kind !== 'pointer' && !(type.kind === 'aggregate' && type.holdsPointers);
  return isPlain ? { size, alignment } : undefined;
}

function platformOf({ abi, program }: Routine, prototype: Prototype | undefined): Platform {
  const own: Map<string, BaseType & { isPointer?: boolean; isConst?: boolean }> = new Map();
  for (const type of prototype ? [prototype.returns, ...prototype.parameters.map((each) => each.type)] : []) {
    const inner = type.kind === 'pointer' ? type.to : type;
    const base = baseTypeOf(inner);
    if (base) own.set(inner.name, base);
    if (base && inner !== type && !type.name.endsWith('*'))
      own.set(type.name, { ...base, isPointer: true, isConst: inner.isConst });
  }
  const pointer = program.bits / 8;
  return { pointer, long: program.isForWindows ? 4 : pointer, wide: ABIS[abi].wideUnit, own };
}

function reading<T>(what: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const advice = error instanceof Unbounded ? `; give the bounds, as in --signature '${error.example}'` : '';
    throw new InputError(`${what}: ${error.reason}${advice}`);
  }
}

/** A pointer to a struct is more often to one state than to an array. It is taken so, if the twin keeps within one. */
function withSingleStructs(twin: Routine, declaration: Declaration, prototype: Prototype): Declaration {
  const parameters = declaration.parameters.map((each, slot) => {
    const { type } = prototype.parameters[slot];
    const isStruct = type.kind === 'pointer' && type.to.kind === 'aggregate' && !type.to.name.startsWith('__m');
    return isStruct ? { ...each, bound: { expression: number(1), text: '1' } } : each;
  });
  const single = { ...declaration, parameters };
  const isAnother = parameters.some((each, slot) => each !== declaration.parameters[slot]);
  return isAnother && countsOf(single).length > 0 && keepsWithin(twin, single) ? single : declaration;
}

function keepsWithin(twin: Routine, declaration: Declaration): boolean {
  const conditions = { engineName: 'builtin', engine: builtinEngine, reads: 'aligned', budget: 64 } as const;
  return withHarness(subjectOf(twin, declaredContract(declaration), conditions), (harness) =>
    [2, 67].every((length) => (harness.call(typicalCase(harness.subject, { length })) & ~BENIGN) === 0),
  );
}

function fromPrototype(twin: Routine, prototype: Prototype | undefined, platform: Platform): Declaration {
  if (!prototype)
    throw new InputError(
      `no debug information gives the prototype of the twin ${twin.symbol}; write it out, as in ${EXAMPLE}`,
    );
  // A C++ name may hold anything.
  const text = prototypeText({ ...prototype, name: prototype.name.replace(/\W/g, '_') });
  return reading(`the twin is ${text}`, () => {
    for (const { name, type } of prototype.parameters) {
      if (type.kind === 'pointer' && type.to.kind === 'aggregate' && type.to.holdsPointers)
        throw new InputError(
          `${name} holds pointers, which cannot be described; check a small wrapper that takes the buffers`,
        );
    }
    return withSingleStructs(twin, parseSignature(text, platform, true), prototype);
  });
}

/** With another number of parameters, the twin would get junk, and the routine would be blamed for what came of it. */
function checkAgainst(prototype: Prototype | undefined, { parameters }: Declaration): void {
  if (prototype && prototype.parameters.length > parameters.length)
    throw new InputError(`it has too few parameters for the twin, which is ${prototypeText(prototype)}`);
}

export function declare(
  twin: Routine,
  prototype: Prototype | undefined,
  options: TwinOptions,
): { declaration: Declaration; note: string } {
  const { signature, assume = [], scratch = [] } = options;
  const platform = platformOf(twin, prototype);
  const declaration =
    signature === undefined
      ? fromPrototype(twin, prototype, platform)
      : reading('--signature', () => {
          const given = parseSignature(signature, platform);
          checkAgainst(prototype, given);
          return given;
        });
  for (const text of assume)
    declaration.assumptions.push(reading(`--assume ${text}`, () => parseAssumption(text, declaration, platform)));
  for (const name of scratch) reading(`--scratch ${name}`, () => markScratch(name, declaration));
  if (declaration.returns === 'void' && !declaration.parameters.some((each) => each.kind === 'buffer' && each.writable))
    throw new InputError(
      `${declarationText(declaration)} returns nothing and writes nothing, so there would be nothing to compare`,
    );
  const assumed = assume.length > 0 ? `, where ${declaration.assumptions.map(({ text }) => text).join(' && ')}` : '';
  const source = signature === undefined ? ", from the twin's prototype; --signature overrides" : '';
  return { declaration, note: `Taken to be ${declarationText(declaration)}${assumed}${source}.` };
}
