/** The backgrounds that a sweep fills its buffers with. */
import type { Signature } from '../roles.ts';
import { TILES, type Tile, TileMaker, type Units } from './tiles.ts';

export interface Palette {
  tiles: Tile[];
  /** Those in which no value comes twice in 251 units. */
  varied: Tile[];
  /** Letters, with a needle that the function looks for: the plainest that can show a misplaced unit. */
  exact: Tile;
  /** Non-zero values that upset bit tricks and signed comparisons. */
  awkward: number[];
  /** All the patterns, close together, since fetching a pattern's own bytes would miss the cache three times. */
  units: Units;
}

/** `constants` are values that the routine compares with. */
export function paletteFor(
  signature: Signature,
  foldedShare: number,
  seed: number,
  constants: readonly number[],
): Palette {
  const maker = new TileMaker(signature, seed, constants);
  const { random } = maker;
  const { roles } = signature;
  // A misplaced byte shows only if its neighbours differ from it.
  const variedShare = roles.buffers.some((each) => each.writable) ? 2 : 8;
  const awkward = Array.from({ length: 64 }, () => maker.awkward());
  const tiles: Tile[] = [];
  const varied: Tile[] = [];
  for (let index = 0; index < TILES; index++) {
    const isVaried = random.oneIn(variedShare);
    // Plain cases must run as far as planned, also in a function that turns out to mind case.
    const isFolded = foldedShare === 1 || (!isVaried && index < TILES * foldedShare);
    tiles.push(maker.make(index, isVaried, isFolded));
    if (isVaried) varied.push(tiles[index]);
  }
  const exact = maker.makeExact(TILES, foldedShare === 1);
  return { tiles: [...tiles, exact], varied, exact, awkward, units: maker.units };
}
