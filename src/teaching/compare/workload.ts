import { typicalArguments } from '../../arguments/typical.ts';
import { strategyOf } from '../../contracts/strategies/choose.ts';
import type { Callee } from '../../harness/subject.ts';

export const lengthBound = (callee: Callee): number => strategyOf(callee).lengthBound;
export const argumentsFor = typicalArguments;
