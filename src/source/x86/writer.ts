import { InputError } from '../../errors.ts';
import type { Statement } from '../statement.ts';
import type { Unit } from '../unit.ts';
import { branchForms, isBranch } from './branches.ts';
import { Encoder } from './encoder.ts';
import type { Immediate, Instruction } from './instruction.ts';
import type { Keystone } from './keystone.ts';
import { PREFIXES } from './mnemonics.ts';
import { modeClue } from './mode-clues.ts';
import { normalize } from './normalize.ts';
import { cannotEncode } from './refusals.ts';
import { isOneInstruction } from './verify.ts';

/** Adds instructions to a unit. A prefix on its own line waits here for the instruction that it belongs to. */
export class InstructionWriter {
  private readonly unit: Unit;
  private readonly encoder: Encoder;
  private prefixes: number[] = [];
  private prefixStatements: Statement[] = [];

  constructor(unit: Unit, keystone: Keystone) {
    this.unit = unit;
    this.encoder = new Encoder(unit, keystone);
  }

  /** Takes `word` if it is a prefix. */
  takePrefix(word: string): boolean {
    const byte = PREFIXES.get(word);
    if (byte === undefined) return false;
    if (this.prefixes.push(byte) > 14) throw new InputError('too many prefixes');
    if (this.prefixStatements.at(-1) !== this.unit.statement) this.prefixStatements.push(this.unit.statement);
    return true;
  }

  /** Call before anything that is not an instruction. */
  flushPrefixes(): void {
    const last = this.prefixStatements.at(-1);
    if (last) this.unit.emit({ bytes: Uint8Array.from(this.prefixes), fields: [] }, last);
    this.prefixes = [];
    this.prefixStatements = [];
  }

  /** `alternative` is what the source means if `written` has no encoding. */
  write(written: Instruction, alternative?: Instruction): void {
    const { unit, prefixes } = this;
    const earlier = this.prefixStatements.filter((each) => each !== unit.statement);
    const code = [...earlier, unit.statement].map((each) => each.code).join(' ');
    const statement = { place: unit.place, code };
    this.prefixes = [];
    this.prefixStatements = [];

    const clue = modeClue(written);
    if (clue) unit.claimMode(clue);
    unit.section.hasInstructions = true;
    const instruction = normalize(written, unit.bits);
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
      (alternative && this.encoder.encode(normalize(alternative, unit.bits), prefixes));
    if (!encoded) throw cannotEncode(instruction);
    if (prefixes.length && !isOneInstruction(encoded.bytes, unit.bits)) {
      throw new InputError(`${instruction.mnemonic} cannot take that prefix`);
    }
    unit.emit(encoded, statement);
  }

  private branch(mnemonic: string, { value: target, form }: Immediate, prefixes: number[], statement: Statement): void {
    const { short, near } = branchForms(mnemonic, target, prefixes, this.unit.bits);
    if (short && near && !form) {
      this.unit.endFragment({ kind: 'branch', statement, target, short, near, isNear: false });
      return;
    }
    const chosen = form ? { short, long: near }[form] : (short ?? near);
    if (!chosen) throw new InputError(`${mnemonic} has no ${form} form`);
    this.unit.emit(chosen, statement);
  }
}
