import { readFileSync } from 'node:fs';

const START = readFileSync('asm/exercises/proof.s', 'utf8');

/** The proof exercise with its two crc32 lines replaced. `sum` leaves a word's checksum in the register. */
const withChecksum = (sum) =>
  START.replace(/ *crc32 +(\w+), qword ptr (\S+)/g, (_, register, word) => sum(register, word));

/** Each passes the check, and tells apart the lesson's two words. */
export const OTHER_CHECKSUMS = {
  'a CRC of the reversed word': withChecksum((register, word) => `mov r8, ${word}\nbswap r8\ncrc32 ${register}, r8`),
  'a multiplicative hash': withChecksum(
    (register, word) => `mov ${register}, 0x9e3779b97f4a7c15\nimul ${register}, ${word}\nshr ${register}, 32`,
  ),
};
