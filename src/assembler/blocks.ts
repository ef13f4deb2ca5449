import { InputError } from '../errors.ts';
import type { Assembly } from './assembly.ts';
import { errorAt, type Line, type SourceStatement } from './statement.ts';

/** The open `if` blocks of one file or macro body. */
export class Conditionals {
  private readonly open: { place: Line; active: boolean; settled: boolean; hadElse: boolean }[] = [];

  get active(): boolean {
    return this.open.at(-1)?.active ?? true;
  }

  /** A test is run only if its outcome matters. */
  begin(place: Line, test: () => boolean): void {
    const active = this.active && test();
    this.open.push({ place, active, settled: active || !this.active, hadElse: false });
  }

  /** With no test, this is the last branch. */
  otherwise(directive: string, test?: () => boolean): void {
    const block = this.open.at(-1);
    if (!block || block.hadElse) throw new InputError(`${directive} has no if to belong to`);
    block.active = !block.settled && (test?.() ?? true);
    block.settled ||= block.active;
    block.hadElse = !test;
  }

  end(directive: string): void {
    if (!this.open.pop()) throw new InputError(`${directive} has no if to close`);
  }

  requireClosed(closer: string): void {
    const block = this.open.at(-1);
    if (block) throw errorAt(block.place, `this has no ${closer}`);
  }
}

/** Goes through a list of statements, and can take a whole block from it. */
export class StatementStream {
  private readonly statements: SourceStatement[];
  private position = 0;

  constructor(statements: SourceStatement[]) {
    this.statements = statements;
  }

  next(): SourceStatement | undefined {
    return this.statements[this.position++];
  }

  /** The statements up to the end of the block that has just opened, and the one that closes it. */
  takeBlock(opens: RegExp, closes: RegExp, closer: string): { body: SourceStatement[]; end: SourceStatement } {
    const start = this.position;
    let depth = 1;
    for (let end = this.next(); end; end = this.next()) {
      if (opens.test(end.code)) depth++;
      else if (closes.test(end.code) && --depth === 0) {
        return { body: this.statements.slice(start, this.position - 1), end };
      }
    }
    throw new InputError(`this has no ${closer}`);
  }
}

/** Reads a file or a body, one level deeper, until its end or until `handle` gives a reason to leave it. */
export function readStatements<Exit>(
  assembly: Assembly,
  statements: SourceStatement[],
  endOfIf: string,
  handle: (code: string, stream: StatementStream, conditionals: Conditionals) => Exit | undefined,
): Exit | undefined {
  const outer = assembly.statement;
  const stream = new StatementStream(statements);
  const conditionals = new Conditionals();
  return assembly.budget.nested(() => {
    for (let statement = stream.next(); statement; statement = stream.next()) {
      const { code } = statement;
      const exit = assembly.reading(statement, () => handle(code, stream, conditionals));
      if (exit) return exit;
    }
    conditionals.requireClosed(endOfIf);
    assembly.statement = outer;
    return undefined;
  });
}
