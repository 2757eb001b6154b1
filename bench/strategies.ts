// Programs in the strategy language on both engines, and the analyses under a strategy. The results must agree.
import { load } from "../src/index.js";
import { race, record, seconds } from "./harness.js";

race("bench/peer/strategies", 2, () => ({ atLeast: 0.5 }), { atLeast: 1 });

const RUIN = `
smod RUIN is
  protecting NAT .
  sort Purse .
  op purse : Nat -> Purse [ctor] .
  vars N Goal : Nat .
  rl [win] : purse(N) => purse(s N) .
  rl [lose] : purse(s N) => purse(N) .
  strat play : Nat @ Purse .
  sd play(Goal) := match purse(N) s.t. N > 0 /\\ N < Goal ? choice(1 : win, 1 : lose) ; play(Goal) : idle .
endsm`;

/** From the middle, a fair game takes the square of that many steps on average. */
const ruin = (half: number): ReturnType<typeof load> =>
  load(RUIN, { language: "maude", init: `purse(${half})`, strategy: `play(${2 * half})`, assign: "strategy" });

const [HALF, SAMPLES] = [50, 4000];
const sampling = await seconds(async () => {
  const [{ mean: steps }] = (await (await ruin(HALF)).estimate("steps", { samples: SAMPLES, seed: 1, workers: 1 }))
    .results;
  if (Math.abs(steps! / HALF ** 2 - 1) > 0.06) throw new Error(`the estimate is ${steps}`);
});
record("estimate under a strategy", (SAMPLES * HALF ** 2) / sampling, "steps/s");

const WIDE = 50_000;
const solving = await seconds(async () => {
  const { min } = await (await ruin(WIDE)).exact("steps");
  if (Math.abs(min! / WIDE ** 2 - 1) > 1e-6) throw new Error(`the exact value is ${min}`);
});
record("exact under a strategy", (2 * WIDE) / solving, "states/s");
