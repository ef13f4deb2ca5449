import { InputError } from '../../errors.ts';
import type { Assembly } from '../assembly.ts';
import { shown } from '../statement.ts';
import { ContextStack } from './contexts.ts';
import { standardMacro } from './standard.ts';
import { isSpace, wordsOf } from './words.ts';

export interface Definition {
  name: string;
  /** Undefined when the macro has no parentheses. */
  parameters?: string[];
  body: string;
}

interface Word {
  text: string;
  /** It was met inside its own expansion, and so stays as it is for good. */
  isSpent?: boolean;
}

/** What is left to scan, last word first. A definition marks the end of its own expansion. */
type Pending = (Word | Definition)[];

const isWord = (item: Word | Definition): item is Word => 'text' in item;
const toWords = (text: string): Word[] => wordsOf(text).map((each) => ({ text: each }));
/** A word costs more than its characters, so that a flood of short ones meets the limit early. */
const WORD_COST = 4;

function trimmed(words: Word[]): Word[] {
  const isSolid = ({ text }: Word): boolean => !isSpace(text);
  const solid = words.slice(Math.max(words.findIndex(isSolid), 0), words.findLastIndex(isSolid) + 1);
  return solid[0]?.text === '{' && solid.at(-1)?.text === '}' ? solid.slice(1, -1) : solid;
}

/** Joins the words on either side of each `%+`. */
function pasted(words: Word[]): Word[] {
  const joined: Word[] = [];
  let isJoining = false;
  for (const word of words) {
    if (word.text === '%+') {
      while (isSpace(joined.at(-1)?.text ?? '')) joined.pop();
      isJoining = true;
    } else if (!isJoining) joined.push(word);
    else if (!isSpace(word.text)) {
      joined.push({ text: (joined.pop()?.text ?? '') + word.text });
      isJoining = false;
    }
  }
  return joined;
}

/** The single-line macros of `%define` and its kin. */
export class Definitions {
  readonly contexts = new ContextStack();
  /** By name, then by the number of parameters, where 0 stands for no parentheses. */
  private readonly exact = new Map<string, Map<number, Definition>>();
  private readonly anyCase = new Map<string, Map<number, Definition>>();
  private readonly active = new Set<Definition>();
  private readonly assembly: Assembly;

  constructor(assembly: Assembly) {
    this.assembly = assembly;
  }

  /** A value from `--define` takes the place of a name's first definition. */
  define(definition: Definition, ignoresCase = false): void {
    const { name } = definition;
    const [table, key] = ignoresCase ? [this.anyCase, name.toLowerCase()] : [this.exact, name];
    const { defines } = this.assembly;
    const given = definition.parameters && defines.offers(name) ? undefined : defines.takeMacro(name);
    const settled = given ? { name, ...given } : definition;
    const { parameters } = settled;
    table.set(key, (table.get(key) ?? new Map()).set(parameters ? parameters.length || 1 : 0, settled));
  }

  remove(name: string): void {
    this.exact.delete(name);
    this.anyCase.delete(name.toLowerCase());
  }

  has(name: string): boolean {
    return this.find(name) !== undefined;
  }

  expand(text: string): string {
    // In `N equ 1`, a value from --define replaces the 1 and not the N.
    const constant = /^([\w.]+)(:?\s+equ\s.*)$/is.exec(text);
    if (constant && this.assembly.defines.offers(constant[1])) return constant[1] + this.expandAll(constant[2]);
    return this.expandAll(text);
  }

  private expandAll(text: string): string {
    let words = this.scan(toWords(text));
    while (words.some((word) => word.text === '%+')) {
      this.spend(words);
      words = this.scan(pasted(words));
    }
    return words.map((word) => word.text).join('');
  }

  private find(name: string): Map<number, Definition> | undefined {
    const given = this.assembly.defines.takeMacro(name);
    if (given) this.define({ name, ...given });
    const found = this.exact.get(name) ?? (this.anyCase.size ? this.anyCase.get(name.toLowerCase()) : undefined);
    const body = found ? undefined : standardMacro(name, this.assembly);
    return body === undefined ? found : new Map([[0, { name, body }]]);
  }

  private spend(words: Word[]): void {
    this.assembly.budget.spend(
      'expandedText',
      words.reduce((sum, { text }) => sum + text.length + WORD_COST, WORD_COST),
    );
  }

  private scan(words: Word[]): Word[] {
    const done: Word[] = [];
    const pending: Pending = words.toReversed();
    for (let word = this.next(pending); word; word = this.next(pending)) {
      const text = this.contexts.resolve(word.text);
      const forms = word.isSpent ? undefined : this.find(text);
      const isCall = forms && !forms.has(0) && this.opensList(pending);
      const values = isCall ? this.takeArguments(pending, text) : [];
      const definition = forms?.get(values.length);
      if (isCall && !definition) throw new InputError(`${shown(text)} does not take ${values.length} arguments`);
      if (definition && !this.active.has(definition)) this.replace(definition, text, values, pending);
      else if (isCall) throw new InputError(`${shown(text)} is defined in terms of itself`);
      else done.push({ text, isSpent: word.isSpent || definition !== undefined });
    }
    return done;
  }

  private next(pending: Pending): Word | undefined {
    for (let item = pending.pop(); item; item = pending.pop()) {
      if (isWord(item)) return item;
      this.active.delete(item);
    }
    return undefined;
  }

  private opensList(pending: Pending): boolean {
    return (pending.findLast((item) => isWord(item) && !isSpace(item.text)) as Word | undefined)?.text === '(';
  }

  private takeArguments(pending: Pending, name: string): Word[][] {
    const values: Word[][] = [];
    let depth = 0;
    for (let word = this.next(pending); word; word = this.next(pending)) {
      const { text } = word;
      if ((text === ')' || text === '}') && --depth === 0) return values.map(trimmed);
      if (text === '(' || text === '{') depth++;
      if (depth === 1 && (text === ',' || text === '(')) values.push([]);
      else values.at(-1)?.push(word);
    }
    throw new InputError(`the arguments of ${shown(name)} have no closing )`);
  }

  private replace(definition: Definition, written: string, values: Word[][], pending: Pending): void {
    const expanded = values.map((value) => {
      this.spend(value);
      return this.assembly.budget.nested(() => this.scan(value));
    });
    const replacements = new Map(definition.parameters?.map((parameter, index) => [parameter, expanded[index]]));
    replacements.set('%?', [{ text: written }]).set('%??', [{ text: definition.name }]);
    this.active.add(definition);
    pending.push(definition);
    this.spend([]);
    for (const word of toWords(definition.body).reverse()) {
      const words = replacements.get(word.text) ?? [word];
      this.spend(words);
      for (const each of words.toReversed()) pending.push(each);
    }
  }
}
