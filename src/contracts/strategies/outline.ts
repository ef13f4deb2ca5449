/** Left to the seed. */
export const ANY = -(1 << 30);
/** No position, terminator, buffer or scalar. */
export const NONE = -1;

/** What a plan fixes about a case's inputs. Lengths count units. */
export interface Outline {
  /** Where the call should end: its size, its limit or its terminator. */
  length: number;
  /** Where the strategy's target lies. At `length`, there is none. */
  position: number;
  /** The length of the set, of the needle, or of the string that is appended to. */
  otherLength: number;
  /** Which of a blend's strategies draws the case. */
  way: number;
  /** No further match or difference, and no value twice in a short stretch. */
  plain: boolean;
  /** Plain, and nothing drawn at random ends the call before the position, however long the case is then made. */
  exact: boolean;
  /** Exact, but every unit matches or differs. */
  dense: boolean;
}
