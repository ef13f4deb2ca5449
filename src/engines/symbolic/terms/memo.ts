/** Recent results of operations. A proof repeats the same few, so most cost one look-up and no simplifying. */
import type { Term } from './term.ts';

const SLOTS = 1 << 17;
const keys = new Float64Array(4 * SLOTS);
const results = new Array<Term | undefined>(SLOTS).fill(undefined);
let operations = 0;

/** A number to tell one operation's results from the others'. */
export const newOperation = (): number => ++operations;

function slotOf(operation: number, a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e37_79b1) + Math.imul(b, 0x85eb_ca6b) + Math.imul(c * 251 + operation, 0xc2b2_ae35);
  return Math.imul(mixed ^ (mixed >>> 15), 0x2c1b_3c6d) >>> 15;
}

export function recall(operation: number, a: number, b: number, c: number): Term | undefined {
  const slot = slotOf(operation, a, b, c);
  const at = 4 * slot;
  const isThere = keys[at] === operation && keys[at + 1] === a && keys[at + 2] === b && keys[at + 3] === c;
  return isThere ? results[slot] : undefined;
}

export function remember(operation: number, a: number, b: number, c: number, result: Term): Term {
  const slot = slotOf(operation, a, b, c);
  keys[4 * slot] = operation;
  keys[4 * slot + 1] = a;
  keys[4 * slot + 2] = b;
  keys[4 * slot + 3] = c;
  results[slot] = result;
  return result;
}

export function forgetResults(): void {
  results.fill(undefined);
}

export type Unary = (a: Term) => Term;
export type Binary = (a: Term, b: Term) => Term;
export type Ternary = (a: Term, b: Term, c: Term) => Term;

export function unary(rule: Unary): Unary {
  const operation = newOperation();
  return (a) => recall(operation, a.id, 0, 0) ?? remember(operation, a.id, 0, 0, rule(a));
}

export function binary(rule: Binary): Binary {
  const operation = newOperation();
  return (a, b) => recall(operation, a.id, b.id, 0) ?? remember(operation, a.id, b.id, 0, rule(a, b));
}

export function ternary(rule: Ternary): Ternary {
  const operation = newOperation();
  return (a, b, c) => recall(operation, a.id, b.id, c.id) ?? remember(operation, a.id, b.id, c.id, rule(a, b, c));
}

/** For an operation whose inputs may swap. The rule gets a constant second, and otherwise the older term first. */
export const commutative = (rule: Binary): Binary =>
  binary((a, b) => (a.isConstant || (!b.isConstant && b.id < a.id) ? rule(b, a) : rule(a, b)));
