import { InputError } from '../errors.ts';
import { binaryFormat, decodeName, latin1 } from './format.ts';
import { type Definition, exportsOf, type Library } from './library.ts';
import type { ObjectFile } from './object.ts';
import { readObject } from './read-object.ts';

const [MAGIC_SIZE, HEADER_SIZE, MAX_NAME, NEWLINE] = [8, 60, 1024, 10];

interface Member {
  /** As the header has it: `name/`, `/offset` into the long names, or the name of a table. */
  name: string;
  bytes: Uint8Array;
  parsed?: { object: ObjectFile; exported: Map<string, Definition> };
}

/** The bytes before the first `end`, or all of them. */
const before = (bytes: Uint8Array, end: number): Uint8Array =>
  bytes.includes(end) ? bytes.subarray(0, bytes.indexOf(end)) : bytes;

const isTable = ({ name }: Member): boolean => /^(\/|\/\/|\/SYM64\/|__\.SYMDEF.*)$/.test(name);

/** A static archive. A member is parsed when first needed, so the rest of a large library costs nothing. */
export class Archive implements Library {
  readonly name: string;
  readonly isFallback = true;
  /** By the offset of the header, which is how the symbol index names them. */
  private readonly members = new Map<number, Member>();
  private readonly tables = new Map<string, Uint8Array>();
  private readonly index = new Map<string, Member>();

  constructor(bytes: Uint8Array, name: string) {
    this.name = name;
    this.readMembers(bytes);
    const [narrow, wide] = [this.tables.get('/'), this.tables.get('/SYM64/')];
    if (narrow) this.readIndex(narrow, 4);
    else if (wide) this.readIndex(wide, 8);
    if (this.index.size > 0) return;
    for (const member of this.objectMembers()) {
      for (const symbol of this.parse(member).exported.keys()) this.addToIndex(symbol, member);
    }
  }

  exportedNames(): string[] {
    return [...this.index.keys()];
  }

  find(name: string): Definition | undefined {
    const member = this.index.get(name);
    return member && this.parse(member).exported.get(name);
  }

  objects(): ObjectFile[] {
    return this.objectMembers()
      .map((member) => this.parse(member).object)
      .filter(({ sections }) => sections.length > 0);
  }

  private malformed(what: string): never {
    throw new InputError(`the archive is cut off or corrupt: ${what}`, { file: this.name });
  }

  private readMembers(bytes: Uint8Array): void {
    for (let at = MAGIC_SIZE; at < bytes.length; ) {
      const header = latin1(bytes.subarray(at, at + HEADER_SIZE));
      if (!/^\d+ *`\n$/.test(header.slice(48)) || header.length < HEADER_SIZE) {
        this.malformed(`there is no member header at offset ${at}`);
      }
      const end = at + HEADER_SIZE + Number(header.slice(48, 58));
      if (end > bytes.length) this.malformed(`the member at offset ${at} runs past the end`);
      const member = {
        name: decodeName(bytes.subarray(at, at + 16)).trimEnd(),
        bytes: bytes.subarray(at + HEADER_SIZE, end),
      };
      // BSD's ar puts a long name in front of the contents.
      const nameSize = Number(/^#1\/(\d{1,3})$/.exec(member.name)?.[1] ?? 0);
      if (nameSize > 0) member.name = decodeName(before(member.bytes.subarray(0, nameSize), 0));
      member.bytes = member.bytes.subarray(nameSize);
      if (!isTable(member)) this.members.set(at, member);
      else if (!this.tables.has(member.name)) this.tables.set(member.name, member.bytes);
      at = end + (end % 2);
    }
  }

  /** A count, that many member offsets, then that many names. The numbers are big-endian. */
  private readIndex(table: Uint8Array, width: number): void {
    const numberAt = (index: number) =>
      table.subarray(index * width, (index + 1) * width).reduce((sum, byte) => sum * 256 + byte, 0);
    const count = numberAt(0);
    for (let i = 0, at = (count + 1) * width; i < count; i++) {
      const end = table.indexOf(0, at);
      if (end < 0) this.malformed('its symbol index is too short');
      const member = this.members.get(numberAt(i + 1)) ?? this.malformed('its symbol index names a missing member');
      this.addToIndex(decodeName(table.subarray(at, end)).split('@@')[0], member);
      at = end + 1;
    }
  }

  private addToIndex(symbol: string, member: Member): void {
    if (!this.index.has(symbol)) this.index.set(symbol, member);
  }

  /** Archives may carry other files too, such as Rust's metadata. */
  private objectMembers(): Member[] {
    return [...this.members.values()].filter((member) => binaryFormat(member.bytes, this.nameOf(member)) !== undefined);
  }

  private nameOf({ name }: Member): string {
    const start = /^\/\d+$/.test(name) ? Number(name.slice(1)) : undefined;
    const long = start === undefined ? undefined : this.tables.get('//')?.subarray(start, start + MAX_NAME);
    return `${this.name}(${(long ? decodeName(before(before(long, NEWLINE), 0)) : name).replace(/\/$/, '')})`;
  }

  private parse(member: Member): NonNullable<Member['parsed']> {
    if (member.parsed) return member.parsed;
    const object = readObject(member.bytes, this.nameOf(member));
    member.parsed = { object, exported: exportsOf(object) };
    return member.parsed;
  }
}
