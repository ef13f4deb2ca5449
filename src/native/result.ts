import type { Observation } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { cNumber } from './c-text.ts';

/** A C condition on the whole result register, `uintptr_t result`, that holds if it is right. */
export function resultIsRight({ returns }: Subject, { expected }: Observation): string {
  switch (returns) {
    case 'void':
      return '1';
    case 'block':
      return 'result != 0';
    case 'sign':
      return `(int)result ${['<', '==', '>'][Math.sign(expected) + 1]} 0`;
    case 'status':
      return `(int)result ${expected === 0 ? '==' : '!='} 0`;
    case 'int':
      return `(int)result == ${expected}`;
    case 'byte':
      return `(unsigned char)result == ${expected}`;
    case 'size':
      return `result == ${expected}u`;
    case 'pointer':
      return `result == ${cNumber(expected)}`;
  }
}
