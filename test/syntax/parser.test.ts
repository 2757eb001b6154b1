import { expect, test } from "vitest";
import { load } from "../../src/index.js";
import { faultOf, problemsOf, runOf } from "../calculi/models.js";

test.each(["sscc", "stcc", "vpspa", "rtpa", "stopa"])(
  "every syntax error of a %s file is reported",
  async (language) => {
    const text = ["param a = 1 +", "param b = (2", "param c = 3", "param d = 4 && 5", "param e = “6”", "param = 7"];
    expect(await problemsOf(language, text.join("\n"))).toEqual([
      '1:14 expected an expression after "+"',
      "2:11 this ( is never closed",
      "4:13 && is not an operator",
      "5:11 “ is a curly quote",
      '6:7 expected a name, but found "="',
    ]);
  },
);

test.each([
  ["space 1 + { run 0 0\nstore }\nrun tell()", ["1:9", "1:19", "2:6", "3:10"]],
  // The brace on line 4 closes the block, and is no second fault.
  ["space 1 {\nrun (0]\nrun 0\n}", ["2:7"]],
  ["parm a = 1\nrun 0 ||", ["1:1", "2:9"]],
])("the errors of %j are at %j", async (text, places) => {
  expect((await problemsOf("sscc", text)).map((problem) => problem.split(" ")[0])).toEqual(places);
});

test.each([
  ["if true then tell(A) || tell(B) else tell(C) || tell(D)", "ABD"],
  ["if false then tell(A) || tell(B) else tell(C) || tell(D)", "CD"],
  ["if true then if false then tell(A) else tell(B) || tell(C) else tell(D)", "BC"],
  ["ask A -> if true then tell(B) else 0 || tell(C)", "C"],
  ["if false then 0 else ask A within 1 -> tell(B) else if true then tell(C) else tell(D)", "C"],
])("an else belongs to the last opener without one: %s", async (process, told) => {
  expect((await runOf(`var A, B, C, D : Bool run ${process}`)).spaces["/"].join("")).toBe(told);
});

test.each([
  ["run if true then (if true then 0) else 0", "1:19 this if has no else"],
  ["run ask true -> 0 else 0", "1:19 this else belongs to no if"],
  ["run wait Discrete(1: 2: 3) -> 0", '1:23 expected "," or ")", but found ":"'],
  ["run wait Unif(1, ) -> 0", '1:18 expected an expression, but found ")"'],
])("%s is refused", async (text, fault) => expect(await faultOf(() => runOf(text))).toContain(fault));

test.each([
  ["stcc", "(skip || next ", "skip"],
  ["vpspa", "(stop || a! + b!; ", "stop"],
  ["rtpa", "(skip || skip; ", "skip"],
  ["stopa", "(skip >> a! + b!; ", "skip"],
] as const)("the processes of %s nest 200 deep", async (language, open, inner) => {
  expect(await faultOf(() => load(`run ${open.repeat(200)}${inner}${")".repeat(200)}`, { language }))).toBe("accepted");
});
