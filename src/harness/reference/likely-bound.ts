/** Works out a bound that would hold a twin, by giving it ample room and seeing how far it goes. */

import { patternOf } from '../../contracts/case.ts';
import { countsOf } from '../../contracts/declared/conditions.ts';
import { declaredContract } from '../../contracts/declared/contract.ts';
import { CallValues } from '../../contracts/declared/values.ts';
import { buffersOf, type Declaration } from '../../signature/declaration.ts';
import { type Expression, number } from '../../signature/expression.ts';
import type { Harness } from '../harness.ts';
import { calleeOf } from '../subject.ts';
import { typicalCase } from './measure.ts';

const LENGTHS = [...Array(25).keys(), 48, 96];
/** A byte of each kind that an encoder may treat in its own way. */
const BYTES = [0x61, 0x01, 0x22, 0xff];
const AMPLE = 1 << 14;

/** The least `(n + c) / q * p + r` that covers every reach, where each is a count and a number of elements. */
function formulaFor(reaches: Map<number, number>, n: string): string | undefined {
  const counts = [...reaches.keys()].sort((a, b) => a - b);
  const [before, last] = counts.slice(-2);
  const slope = counts.length < 2 ? 0 : ((reaches.get(last) ?? 0) - (reaches.get(before) ?? 0)) / (last - before);
  const q = [1, 2, 3, 4, 8, 16].find((each) => Number.isInteger(Math.round(slope * each * 1e6) / 1e6));
  if (q === undefined || slope < 0) return undefined;
  const p = Math.round(slope * q);
  const restFor = (c: number): number =>
    Math.max(0, ...counts.map((count) => (reaches.get(count) ?? 0) - Math.floor((count + c) / q) * p));
  const c = q > 1 && restFor(0) > restFor(q - 1) ? q - 1 : 0;
  const scaled =
    q === 1 ? `${p === 1 ? '' : `${p} * `}${n}` : `${c ? `(${n} + ${c})` : n} / ${q}${p === 1 ? '' : ` * ${p}`}`;
  return p === 0 ? `${restFor(c)}` : `${scaled}${restFor(c) > 0 ? ` + ${restFor(c)}` : ''}`;
}

/** Undefined unless one count decides all the sizes, and the reach grows evenly with it. */
export function likelyBound(twin: Harness, declaration: Declaration, index: number): string | undefined {
  const [count, ...others] = countsOf(declaration);
  const buffer = buffersOf(declaration)[index];
  if (others.length > 0 || buffer.isString) return undefined;
  const parameters = declaration.parameters.map((each) => {
    if (each.kind !== 'buffer' || !each.bound) return each;
    const expression: Expression = { op: '+', left: each.bound.expression, right: number(AMPLE) };
    return { ...each, bound: { ...each.bound, expression } };
  });
  const roomy = { ...declaration, parameters };
  const harness = twin.like({ ...twin.subject, ...calleeOf(declaredContract(roomy), twin.subject.abi) });
  const values = new CallValues(roomy);
  const reaches = new Map<number, number>();
  try {
    for (const [length, byte] of LENGTHS.flatMap((each) => BYTES.map((value) => [each, value]))) {
      values.call = typicalCase(harness.subject, { length });
      for (const content of values.call.buffers) content.pattern = patternOf(Uint8Array.of(byte));
      const start = values.call.buffers[index].address;
      const n = count?.op === 'integer' ? Number(values.get(count)) : count ? length : 0;
      harness.fence.listener = ({ address, size }) => {
        const reach = Math.ceil((address + size - start) / buffer.type.size);
        if (reach > (reaches.get(n) ?? 0) && reach <= 2 * AMPLE) reaches.set(n, reach);
      };
      if (harness.prepare(values.call) && harness.run(harness.budget()) !== 'left') return undefined;
    }
  } finally {
    harness.dispose();
  }
  const { name = '' } = declaration.parameters[count?.slot] ?? {};
  const formula = reaches.size > 0 ? formulaFor(reaches, count?.op === 'strlen' ? `strlen(${name})` : name) : undefined;
  return formula === buffer.bound?.text ? undefined : formula;
}
