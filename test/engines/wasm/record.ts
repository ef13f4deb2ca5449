// Adds the forms that fixtures/vectors lacks, from the host CPU, and rewrites the list of instructions: `npm run record`.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { comparableForms } from '../support/forms.ts';
import { Host } from '../support/host.ts';
import { currentList, LIST_FILE } from '../support/listing.ts';
import { digest, trialsOf } from '../support/trials.ts';
import { addToRecording, readDigests } from '../support/vectors.ts';

const folder = mkdtempSync(join(tmpdir(), 'fencepost-'));
try {
  const host = new Host(folder);
  if (host.vectorSize < 64) throw new Error('recording needs a CPU with AVX-512');
  const known = readDigests();
  const digests = comparableForms().flatMap(([, group]) => {
    const forms = group.filter((form) => host.has(form) && !(form.name in known));
    const trials = forms.map((form) => trialsOf(form, 0));
    const outcomes = host.run(trials.flat());
    return forms.map(({ name }, at) => [name, digest(trials[at], outcomes.splice(0, trials[at].length))]);
  });
  if (digests.length > 0) addToRecording(host.model, Object.fromEntries(digests));
  writeFileSync(LIST_FILE, currentList());
  console.log(`recorded ${digests.length} forms on ${host.model}`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
