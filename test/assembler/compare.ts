import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readElf } from '../../src/objects/elf/read.ts';
import { iced } from '../../src/x86/iced.ts';

export function runTool(program, args) {
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 1 << 28 });
  if (status !== 0) throw new Error(`${program} failed: ${stderr}`);
  return stdout;
}

/** What GNU as or nasm makes of a source. */
export function referenceObject(source, syntax, bits, folder) {
  const [input, output] = [join(folder, 'reference.s'), join(folder, 'reference.o')];
  const needsHeader = syntax === 'intel' && !String(source).includes('.intel_syntax');
  writeFileSync(input, needsHeader ? `.intel_syntax noprefix\n${source}` : source);
  if (syntax === 'nasm') runTool('nasm', ['-f', `elf${bits}`, `-I${folder}/`, '-o', output, input]);
  else runTool('as', [`--${bits}`, `-I${folder}`, '-o', output, input]);
  return readElf(readFileSync(output), 'reference.o');
}

const addressOfName = (name) => 0x100 * [...name].reduce((sum, each) => (sum * 31 + each.charCodeAt(0)) % 0xfffff, 7);

/** Fills in the relocations with addresses made up from names, so that equal meanings give equal bytes. */
function linked(object, section) {
  const bytes = Uint8Array.from(section.bytes);
  for (const { offset, size, kind, symbol, addend } of section.relocations) {
    const { name, section: home, value } = object.symbols[symbol];
    const isPlaced = typeof home === 'number' && !object.sections[home].name.match(/bss|COMMON/i);
    const target = isPlaced
      ? addressOfName(object.sections[home].name) + value
      : home === 'undefined'
        ? addressOfName(name)
        : 0;
    const place = kind === 'relative' ? addressOfName(section.name) + offset : -addressOfName(kind);
    const isComparable = kind !== 'unsupported' && (isPlaced || home === 'undefined');
    const result = isComparable ? BigInt(target + addend - place) : 0n;
    for (let i = 0; i < size; i++) bytes[offset + i] = Number((result >> BigInt(8 * i)) & 0xffn);
  }
  return bytes;
}

export function disassemble(bytes, bits, address = 0) {
  const { Decoder, Formatter, FormatterSyntax, MemorySizeOptions } = iced();
  const decoder = new Decoder(bits, bytes, 0);
  const formatter = new Formatter(FormatterSyntax.Intel);
  Object.assign(formatter, { smallHexNumbersInDecimal: false, memorySizeOptions: MemorySizeOptions.Always });
  Object.assign(formatter, { hexPrefix: '0x', hexSuffix: '', uppercaseHex: false, branchLeadingZeros: false });
  decoder.ip = BigInt(address);
  const texts = decoder.decodeAll().map((instruction) => {
    const text = instruction.isInvalid ? `bytes ${Buffer.from(bytes).toString('hex')}` : formatter.format(instruction);
    instruction.free();
    return text.replace(/^((?:xchg|test) )(\w+),(\w+)$/, (_, name, a, b) => name + [a, b].sort().join(','));
  });
  decoder.free();
  formatter.free();
  return texts.join('; ');
}

/** Code is compared statement by statement, at the offsets that our line map gives; the padding may differ. */
function listing(object, section, lines) {
  const bytes = linked(object, section);
  if (section.kind !== 'code') return [Buffer.from(bytes).toString('hex')];
  return lines
    .map(
      ({ offset, size, text }) =>
        `${text} => ${disassemble(bytes.subarray(offset, offset + size), object.bits, offset)}`,
    )
    .concat(`size ${bytes.length}`);
}

const exported = ({ symbols, sections }) =>
  symbols
    .filter(({ binding, section }) => binding !== 'local' && typeof section === 'number')
    .filter(({ section }) => !sections[section].name.match(/bss|COMMON/i))
    .map(({ name, section, value }) => `${name} ${sections[section].name}+${value}`)
    .sort();

const hasContent = ({ name, bytes }) => bytes.length && !name.match(/bss|COMMON|\.note|eh_frame/i);

/** Our object and the reference's, each as lines that are equal if the two mean the same. */
export function describeBoth(ours, reference) {
  const linesOf = (name) => ours.sections.find((section) => section.name === name)?.lines ?? [];
  return [ours, reference].map((object) => [
    ...object.sections
      .filter(hasContent)
      .sort((a, b) => a.name.localeCompare(b.name))
      .flatMap((section) => [`${section.name} ${section.kind}`, ...listing(object, section, linesOf(section.name))]),
    ...exported(object),
  ]);
}
