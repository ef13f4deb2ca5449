import { InputError } from '../../errors.ts';
import { shown } from '../statement.ts';

/** The stack behind `%push` and `%pop`. Each context has its own `%$names`. */
export class ContextStack {
  private readonly stack: { name: string; id: number }[] = [];
  private pushed = 0;

  get topName(): string | undefined {
    return this.stack.at(-1)?.name;
  }

  push(name: string): void {
    this.stack.push({ name, id: this.pushed++ });
  }

  pop(name: string): void {
    const top = this.stack.pop();
    if (!top || (name && name.toLowerCase() !== top.name.toLowerCase())) {
      throw new InputError('%pop has no such %push to undo');
    }
  }

  rename(name: string): void {
    const top = this.stack.at(-1);
    if (!top) throw new InputError('%repl has no context to rename');
    top.name = name;
  }

  /** Gives `%$name` a name that is unique in the file. Each further `$` goes one context out. */
  resolve(word: string): string {
    if (!word.startsWith('%$')) return word;
    const name = word.replace(/^%\$+/, '');
    const context = this.stack.at(name.length + 1 - word.length);
    if (!context) throw new InputError(`${shown(word)} needs a %push before it`);
    return `..@c${context.id}.${name}`;
  }
}
