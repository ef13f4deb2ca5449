import {
  addMark,
  bytesOf,
  type Case,
  type Content,
  contentOf,
  copyCase,
  scalarAt,
  setScalar,
} from '../contracts/case.ts';
import { isDeclared } from '../contracts/declared/contract.ts';
import { mayGrow, type ScalarRole, signatureOf } from '../contracts/roles.ts';
import { needsTerminator } from '../contracts/terminator.ts';
import { InputError } from '../errors.ts';
import { JUNK } from '../harness/caller/junk.ts';
import { parseStart } from '../harness/caller/start-state.ts';
import { highestAddress, MAX_BUFFER_SIZE } from '../harness/memory/addresses.ts';
import { farHome, homeIn, INSIDE_PAGE, MAX_HUGE_SIZE } from '../harness/memory/huge.ts';
import { type Extent, extentsOf } from '../harness/reference/measure.ts';
import type { Callee } from '../harness/subject.ts';
import { castTo } from '../signature/integers.ts';
import { counted } from '../words.ts';
import { addRoom, isText, parseBytes, type Sources } from './buffer-spec.ts';
import { parseChar, parseCount, parseInteger, parseSize } from './numbers.ts';
import {
  type Alias,
  addressFor,
  checkAddresses,
  type Placement,
  reading,
  type Setup,
  settingsOf,
  surround,
} from './placement.ts';

/** As on the command line. Code may also give bytes and numbers as they are. */
export type Argument = string | Uint8Array | number | bigint | null;

const AS_NEEDED = '_';

class CaseParser {
  private readonly callee: Callee;
  private readonly sources: Sources;
  private readonly call: Case = { buffers: [], scalars: [], junk: 0 };
  private readonly specs: (string | Uint8Array)[] = [];
  private readonly aliases: (Alias | undefined)[] = [];

  constructor(callee: Callee, sources: Sources) {
    this.callee = callee;
    this.sources = sources;
  }

  parse(values: readonly Argument[], placement: Setup): Case {
    const { callee, call } = this;
    const { slots, buffers } = callee.roles;
    if (values.length !== slots.length) {
      throw new InputError(
        `${signatureOf(callee.contract)} takes ${counted(slots.length, 'argument')}, not ${values.length}`,
      );
    }
    const specs = values.map((value) => (value instanceof Uint8Array ? value : `${value ?? 'NULL'}`));
    for (const [slot, { name, isBuffer, index }] of slots.entries()) {
      if (isBuffer) this.specs[index] = specs[slot];
      else reading(name, () => setScalar(call, index, this.scalar(index, `${specs[slot]}`)));
    }
    for (const [index, { name }] of buffers.entries()) reading(name, () => this.buffer(index));
    for (const [index, { name }] of buffers.entries()) reading(name, () => this.share(index));
    for (const index of buffers.keys()) this.terminate(index);
    call.junk = reading('--junk', () => parseCount(`${placement.junk ?? 0}`, JUNK.count - 1));
    const start = parseStart(placement.set, callee);
    if (start) call.start = start;
    this.place(placement);
    for (const setting of settingsOf(placement, ['before', 'after'], callee)) {
      reading(`--${setting.option}`, () => surround(call.buffers[setting.buffer], setting, callee.unit, this.sources));
    }
    return call;
  }

  private scalar(index: number, text: string): bigint {
    const { roles, abi, unit } = this.callee;
    const { type, of, integer } = roles.scalars[index];
    if (integer) return castTo(integer, parseInteger(text, integer));
    if (type === 'char') return parseChar(text, unit);
    if (type === 'size') return parseSize(text, abi.bits);
    const { name } = roles.buffers[of];
    const distance = text.replace(new RegExp(`^(at:)?${name}(\\+|$)`), '') || '0';
    // Only what is written needs to be there, so an end may lie anywhere in the address space.
    return BigInt(parseCount(distance, Math.floor(highestAddress(abi.bits) / unit)));
  }

  private buffer(index: number): void {
    const { roles, unit, abi } = this.callee;
    const spec = this.specs[index];
    const isOutput =
      roles.buffers[index].type === 'output' || (isDeclared(this.callee.contract) && roles.buffers[index].writable);
    if (spec === AS_NEEDED && !isOutput) {
      throw new InputError(`${AS_NEEDED} stands for an output as large as needed; for an underscore write text:_`);
    }
    const alias = typeof spec === 'string' && spec.startsWith('at:') ? this.alias(spec) : undefined;
    const isEmpty = alias || spec === 'NULL' || spec === AS_NEEDED;
    const content = parseBytes(isEmpty ? 'fill:0' : spec, unit, this.sources);
    content.address = spec === 'NULL' ? 0 : farHome(index, abi.bits) + INSIDE_PAGE;
    this.aliases[index] = alias;
    this.call.buffers[index] = content;
  }

