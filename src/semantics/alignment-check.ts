import type { Effect, Statement } from '../ir/nodes.ts';
import { statusRegister } from '../ir/registers.ts';
import { i32, select } from '../ir/values.ts';
import { ALIGNMENT_CHECK } from '../x86/registers.ts';
import { misalignment } from './bits.ts';

const isChecking = i32.and(statusRegister('systemFlags'), i32.const(ALIGNMENT_CHECK));

function checked(statement: Statement): Statement[] {
  if (statement.kind === 'repeat') return [{ ...statement, body: statement.body.flatMap(checked) }];
  if (statement.kind !== 'load' && statement.kind !== 'store') return [statement];
  const { address, size, selection } = statement;
  const condition = select(isChecking, misalignment(address, size), i32.const(0));
  // CPUs disagree on whether vectors are checked.
  return [{ kind: 'stop', condition, fault: size > 8 || selection ? 'unsupported' : 'alignment-check' }, statement];
}

/** The effect in a form that heeds the alignment-check flag. Only code that runs after a `popf` needs it. */
export const withAlignmentChecks = (effect: Effect): Effect => ({
  ...effect,
  statements: effect.statements.flatMap(checked),
});
