import { InputError } from '../../errors.ts';
import { isDefined } from '../symbols.ts';
import type { GnuDirectiveScope } from './directives.ts';
import { unquoted } from './macros.ts';

type Test = (context: GnuDirectiveScope, text: string) => boolean;

function numeric(holds: (value: bigint) => boolean): Test {
  return ({ grammar }, text) => {
    const [tokens, extra] = grammar.split(text);
    if (extra) throw new InputError('this takes one value');
    return holds(grammar.constant(tokens));
  };
}

const defined: Test = ({ assembly }, text) => isDefined(assembly.symbols.find(text, assembly.place));
const blank: Test = (_, text) => text === '';

const same: Test = (_, text) => {
  const comma = text.indexOf(',', text.startsWith('"') ? text.indexOf('"', 1) : 0);
  if (comma < 0) throw new InputError('this takes two strings, with a comma between them');
  return unquoted(text.slice(0, comma).trim()) === unquoted(text.slice(comma + 1).trim());
};

const not =
  (test: Test): Test =>
  (context, text) =>
    !test(context, text);

export const CONDITIONS = new Map<string, Test>([
  ['.if', numeric((value) => value !== 0n)],
  ['.ifne', numeric((value) => value !== 0n)],
  ['.ifeq', numeric((value) => value === 0n)],
  ['.ifgt', numeric((value) => value > 0n)],
  ['.ifge', numeric((value) => value >= 0n)],
  ['.iflt', numeric((value) => value < 0n)],
  ['.ifle', numeric((value) => value <= 0n)],
  ['.ifdef', defined],
  ['.ifndef', not(defined)],
  ['.ifnotdef', not(defined)],
  ['.ifb', blank],
  ['.ifnb', not(blank)],
  ['.ifc', same],
  ['.ifnc', not(same)],
  ['.ifeqs', same],
  ['.ifnes', not(same)],
]);
