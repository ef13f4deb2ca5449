/** Terms as SMT-LIB text. Names follow the order of appearance, so questions of one shape have one text. */
import { ones } from './terms/bounds.ts';
import { inputsAndFacts, subterms, symbolsIn } from './terms/evaluate.ts';
import type { Term } from './terms/term.ts';

const literal = (value: bigint, width: number): string => `(_ bv${value & ones(width)} ${width})`;
const asBit = (test: string): string => `(ite ${test} #b1 #b0)`;
const FUNCTIONS = { multiply: 'bvmul', divide: 'bvudiv', not: 'bvnot', and: 'bvand', or: 'bvor', xor: 'bvxor' };

function expression({ operator, width, value, factors }: Term, inputs: string[]): string {
  const [a, b, c] = inputs;
  switch (operator) {
    case 'constant':
    case 'symbol':
      return literal(value, width);
    case 'extract':
      return `((_ extract ${Number(value) + width - 1} ${value}) ${a})`;
    case 'concat':
      return `(concat ${inputs.toReversed().join(' ')})`;
    case 'sum': {
      const products = inputs.map((input, index) => `(bvmul ${literal(factors[index], width)} ${input})`);
      return `(bvadd ${literal(value, width)} ${products.join(' ')})`;
    }
    case 'minimum':
      return `(ite (bvult ${a} ${b}) ${a} ${b})`;
    case 'equal':
      return asBit(`(= ${a} ${b})`);
    case 'below':
      return asBit(`(bvult ${a} ${b})`);
    case 'choose':
      return `(ite (= ${a} #b1) ${b} ${c})`;
    default:
      return `(${FUNCTIONS[operator]} ${inputs.join(' ')})`;
  }
}

function facts({ width, min, max, known, bits }: Term, name: string, avoided: string[]): string[] {
  return [
    ...(min > 0n ? [`(bvuge ${name} ${literal(min, width)})`] : []),
    ...(max < ones(width) ? [`(bvule ${name} ${literal(max, width)})`] : []),
    ...(known !== 0n ? [`(= (bvand ${name} ${literal(known, width)}) ${literal(bits, width)})`] : []),
    ...avoided.map((other) => `(distinct ${name} ${other})`),
  ];
}

export interface Script {
  text: string;
  /** By name in the text. */
  symbols: Map<string, Term>;
}

/** Declares the symbols with their facts, and asserts the conditions. `others` only adds symbols. */
export function scriptOf(conditions: readonly Term[], others: readonly Term[] = []): Script {
  const names = new Map<Term, string>();
  const symbols = new Map<string, Term>();
  const declarations: string[] = [];
  const bindings: string[] = [];
  for (const term of subterms([...conditions, ...symbolsIn(others)], inputsAndFacts)) {
    const name = `t${names.size}`;
    const inputs = inputsAndFacts(term).map((input) => names.get(input) as string);
    names.set(term, name);
    if (term.unknown) {
      symbols.set(name, term);
      declarations.push(`(declare-const ${name} (_ BitVec ${term.width}))`);
      declarations.push(...facts(term, name, inputs).map((fact) => `(assert ${fact})`));
    } else bindings.push(`(let ((${name} ${expression(term, inputs)}))`);
  }
  const claims = conditions.map((condition) => `(= ${names.get(condition)} #b1)`);
  const assertion = `(assert ${bindings.join('\n')} (and true ${claims.join(' ')})${')'.repeat(bindings.length)})`;
  return { text: [...declarations, assertion].join('\n'), symbols };
}
