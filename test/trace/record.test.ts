import { describe, expect, it } from 'vitest';
import { stateAt } from '../../src/trace/replay.ts';
import { RAX, RDI } from '../../src/x86/registers.ts';
import { describeWith, scratchFolder } from '../support/system.ts';
import { strlenFile, traced } from './support.ts';

const folder = scratchFolder();
const masksOf = ({ recording }) => recording.steps.flatMap(({ mask }) => mask ?? []);
const setBits = ({ bits }) => bits.flatMap((bit, lane) => (bit ? [lane] : []));
const offsetsOf = ({ sources }, { recording }) =>
  sources.map(({ address, register }) => register ?? address - recording.observation.buffers[0].address);

describe('a recording', () => {
  it('gives the state before any store, and after each', async () => {
    const { recording } = await traced('memcpy/byte', ['...', 'abc', '3']);
    const seen = Array.from({ length: recording.steps.length + 1 }, (_, count) => {
      const [{ after, address, low }] = stateAt(recording, count).buffers;
      return Buffer.from(after.subarray(address - low, address - low + 3)).toString();
    });
    expect([...new Set(seen)]).toEqual(['...', 'a..', 'ab.', 'abc']);
    expect(stateAt(recording, 0).gprs[RDI]).toBe(BigInt(recording.observation.buffers[0].address));
  });

  it('ends at a refused load, which changes nothing', async () => {
    const { recording } = await traced('pitfalls/strlen-unaligned', ['hi'], { guard: ['end'] });
    const last = recording.steps.at(-1);
    expect(last).toMatchObject({ stop: 'refused', registers: [], accesses: [{ size: 16, write: false }] });
    expect(stateAt(recording, recording.steps.length).address).toBe(last.address);
    expect(recording.isCut).toBe(false);
  });

  it('keeps the verdict of the whole call when the limit cuts it short', async () => {
    const { recording, report } = await traced('strlen/byte', ['fill:1000:61'], { limit: 10 });
    expect([recording.steps.length, recording.isCut, report.verdict]).toEqual([10, true, 'pass']);
  });

  it('is whole when the limit is exactly the length of the call', async () => {
    const { recording } = await traced('strlen/byte', ['hi']);
    expect((await traced('strlen/byte', ['hi'], { limit: recording.steps.length })).recording.isCut).toBe(false);
  });

  it('joins the accesses of a repeated instruction, in either direction', async () => {
    for (const destination of ['_', 'at:s+2']) {
      const { recording } = await traced('memmove/movsb', [destination, 'fill:100000:6162', '100000']);
      const { accesses } = recording.steps.find(({ site }) => site.instruction === 'rep movsb');
      expect(accesses.map(({ size, write }) => [size, write])).toEqual([
        [100000, false],
        [100000, true],
      ]);
    }
  });

  it('survives being sent to another thread', async () => {
    const { recording } = await traced('strlen/sse2', ['hello']);
    expect(stateAt(structuredClone(recording), 5).gprs).toEqual(stateAt(recording, 5).gprs);
  });
});

describe('a mask', () => {
  it('stands for the block that was compared, though a register with an earlier result is the zero', async () => {
    const trace = await traced('strlen/sse2', ['fill:100:61']);
    const masks = masksOf(trace);
    expect(masks.map((mask) => offsetsOf(mask, trace))).toEqual([0, 16, 32, 48, 64, 80, 96].map((each) => [each]));
    expect(setBits(masks.at(-1))).toEqual([4]);
  });

  it('stands for both blocks of a comparison, even when one is all zeros', async () => {
    const trace = await traced('memeqzero/self', ['fill:17:00,16=07', '17']);
    expect(offsetsOf(masksOf(trace)[0], trace).sort()).toEqual([0, 1]);
  });

  it('stands for the register once a shuffle has moved the lanes', async () => {
    const file = strlenFile(folder, 'shuffled.s', 'movdqa xmm1, [rdi]', 'psrldq xmm1, 1', 'pmovmskb eax, xmm1', 'ret');
    const trace = await traced(file, ['a\\xff']);
    expect(offsetsOf(masksOf(trace)[0], trace)).toEqual(['xmm1']);
    expect(masksOf(trace)[0].sources[0].bytes[0]).toBe(0xff);
  });
});

describeWith(['binutils'], 'an AVX-512 mask', () => {
  it('has one bit for each element in a k register', async () => {
    const body = ['vmovdqu64 ymm17, [rdi]', 'vptestnmb k1, ymm17, ymm17', 'vptestnmd k2, ymm17, ymm17', 'ret'];
    const masks = masksOf(
      await traced(strlenFile(folder, 'k.s', ...body), ['abcd'], { after: ['hex:000000ee'], assembler: 'system' }),
    );
    expect(masks.map((mask) => [mask.name, mask.bits.length, mask.laneSize, setBits(mask)])).toEqual([
      ['k1', 32, 1, [4, 5, 6, 7]],
      ['k2', 8, 4, [1]],
    ]);
  });
});

describeWith(['libunicorn2'], 'a trace on the Unicorn engine', () => {
  it.each([
    ['strlen/sse2', ['fill:40:61'], { align: ['5'] }],
    ['memmove/movsb', ['at:s+2', 'ABCDEFGHIJ', '5'], {}],
    ['memcmp/bithack', ['abcdefghi', 'abcdefghj', '9'], { abi: 'cdecl' }],
    ['pitfalls/strlen-unaligned', ['hi'], { guard: ['end'] }],
  ])('has the same steps as on the built-in one: %s', async (routine, values, options) => {
    const stepsOn = async (engine) =>
      (await traced(routine, values, { ...options, engine })).recording.steps.map(({ rflags: _, ...step }) => step);
    expect(await stepsOn('unicorn')).toEqual(await stepsOn('builtin'));
  });
});

describe('the state between steps', () => {
  const statesOf = async (...instructions) => {
    const { recording } = await traced(strlenFile(folder, 'state.s', ...instructions, 'ret'), ['abcdefgh']);
    return Array.from({ length: instructions.length + 1 }, (_, count) => stateAt(recording, count));
  };

  it("leaves out the flags that Intel's manual leaves undefined, and the caller's", async () => {
    const states = await statesOf(
      'mov ecx, 64',
      'cmp ecx, 1',
      'bsf eax, ecx',
      'shl rax, cl',
      'mov cl, 1',
      'shl rax, cl',
    );
    expect(states.map(({ flags }) => Object.keys(flags).sort().join(' '))).toEqual([
      'df',
      'df',
      'af cf df of pf sf zf',
      'df zf',
      'df zf',
      'df zf',
      'cf df of pf sf zf',
    ]);
  });

  it('follows a word through arithmetic, until its bytes no longer stand for those in memory', async () => {
    const states = await statesOf('mov rdx, [rdi]', 'mov rax, rdx', 'not rax', 'bsf rax, rax');
    const s = Number(states[0].gprs[RDI]);
    expect(states.map(({ words }) => words[RAX]?.address)).toEqual([undefined, undefined, s, s, undefined]);
  });
});
