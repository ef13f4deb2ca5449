import { InputError } from '../../errors.ts';
import type { Assembly } from '../assembly.ts';
import type { SourceStatement } from '../statement.ts';
import { branchForms, isBranch } from './branches.ts';
import { Encoder } from './encoder.ts';
import type { Immediate, Instruction } from './instruction.ts';
import type { Keystone } from './keystone.ts';
import { PREFIXES } from './mnemonics.ts';
import { modeClue } from './mode-clues.ts';
import { normalize } from './normalize.ts';
import { cannotEncode } from './refusals.ts';
import { isOneInstruction } from './verify.ts';

/** Adds instructions to an assembly. A prefix on its own line waits here for the instruction that it belongs to. */
export class InstructionWriter {
  private readonly assembly: Assembly;
  private readonly encoder: Encoder;
  private prefixes: number[] = [];
  private prefixStatements: SourceStatement[] = [];

  constructor(assembly: Assembly, keystone: Keystone) {
    this.assembly = assembly;
    this.encoder = new Encoder(assembly, keystone);
  }

  /** Takes `word` if it is a prefix. */
  takePrefix(word: string): boolean {
    const byte = PREFIXES.get(word);
    if (byte === undefined) return false;
    if (this.prefixes.push(byte) > 14) throw new InputError('too many prefixes');
    if (this.prefixStatements.at(-1) !== this.assembly.statement) this.prefixStatements.push(this.assembly.statement);
    return true;
  }

  /** Call before anything that is not an instruction. */
  flushPrefixes(): void {
    const last = this.prefixStatements.at(-1);
    if (last) this.assembly.emit({ bytes: Uint8Array.from(this.prefixes), fields: [] }, last);
    this.prefixes = [];
    this.prefixStatements = [];
  }

  /** `alternative` is what the source means if `written` has no encoding. */
  write(written: Instruction, alternative?: Instruction): void {
    const { assembly, prefixes } = this;
    const earlier = this.prefixStatements.filter((each) => each !== assembly.statement);
    const code = [...earlier, assembly.statement].map((each) => each.code).join(' ');
    const statement = { place: assembly.place, code };
    this.prefixes = [];
    this.prefixStatements = [];

    const clue = modeClue(written);
    if (clue) assembly.claimMode(clue);
    const instruction = normalize(written, assembly.bits);
    const [first, second] = instruction.operands;
    if (isBranch(instruction.mnemonic)) {
      if (first?.kind === 'immediate' && !second) {
        this.branch(instruction.mnemonic, first, prefixes, statement);
        return;
      }
      // Keystone would take the operand for a target.
      const isIndirect = /^(jmp|call)$/.test(instruction.mnemonic) && first?.kind !== 'immediate';
      if (!isIndirect) throw cannotEncode(instruction);
    }
    const encoded =
      this.encoder.encode(instruction, prefixes) ??
      (alternative && this.encoder.encode(normalize(alternative, assembly.bits), prefixes));
    if (!encoded) throw cannotEncode(instruction);
    if (prefixes.length && !isOneInstruction(encoded.bytes, assembly.bits)) {
      throw new InputError(`${instruction.mnemonic} cannot take that prefix`);
    }
    assembly.emit(encoded, statement);
  }

  private branch(
    mnemonic: string,
    { value: target, form }: Immediate,
    prefixes: number[],
    statement: SourceStatement,
  ): void {
    const { short, near } = branchForms(mnemonic, target, prefixes, this.assembly.bits);
    if (short && near && !form) {
      this.assembly.endFragment({ kind: 'branch', statement, target, short, near, isNear: false });
      return;
    }
    const chosen = form ? { short, long: near }[form] : (short ?? near);
    if (!chosen) throw new InputError(`${mnemonic} has no ${form} form`);
    this.assembly.emit(chosen, statement);
  }
}
