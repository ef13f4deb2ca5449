/** The recorded vectors: for each form, a digest of what a real CPU made of its first round of trials. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

const FOLDER = new URL('../../../fixtures/vectors/', import.meta.url);

/** One CPU's file. */
export interface Recording {
  cpu: string;
  /** By the form's name. */
  digests: Record<string, string>;
}

export const readRecordings = (): Recording[] =>
  readdirSync(FOLDER).map((name) => JSON.parse(readFileSync(new URL(name, FOLDER), 'utf8')));

/** The digests of all the CPUs together. No form is recorded twice. */
export const readDigests = (): Recording['digests'] =>
  Object.assign({}, ...readRecordings().map(({ digests }) => digests));

export function addToRecording(cpu: string, more: Recording['digests']): void {
  const digests = { ...readRecordings().find((each) => each.cpu === cpu)?.digests, ...more };
  const name = cpu
    .toLowerCase()
    .replace(/\(\w+\)/g, '')
    .replace(/[^a-z0-9]+/g, '-');
  writeFileSync(new URL(`${name}.json`, FOLDER), `${JSON.stringify({ cpu, digests }, null, 1)}\n`);
}
