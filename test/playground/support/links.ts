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

/** A link made as docs/playground.md says, without the code under test. */
export const linkTo = (state) => `v1.${deflateSync(JSON.stringify(state)).toString('base64url')}`;
