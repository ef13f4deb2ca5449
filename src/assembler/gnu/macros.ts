import { InputError } from '../../errors.ts';
import type { Budget } from '../limits.ts';
import { type SourceStatement, shown } from '../statement.ts';
import { STRING, splitStatements } from './statements.ts';

interface Parameter {
  name: string;
  fallback: string;
  qualifier?: string;
}

export interface Macro {
  name: string;
  parameters: Parameter[];
  body: SourceStatement[];
}

interface Argument {
  text: string;
  /** Where it starts in the list. */
  start: number;
}

const PIECES = new RegExp(`${STRING.source}|".*|\\s+|.`, 'gsu');
const ENDS_OPEN = /[-+*/%&|^~!<>=:]/;
/** An operator that joins what is before it. A sign or a `%` that touches what follows starts a new argument. */
const CONTINUES = /^([+/&|^<>=:]|!=|[-*%]\s)/;
const CONTINUES_AFTER_BRACKET = /^[)\]][-*]/;

/** Arguments are separated by commas, or by spaces that no operator or bracket bridges. */
export function splitArguments(list: string): Argument[] {
  const found: Argument[] = [];
  let current: Argument | undefined;
  let depth = 0;
  let afterSpace = false;
  for (const { 0: piece, index } of list.matchAll(PIECES)) {
    if (!piece.trim() && depth === 0) {
      const [before, after] = [list[index - 1], list.substr(index + piece.length, 2)];
      const isBridged = ENDS_OPEN.test(before) || CONTINUES.test(after) || CONTINUES_AFTER_BRACKET.test(before + after);
      if (current && !isBridged) [current, afterSpace] = [undefined, true];
    } else if (piece === ',' && depth === 0) {
      if (!current && !afterSpace) found.push({ text: '', start: index });
      [current, afterSpace] = [undefined, false];
    } else {
      if (piece === '(' || piece === '[') depth++;
      if ((piece === ')' || piece === ']') && depth > 0) depth--;
      if (!current) {
        current = { text: '', start: index };
        found.push(current);
      }
      current.text += piece;
    }
  }
  return found;
}

export const unquoted = (text: string): string => (/^"[^"]*"$/.test(text) ? text.slice(1, -1) : text);

export function defineMacro(header: string, body: SourceStatement[]): Macro {
  const [name, ...parameters] = splitArguments(header).map(({ text }) => text);
  if (!name) throw new InputError("the macro's name is missing");
  if (!/^[\p{L}\p{N}_.$]+$/u.test(name)) throw new InputError(`${shown(name)} cannot be a macro's name`);
  return {
    name: name.toLowerCase(),
    body,
    parameters: parameters.map((text) => {
      const match = /^([\w.$]+)(?::(req|vararg))?(?:=(.*))?$/s.exec(text);
      if (!match) throw new InputError(`${shown(text)} is not a parameter`);
      return { name: match[1], qualifier: match[2], fallback: unquoted(match[3] ?? '') };
    }),
  };
}

export function bindArguments({ name, parameters }: Macro, list: string, budget: Budget): Map<string, string> {
  budget.spend('expandedText', parameters.length * 8);
  const values = new Map(parameters.map((parameter) => [parameter.name, parameter.fallback]));
  let position = 0;
  for (const { text, start } of splitArguments(list)) {
    const [, key, value] = /^([\w.$]+)=(?!=)(.*)$/s.exec(text) ?? [];
    const parameter = parameters[position];
    if (values.has(key)) values.set(key, unquoted(value));
    else if (!parameter) throw new InputError(`too many arguments: ${shown(name)} takes ${parameters.length}`);
    else if (parameter.qualifier === 'vararg') {
      values.set(parameter.name, list.slice(start));
      break;
    } else {
      if (text) values.set(parameter.name, unquoted(text));
      position++;
    }
  }
  const missing = parameters.find((each) => each.qualifier === 'req' && !values.get(each.name));
  if (missing) throw new InputError(`${shown(name)} needs a value for ${missing.name}`);
  return values;
}

/** Replaces each `\name`. `\()` ends a name, and is dropped. */
export function substitute(body: SourceStatement[], values: Map<string, string>, budget: Budget): SourceStatement[] {
  return body.flatMap((statement) => {
    budget.spend('expandedText', statement.code.length);
    if (!statement.code.includes('\\')) return statement;
    // A `\()` after a name that is not ours is left for the inner block that owns the name.
    const text = statement.code.replace(/\\(@|[\w.$]+)(?:\\\(\))?|\\\(\)/g, (whole, name) => {
      const value = name === undefined ? '' : (values.get(name) ?? whole);
      budget.spend('expandedText', value.length);
      return value;
    });
    return splitStatements([{ ...statement.place, text }]).map(({ code }) => ({ place: statement.place, code }));
  });
}
