/** The symbolic machine as an Engine that takes one step, so that it can run the trials of the other engines. */
import { type Engine, type Machine, REFUSED, type Stop } from '../../../src/engines/machine.ts';
import { registerOffset, STATE } from '../../../src/engines/state.ts';
import { compile } from '../../../src/engines/symbolic/compile.ts';
import { SymbolicMachine, type World } from '../../../src/engines/symbolic/machine.ts';
import { evaluate } from '../../../src/engines/symbolic/terms/evaluate.ts';
import { concat, lanesOf, resize } from '../../../src/engines/symbolic/terms/slices.ts';
import { constant, symbol, type Term } from '../../../src/engines/symbolic/terms/term.ts';
import type { Register, Statement } from '../../../src/ir/nodes.ts';
import { effectOf } from '../../../src/semantics/effect.ts';
import { decode, isCode } from '../../../src/x86/decode.ts';
import { FLAG_BITS } from '../../../src/x86/registers.ts';

const SIZES = { i32: 4, i64: 8, v128: 16 };

const registersSetBy = (statements: Statement[]): Register[] =>
  statements.flatMap((each) =>
    each.kind === 'set' ? each.register : each.kind === 'repeat' ? registersSetBy(each.body) : [],
  );

/** With `symbols`, the instruction runs on symbols, and the values are put into the terms that it gives. */
export const symbolicEngine =
  (inputs: 'constants' | 'symbols'): Engine =>
  (program, heap, bus) => {
    const instruction = decode(program, program.base);
    const effect = effectOf(program, instruction);
    const compiled = compile(effect);
    const { bytes, words } = heap;
    const model = new Map<Term, bigint>();
    const numberOf = (term: Term): bigint => evaluate(term, model);
    const input = (name: string, value: number, width: number): Term => {
      const term = inputs === 'symbols' ? symbol({ name, width }) : constant(value, width);
      model.set(term, BigInt(value));
      return term;
    };
    const read = (name: string, offset: number, size: number): Term =>
      concat(Array.from({ length: size }, (_, at) => input(`${name} ${at}`, bytes[offset + at], 8)));
    const bytesOf = (term: Term): number[] =>
      lanesOf(constant(numberOf(term), term.width), 8).map(({ value }) => Number(value));
    const flagIn = (offset: number, flag): Term =>
      input(`${offset} ${flag}`, (words[offset >> 2] >> FLAG_BITS[flag]) & 1, 1);
    const access = (address: Term, size: number, write: boolean): number => {
      const offset = bus.access(Number(BigInt.asIntN(64, numberOf(address))), size, write, program.base);
      if (offset === REFUSED) throw 'refused';
      return offset;
    };
    const world: World = {
      initial: (register) =>
        register.op === 'flag'
          ? resize(flagIn(STATE.rflags, register.flag), 32)
          : read(`${registerOffset(register)}`, registerOffset(register), SIZES[register.type]),
      undefinedFlag: (flag) => flagIn(STATE.undefinedFlags, flag),
      holds: (condition) => numberOf(condition) === 1n,
      load: (address, size) => read(`memory ${model.size}`, access(address, size, false), size),
      store: (address, data) => bytes.set(bytesOf(data), access(address, data.width / 8, true)),
      faultIf(condition, fault) {
        if (world.holds(condition)) throw fault;
      },
      repeat() {},
    };

    function step(): Stop {
      model.clear();
      const machine = new SymbolicMachine(world);
      const control = machine.run(compiled);
      const results = registersSetBy(effect.statements).map(
        (register) => [register, bytesOf(machine.get(register))] as const,
      );
      for (const [register, value] of results) {
        if (register.op !== 'flag') bytes.set(value, registerOffset(register));
        else
          words[STATE.rflags >> 2] =
            (words[STATE.rflags >> 2] & ~(1 << FLAG_BITS[register.flag])) | (value[0] << FLAG_BITS[register.flag]);
      }
      const { flow, target, next } = instruction;
      const isDirect = flow === 'jump' || flow === 'call' || (flow === 'branch' && numberOf(control) !== 0n);
      const rip = control && flow !== 'branch' ? numberOf(control) : BigInt(isDirect ? target : next);
      heap.view.setBigUint64(STATE.rip, rip, true);
      return isCode(program, Number(rip)) ? 'stepped' : 'left';
    }

    return {
      step() {
        try {
          return step();
        } catch (stop) {
          if (typeof stop === 'string') return stop;
          throw stop;
        }
      },
      dispose() {},
    } as Machine;
  };