  private alias(spec: string): Alias {
    const { roles, unit } = this.callee;
    const [, name, sign, distance = '0'] = /^at:(\w+)(?:([-+])(\w+))?$/.exec(spec) ?? [];
    const host = roles.buffers.findIndex((each) => each.name === name);
    if (host < 0 || /^(at:|NULL$)/.test(`${this.specs[host]}`)) {
      throw new InputError(`${spec} must name another buffer that has bytes of its own, as in at:s+2`);
    }
    return { host, distance: parseCount(distance, MAX_HUGE_SIZE) * (sign === '-' ? -unit : unit) };
  }

  /** An input that points into another buffer holds the rest of that one's bytes. */
  private share(index: number): void {
    const { roles, unit } = this.callee;
    const alias = this.aliases[index];
    if (!alias || roles.buffers[index].type === 'output') return;
    const host = this.call.buffers[alias.host];
    if (alias.distance < 0 || alias.distance > host.size)
      throw new InputError(`${this.specs[index]} points outside that buffer`);
    if (host.size > MAX_BUFFER_SIZE) throw new InputError('an input cannot point into a buffer this large');
    const bytes = bytesOf(host, unit, alias.distance);
    this.call.buffers[index] = contentOf(bytes, bytes.length, unit);
  }

  private terminate(index: number): void {
    const { roles, unit } = this.callee;
    const [role, content] = [roles.buffers[index], this.call.buffers[index]];
    const spec = this.specs[this.aliases[index]?.host ?? index];
    const mayAdd = spec !== 'NULL' && (role.type === 'string' || isText(spec));
    if (mayAdd && content.size < MAX_HUGE_SIZE && needsTerminator(role, content, this.call, unit)) {
      addMark(content, content.size, 0);
      content.size += unit;
    }
  }

  private move(index: number, address: number): void {
    const { buffers } = this.call;
    const { host = index, distance = 0 } = this.aliases[index] ?? {};
    buffers[host].address = address - distance;
    for (const [other, alias] of this.aliases.entries()) {
      if (alias?.host === host) buffers[other].address = buffers[host].address + alias.distance;
    }
  }

  /** These depend on the buffers' sizes. So an output that may be very large is measured first, far from the others. */
  private homes(): number[] {
    const { callee, call } = this;
    const sized = copyCase(call);
    const isLarge = ({ type }: ScalarRole, index: number): boolean =>
      type !== 'char' && scalarAt(call, index) * callee.unit > MAX_BUFFER_SIZE;
    if (callee.roles.buffers.some(mayGrow) && callee.roles.scalars.some(isLarge) && !this.aliases.some(Boolean))
      extentsOf(callee, sized);
    return call.buffers.map((_, index) => homeIn(sized, index, callee.abi.bits));
  }

  private place(placement: Placement): void {
    const { callee, call } = this;
    const homes = this.homes();
    for (const [index, home] of homes.entries()) {
      if (!this.aliases[index] && this.specs[index] !== 'NULL') this.move(index, home + INSIDE_PAGE);
    }
    const settings = settingsOf(placement, ['guard', 'align', 'at'], callee).filter(
      ({ buffer, isNamed }) => this.specs[buffer] !== 'NULL' && (isNamed || !this.aliases[buffer]),
    );
    const moved = new Map<number, string>();
    for (const setting of settings) {
      const { option, buffer, value } = setting;
      const host = this.aliases[buffer]?.host ?? buffer;
      const label = `--${option} ${callee.roles.buffers[buffer].name}=${value}`;
      if (moved.has(host)) throw new InputError(`${moved.get(host)} and ${label} both place the same buffer`);
      moved.set(host, label);
      const extent = option === 'guard' ? extentsOf(callee, copyCase(call))[buffer].extent : 0;
      this.move(
        buffer,
        reading(`--${option}`, () => addressFor(setting, homes[host], extent, callee)),
      );
    }
    checkAddresses(call, callee);
    for (const [index, extent] of extentsOf(callee, copyCase(call)).entries()) this.makeRoom(index, extent);
    checkAddresses(call, callee);
  }

  private makeRoom(index: number, { writable }: Extent): void {
    const content: Content = this.call.buffers[index];
    if (writable <= content.size) return;
    const [spec, { unit, roles }] = [this.specs[index], this.callee];
    const hasOwnSize = spec !== AS_NEEDED && !this.aliases[index] && !roles.buffers[index].appends;
    if (hasOwnSize && !(isText(spec) && writable === content.size + unit)) {
      const sizes = `the call writes ${counted(writable, 'byte')}, but it has ${content.size}`;
      throw new InputError(`${roles.buffers[index].name}: ${sizes}; give ${AS_NEEDED} for as many as needed`);
    }
    if (hasOwnSize) addMark(content, content.size, 0);
    if (roles.buffers[index].appends) addRoom(content, unit, writable);
    else content.size = writable;
  }
}

/** The case that a C signature's arguments stand for. Throws an InputError if no valid caller would make it. */
export function parseCase(
  callee: Callee,
  values: readonly Argument[],
  placement: Setup = {},
  sources: Sources = {},
): Case {
  return new CaseParser(callee, sources).parse(values, placement);
}
