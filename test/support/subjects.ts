import { assemble, check, run } from '../../src/index.ts';
import { subjectsFor } from '../../src/library/targets.ts';

/** Intel-syntax source, in which a semicolon also ends a statement. */
export const intel = (body: string) => `.intel_syntax noprefix\n.text\n.globl f\nf:\n${body.replaceAll(';', '\n')}\n`;

const assembled = (body: string, options) => assemble(intel(body), { abi: 'sysv64', ...options });

export const subjectOfSource = async (body: string, options) =>
  (await subjectsFor(await assembled(body, options), options))[0];
export const runSource = async (body: string, values, options) => run(await assembled(body, options), values, options);
export const checkSource = async (body: string, options) =>
  (await check(await assembled(body, options), options)).results[0];

export const kindsOf = ({ findings }) => findings.map((finding) => finding.kind);

export const STRLEN = 'mov rax, -1; 1: inc rax; cmp byte ptr [rdi + rax], 0; jne 1b';
