import type { Observation } from '../harness/observe.ts';
import { LIKENESS, resultSize } from '../harness/rules/result.ts';
import type { Subject } from '../harness/subject.ts';
import { cNumber } from './c-text.ts';

/** A C condition on the whole result register, `uintptr_t result`, that holds if it is right. */
export function resultIsRight({ returns, abi }: Subject, { expected, expectedRegister }: Observation): string {
  const width = Math.min(8 * resultSize(returns, abi), abi.bits);
  switch (LIKENESS[returns]) {
    case 'none':
      return '1';
    case 'sign':
      return `(int${width}_t)result ${['<', '==', '>'][Math.sign(expected) + 1]} 0`;
    case 'truth':
      return `(uint${width}_t)result ${expected === 0 && returns !== 'block' ? '==' : '!='} 0`;
    case 'value':
      return `(uint${width}_t)result == ${cNumber(BigInt.asUintN(width, expectedRegister ?? BigInt(expected)))}`;
  }
}
