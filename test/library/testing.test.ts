import { expect, test } from "vitest";
import { type LanguageName, load, type TestOptions } from "../../src/index.js";

async function verdicts(text: string, language: LanguageName = "sscc", options: TestOptions = {}): Promise<string[]> {
  const { results } = await (await load(text, { language })).test({ workers: 1, ...options });
  return results.map(({ outcome, by }) => `${outcome} by ${by}`);
}

const COIN = "run exc { 0.25: wait 1 -> 0, 0.75: wait 3 -> 0 }\n";
// The later of two uniform delays on [0, 1] has the mean 2/3, and makes no Markov chain.
const LATER = "run wait Unif(0, 1) -> 0 || wait Unif(0, 1) -> 0\n";

test.each([
  [COIN + "expect time is 2.5", "holds by exact"],
  [COIN + "expect time is 1/4 + 9/4", "holds by exact"],
  [COIN + "expect time is 2.5000001", "fails by exact"],
  [COIN + "expect time is 2.6 within 0.1", "holds by exact"],
  [COIN + "expect time is 2.6 within 0.09", "fails by exact"],
  [COIN + "expect eventually within 2 final is 0.25", "holds by exact"],
  [COIN + "expect found final", "holds by search"],
  [COIN + "expect none final", "fails by search"],
  [COIN + "expect found stuck", "fails by search"],
  [COIN + "expect none stuck", "holds by search"],
  [COIN + "assert always final", "fails by check"],
  [LATER + "expect time is 2/3 within 0.02", "holds by estimate"],
  [LATER + "expect time is 0.7 within 0.02", "fails by estimate"],
  [LATER + "expect time is 2/3 + 0.05 within 0.05", "unknown by estimate"],
  [LATER + "expect time is 2/3", "unknown by estimate"],
  [LATER + "expect time is 1", "fails by estimate"],
])("%j %s", async (text, verdict) => expect(await verdicts(text)).toEqual([verdict]));

test("a limit makes a test inconclusive, and neither found nor none", async () => {
  const text = `${COIN}expect none stuck\nexpect found stuck`;
  expect(await verdicts(text, "sscc", { maxStates: 1 })).toEqual(["unknown by search", "unknown by search"]);
});

test("an expect in a for block has the block's index, also in an estimate", async () => {
  const text = `${LATER}for i in 1..2 { expect i * time is i * 2/3 within 0.05 }`;
  expect(await verdicts(text)).toEqual(["holds by estimate", "holds by estimate"]);
});

test.each([
  ["sscc", "param expect = 2\nparam is = 3\nobserve found = expect\nrun wait expect -> wait is -> 0\nexpect time is 5"],
  ["sscc", "proc expect = wait 1 -> 0\nrun expect || expect\nobserve none = 1\nexpect none is 1"],
  ["stcc", "var expect : Bool\nrun tell(expect) || skip\nexpect found knows(expect)"],
  ["stcc", "proc expect = skip\nrun next\n  expect\nexpect none stuck"],
  ["vpspa", "proc expect = expect!\nrun wait 2; expect || wait 1; b!\nexpect count(expect) is 1"],
  ["rtpa", "var expect, is : Nat\nrun expect := 2;\n  inc expect; is := expect; skip\nexpect is is 3"],
  ["stopa", "run wait 2; expect!\nexpect time is 2"],
  ["maude", "mod M is sort S . ops a b : -> S . rl a => b . endm\n---! init a\n---! expect found X:S == b"],
] as const)("in %s, the words of expect are still names: %#", async (language, text) => {
  expect(await verdicts(text, language)).toEqual([expect.stringMatching(/^holds/)]);
});

test.each([
  ["sscc", "run 0\nexpect tme is 1", 2, 8, /tme is not declared/],
  ["sscc", "run 0\nexpect time = 1", 2, 13, /= does not compare/],
  ["sscc", "run 0\nexpect final is true", 2, 17, /takes a number/],
  ["sscc", "run 0\nexpect time is 1 within -1", 2, 25, /cannot be negative/],
  ["sscc", "run 0\nexpect found eventually final", 2, 14, /no temporal operator/],
  ["sscc", "run 0\nexpect found time > 1", 2, 1, /belongs to a run/],
  ["maude", "mod M is sort S . op initState : -> S . endm\n---! expect steps", 2, 13, /gives no answer/],
] as const)("a bad expect of %s is refused at its place: %j", async (language, text, line, column, message) => {
  await expect(verdicts(text, language)).rejects.toMatchObject({
    line,
    column,
    message: expect.stringMatching(message),
  });
});
