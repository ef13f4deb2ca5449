import { deflateSync } from 'node:zlib';

/** People keep links. Never change this one to make a test pass. */
export const KEPT_LINK =
  'v1.eJxNjlFugzAQRK9iTROplYwEStUPSzlJ6cdiNoTUrIltKFHEmXqIXqwy6Uf_dt7u7Mwd1rcMc0f0U7AMgycl9PM9cy2OpUtnU4tSg5-valdUWu0DLbVURvVir39KKTuMjdqVWj3vg110xi-ZX4RV1eQpcKoFGhRhEFNwvKmmh8FXL2-v0Ig3SbTAgFLa5NB4B4NHEWgEpjb7eSGbsGpYci63P01iU-_l_--Z3MQR5h2jjwkfGqMjywNLypZuotDmbTyytMUhH9ApcXiwMy-mLDO8TPIJU62rRkw8whw0HMe4pY3UcdH4SVoKN6y_F4FsTw';

export const KEPT_STATE = {
  code: {
    source: '# naïve\nlength:\n  movq $-1, %rax\n1: incq %rax\n  cmpb $0, (%rcx,%rax)\n  jne 1b\n  ret\n',
    as: 'strlen',
    abi: 'win64',
    syntax: 'att',
    symbol: 'length',
    reads: 'exact',
  },
  call: { function: 'strlen', values: ['post'], placement: { guard: ['s=end-3'], after: ['s=hex:00'], junk: 1 } },
  step: 3,
  lesson: 'page-boundary',
};

export const KEPT_EXERCISE_LINK =
  'v2.eJzNUEFuAjEM_MrK5y2CtkKCK0_ogQOgks2axSKbIMdBixB_r51LUV_Qm2fiyYznAT71COsH5FTY6wQzioLhO9-juKmJ6cp4omkffSpR1vvYNIyyj9CCy7qehQNW1JHBe74tPw3yUEaMYjucSRnGXIIY9JNCH1LXIdf3boKnMi4Ei3Iq0Qul-Pr7zYWCuruDa8oChxauwXk0B5U8VY0Tsqdcj6FetZcPsxGSYGdtLL5hly8Kt0yCDclMqTPVmDv4EsfSOGmOb4vjzEz-UTtDcrWdQCNJHTAOcob1YtkCRXUqtTWVrFYthOR6Hd_nrYZIbN3NXzr-7fOEUS_7UygMxXFvzxh7OFi_o7tvqngHI47-zEY_fwDZMMAc';

const COUNT = {
  source: '.intel_syntax noprefix\ncount:\n  ret\n',
  as: 'strlen',
  abi: 'sysv64',
  arguments: 'rsi',
  result: 'rcx',
  clobbers: 'rbx',
};

export const KEPT_EXERCISE = {
  code: COUNT,
  call: { function: 'strlen', values: ['post'], placement: {} },
  exercise: {
    id: 'k3x',
    title: 'Count',
    task: 'Write it.',
    hints: ['Start at `-1`.'],
    code: COUNT,
    goal: {
      limit: { length: 16, instructions: 99, loads: 20, stores: 0 },
      call: { values: ['fence'], placement: { guard: ['end'] } },
      mayCall: ['memchr'],
    },
  },
};

/** A link made as docs/reference/playground.md says, without the code under test. */
export const linkTo = (state, version = 1) => `v${version}.${deflateSync(JSON.stringify(state)).toString('base64url')}`;
