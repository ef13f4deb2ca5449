import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../src/errors.ts';
import { scratchFolder } from '../support/system.ts';

/** A scratch folder in which to build inputs with the system's tools. Make it at the top of a file or a suite. */
export class Workshop {
  readonly folder: string = scratchFolder();

  path(name: string): string {
    return join(this.folder, name);
  }

  read(name: string): Buffer {
    return readFileSync(this.path(name));
  }

  write(name: string, content: string | Uint8Array): string {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
    return this.path(name);
  }

  /** The command is split at spaces. */
  run(command: string): string {
    const [program, ...args] = command.trim().split(/\s+/);
    const env = { ...process.env, LC_ALL: 'C' };
    return execFileSync(program, args, { cwd: this.folder, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 26, env });
  }

  /** Runs a command that takes `-o`, and returns the path of what it made. */
  make(name: string, command: string): string {
    this.run(`${command} -o ${name}`);
    return this.path(name);
  }

  assemble(stem: string, source: string, bits = 64): string {
    this.write(`${stem}.s`, `${source}\n`);
    return this.make(`${stem}.o`, `as --${bits} ${stem}.s`);
  }
}

/** The message of the InputError that an action ends in. Any other outcome fails the test. */
export async function refusal(action: () => unknown): Promise<string> {
  try {
    await action();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error('the input was accepted');
}
