// rules/ in this folder holds the five files of version 1, byte for byte. Users have copies of them, edited or not.
import { describe, expect, test } from "vitest";
import { type LanguageName, load } from "../../src/index.js";
import { exactly, faultOf, fileText } from "../calculi/models.js";

function released(language: LanguageName, ...edits: (readonly [from: string, to: string])[]): string {
  return edits.reduce(
    (text, [from, to]) => {
      expect(text).toContain(from);
      return text.replaceAll(from, to);
    },
    fileText(`test/release/rules/${language}.maude`),
  );
}

test.each([
  ["gossip.sscc", "time when everyone"],
  ["two-tells.stcc", "time when both"],
  ["pick.vpspa", "time"],
  ["lost-update.rtpa", "steps"],
  ["meet.stopa", "time"],
])("a copy of the rules gives the answers of today's on %s", async (name, query) => {
  const language = name.split(".")[1] as LanguageName;
  const answers = async (rules?: string) => {
    const model = await load(fileText(`examples/${name}`), { language, rules });
    const { trace, time, outcome, observed } = await model.run({ seed: 7, trace: true });
    const { min, max } = await model.exact(query);
    return { trace, time, outcome, observed, min, max };
  };
  expect(await answers(released(language))).toEqual(await answers());
});

test.each<[LanguageName, string, string, string, string, number]>([
  [
    "sscc",
    "after(D, due(L, wait",
    "after(D plus 1, due(L, wait",
    "proc P(i) = wait i -> 0 run wait 2 -> P(3)",
    "time",
    7,
  ],
  [
    "stcc",
    "running(tell(C), Ps, B, Qs) => run(Ps, B & conjuncts(C)",
    "running(tell(C), Ps, B, Qs) => run(Ps, B & not C",
    "var A : Bool proc P = tell(A) run P",
    "eventually knows(not A)",
    1,
  ],
  [
    "vpspa",
    "elapses(A) => proceeds(A, nothing)",
    "elapses(A) => none",
    "proc P(d) = wait d; wait 3 run P(2)",
    "time",
    2,
  ],
  [
    "rtpa",
    "eval(X, C), 'ValueOutOfRange) acted(T)",
    "7, 'ValueOutOfRange) acted(T)",
    "var x : Nat = 1 run inc x",
    "x",
    7,
  ],
  ["stopa", "moved won(T, W) frees(T) exec(T, P, E, K)", "moved won(T, W) frees(T)", "run wait 2; wait 3", "time", 2],
])("an edit of %s has its effect", async (language, from, to, text, query, value) => {
  expect(await exactly(await load(text, { language, rules: released(language, [from, to]) }), query)).toBe(value);
});

describe("a copy of sscc's rules", () => {
  const text = `var X : Int  duration tell 1
    proc P(i) = if i == 0 then tell(X > 0) else exc for j in 0..1 { j: wait (i / j) -> P(i - 1) }
    run P(3) || mu M . 0 out 1`;

  test("may use for itself the names that today's rules have, and rename its modules", async () => {
    const own = `sorts Value Template Environment . subsort Bool < Value . ops instance eval : Bool -> Value .
      op visit : Path -> Msg .`;
    const rules = released("sscc", ["SSCC", "MINE"], ["op visit : Path -> Msg .", own]);
    const run = await (await load(text, { rules })).run({ seed: 1 });
    expect(run).toMatchObject({ time: 3 + 2 + 1 + 1, spaces: { "/": ["X > 0"] } });
  });

  test("may have equations on processes, which apply in every body", async () => {
    const rules = released("sscc", ["  eq ready(L, nil) = none .", "  eq ready(L, nil) = none . eq wait D -> P = P ."]);
    expect(await exactly(await load(text, { rules }), "time")).toBe(1);
  });

  test("may give a body to a call of its own", async () => {
    const own = `=> ready(L, P) ready(L, call("Echo", noArguments)) . eq body(call("Echo", noArguments)) = tell(false) .`;
    const rules = released("sscc", ["wait D -> P) => ready(L, P) .", `wait D -> P) ${own}`]);
    expect(await exactly(await load("run wait 1 -> 0", { rules }), "inconsistent(/)")).toBe(1);
  });

  test("keeps the position of an error", async () => {
    const model = await load("proc P(i) = wait (1 / i) -> P(i - 1) run P(1)", { rules: released("sscc") });
    expect(await faultOf(() => model.run({ seed: 1 }))).toContain("1:19 1 / i divides by zero, in the call P(0)");
  });
});
