import type { Case } from '../../contracts/case.ts';
import type { DeclaredContract } from '../../contracts/declared/contract.ts';
import { CallValues } from '../../contracts/declared/values.ts';
import type { ScalarRole } from '../../contracts/roles.ts';
import type { Declaration } from '../../signature/declaration.ts';
import { valueIfDefined, variablesOf } from '../../signature/expression.ts';
import { MAX_BUFFER_SIZE } from '../memory/addresses.ts';
import { isHuge } from '../memory/huge.ts';
import type { Layout } from '../memory/layout.ts';
import type { Callee } from '../subject.ts';
import { Expectation } from './expectation.ts';
import type { Twin } from './twin.ts';

/** A signature's bounds say what a call may touch. Its twin, if there is one, says what it must give. */
export class BoundedExpectation extends Expectation {
  private readonly given: CallValues;
  private readonly twin: Twin | undefined;
  private readonly assumptions: Declaration['assumptions'];
  private readonly isPlaced: boolean;
  private readonly checksData: boolean;
  private readonly scalarRoles: ScalarRole[];
  /** The scalars that have only a few values, as a `bool` does. */
  private readonly listed: number[];

  /** Unless the buffers `arePlaced`, what is assumed of their addresses is left aside. A twin's own harness gets only valid calls. */
  constructor(callee: Callee, { declaration }: DeclaredContract, layout: Layout, twin?: Twin, arePlaced = true) {
    super(callee, layout);
    this.given = new CallValues(declaration);
    this.twin = twin;
    this.scalarRoles = callee.roles.scalars;
    this.listed = this.scalarRoles.flatMap(({ integer }, index) => (integer?.values ? index : []));
    this.isPlaced = arePlaced;
    this.checksData = twin !== undefined || !arePlaced;
    this.assumptions = declaration.assumptions.filter(({ expression }) =>
      arePlaced ? twin : variablesOf(expression).every(({ op }) => op !== 'address'),
    );
  }

  override form(call: Case): boolean {
    const { given, layout, twin } = this;
    if (isHuge(call)) return this.reject('long', '');
    layout.place(call);
    const { regions } = layout;
    given.call = call;
    for (let index = 0; index < regions.length; index++) {
      const region = regions[index];
      if (!given.buffers[index].isString) continue;
      given.lengths[index] = region.find(0, region.size);
      if (given.lengths[index] === region.size) return this.reject('unterminated', region.role.name);
    }
    for (let index = 0; index < regions.length; index++) {
      const region = regions[index];
      const { name, writable, type, bound } = given.buffers[index];
      const size = given.sizeOf(index);
      if (size < 0) return this.reject('assumption', `${bound?.text} >= 0`);
      if (size > MAX_BUFFER_SIZE) return this.reject('long', name);
      if (this.isPlaced && region.address % type.alignment !== 0)
        return this.reject('assumption', `${name} is aligned to ${type.alignment} bytes`);
      if (size > region.size) {
        if (region.address === 0 || !writable) return this.reject(region.address === 0 ? 'null' : 'short', name);
        call.buffers[index].size = size;
        return this.form(call);
      }
      region.length = region.readable = region.extent = size | 0;
      const { alphabet } = given.buffers[index];
      const stranger = alphabet && this.checksData ? region.findIndex((byte) => !alphabet.allowed[byte]) : -1;
      if (alphabet && stranger >= 0 && stranger < given.dataSizeOf(index))
        return this.reject('assumption', alphabet.text);
      region.writableSize = writable ? size | 0 : 0;
    }
    for (const index of this.listed) {
      const { name, integer } = this.scalarRoles[index];
      if (!integer?.values?.includes(call.scalars[2 * index])) return this.reject('unlisted', name);
    }
    for (const { expression, text } of this.assumptions)
      if (!valueIfDefined(expression, given.get)) return this.reject('assumption', text);
    if (layout.memory.crowded && !this.mayOverlap()) return false;
    twin?.answer(call, this, regions, layout.memory.crowded);
    return true;
  }
}
