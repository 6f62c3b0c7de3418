import type { Pool } from './pool.js';

/** The steps after which a loop is likely to run long enough to pay for a compilation of its own. */
export const STEPS_UNTIL_SPECIALIZED = 500_000;

type Body<Constants, First, Second, Result> = (constants: Constants, first: First, second: Second) => Result;

let specialized = 0;

/**
 * A function that is `body` with its first argument fixed. Its text is new, so V8 compiles it apart from all others
 * and takes `constants` for what they are. The text holds nothing but a serial number.
 */
function specialize<Constants, First, Second, Result>(
  body: Body<Constants, First, Second, Result>,
  constants: Constants,
): (first: First, second: Second) => Result {
  const text = `const [run, fixed] = arguments; return function loop${specialized++}(first, second) { return run(fixed, first, second); };`;
  try {
    return new Function(text)(body, constants);
  } catch {
    // The host forbids making functions.
    return (first, second) => body(constants, first, second);
  }
}

/**
 * A loop that a run spends its time in. V8 looks up the address and length of a typed array at every access unless
 * the array is a constant, and that takes most of such a loop's time. So in a long run, the loop is compiled for the
 * very arrays that it reaches from `constants` through fields that are never reassigned. Results do not change.
 * Keep `body`, and each function that it calls, to some 30 lines: V8 does not inline longer ones.
 */
export class HotLoop<Constants, First = void, Second = void, Result = void> {
  run: (first: First, second: Second) => Result;
  private callsLeft = 0;

  /** A call takes about `steps` turns of the loop. `constants` is called again whenever `pool` has grown. */
  constructor(
    private readonly body: Body<Constants, First, Second, Result>,
    private readonly constants: () => Constants,
    private readonly steps: number,
    pool?: Pool,
  ) {
    this.run = this.counting();
    pool?.onGrown.push(() => (this.run = this.counting()));
  }

  private counting(): (first: First, second: Second) => Result {
    const { body } = this;
    const constants = this.constants();
    this.callsLeft = Math.ceil(STEPS_UNTIL_SPECIALIZED / this.steps);
    return (first, second) => {
      if (--this.callsLeft === 0) this.run = specialize(body, constants);
      return body(constants, first, second);
    };
  }
}
