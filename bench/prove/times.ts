/** The part of `npm run bench` that times `fencepost prove`, as a user runs it: with a thread for each core. */
import { spawnSync } from 'node:child_process';
import { CLI } from '../sweep/command.ts';

const PROOFS = [
  ...['strlen/avx2', 'memchr/avx2', 'memcmp/avx2', 'memmove/avx2'].map((target) => [target, 'all']),
  ['strlen/sse2', '0-512'],
];

/** Prints the CPU time in microseconds, and the peak memory in KiB, of all the command's threads. */
const REPORT = `data:text/javascript,import { isMainThread } from "node:worker_threads";
  if (isMainThread) process.on("exit", () => console.error(process.cpuUsage().user, process.resourceUsage().maxRSS))`;

console.log('\n| Time to prove | Lengths | Verdict | Seconds | CPU seconds | Peak memory |');
console.log('| --- | --- | --- | --- | --- | --- |');
for (const [target, lengths] of PROOFS) {
  const start = performance.now();
  const words = ['--import', REPORT, CLI, 'prove', target, '--abi', 'sysv64', '--lengths', lengths, '--json'];
  const { stdout, stderr } = spawnSync(process.execPath, words, { encoding: 'utf8' });
  const [cpu, peak] = stderr.split(' ').map(Number);
  const seconds = [(performance.now() - start) / 1e3, cpu / 1e6].map((each) => each.toFixed(1));
  console.log(
    `| ${[target, lengths, JSON.parse(stdout).verdict, ...seconds, `${Math.round(peak / 1024)} MB`].join(' | ')} |`,
  );
}
