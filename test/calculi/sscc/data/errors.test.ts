// What a model with data is refused for, and warned of. A file has up to 20 problems, so one holds many cases.
import { describe, expect, test } from "vitest";
import { InputError, type LoadOptions, load } from "../../../../src/index.js";
import { exactly, faultOf, fileText } from "../../models.js";

const HEAD = `var X : Int type Colour = red | green var C : Colour message Job(id, born) param limit = 3
cell count = 0, done = false, seen[1..3] = 0 space away { cell far = 0 } proc Post(c : Constraint, P : Process, n) = 0\n`;

type Row = [line: string, fault: string];

/** Each line is a declaration with one problem, which is given as `column message. hint`. */
async function expectProblems(rows: Row[], options?: LoadOptions): Promise<void> {
  const error = await load(HEAD + rows.map(([line]) => line).join("\n"), options).catch((thrown) => thrown);
  if (!(error instanceof InputError)) throw new Error("accepted", { cause: error });
  const found = rows.map(([line], i) => {
    const own = error.problems.filter((each) => each.line === i + 3);
    return [line, own.map(({ column, message, hint }) => `${column} ${message}. ${hint ?? ""}`).join(" | ")];
  });
  expect(found).toEqual(rows.map(([line, fault]) => [line, expect.stringContaining(fault)]));
}

describe("when the file loads", () => {
  test("cells and messages", () =>
    expectProblems([
      ["run set cuont := 1", "9 there is no cell cuont. Did you mean count?"],
      ["run set count := cuont + 1", "18 cuont is not declared. Did you mean count?"],
      ["run set count := 1 where cuont == 0", "26 cuont is not declared. Did you mean count?"],
      ["run set X := 1", "9 X is a variable, not a cell. Write tell(X == …)."],
      ["run set limit := 1", "9 limit is a parameter, not a cell"],
      ["run let v = 1 -> set v := 2", "22 v is bound here, so it is no cell"],
      ["run set seen := 1", "9 seen is a family of cells"],
      ["run set count[1] := 1", "9 count is not a family"],
      ["run set count := 1, count := 2", "21 count is listed twice"],
      ["run send Jbo(1, 2)", "10 there is no message Jbo. Did you mean Job?"],
      ["run send Job(1)", "5 Job has 2 fields, not 1. It is declared as Job(id, born)."],
      ["run send Job(1, 0,5)", "17 0,5 has a decimal comma"],
      ["run take Job(?a, ?a)", "19 a is listed twice"],
      ["run take Job(?a, a)", "18 a is bound by this pattern"],
      ["run send Job(?a, 1)", "14 ?a cannot stand here"],
      ["run if size(Jobs) > 0 then 0 else 0", "13 there is no message Jobs. Did you mean Job?"],
      ["store X == count", "12 count is a cell, which cannot stand here"],
      ["space away { message Ping }", "14 message cannot stand inside a space"],
      ["cell done = true", "6 the first value of done in this space is given twice"],
      ["cell limit = 0", "6 limit is already declared, as a parameter on line 1"],
    ]));

  test("kinds of values", () =>
    expectProblems([
      ["run set count := done + 1", "18 expected a number, but done is true or false"],
      ["run if count then 0 else 0", "8 expected true or false, but count is a number"],
      ["run if count > 0 then wait here -> 0 else 0", "28 expected a number, but here is a path"],
      ["run go away -> 0", "8 expected a path, but away is a name. A path starts with a slash"],
      ["run 0 in (/away)", "11 expected a number or a name, but /away is a path"],
      ["run record r = red", "16 expected a number or true or false, but red is a name"],
      ["run set seen[1] := X", "20 X is a constraint variable, which cannot stand here. To depend on the store"],
      ["run send Job(1, 1) where X > 0", "26 X is a constraint variable"],
      ["run set count := Exp(1)", "18 Exp(1) cannot stand here. Draw it first"],
      ["run let v = Exp(0) -> 0", "17 the rate of Exp must be above 0"],
      ["run let v = Discrete(0.5: 1, 0.4: 2) -> 0", "13 the probabilities of this Discrete add up to 0.9"],
      ["run tell(C == 1)", "15 expected one of red, green, but 1 is an Int"],
      ['run tell(C == "gren")', '15 expected one of red, green, but "gren" is the name gren. Did you mean green?'],
      ["run tell(C < red)", "10 expected an Int or a Real, but C is one of red, green"],
      ["run tell(count)", "10 expected a constraint, but count is an Int"],
      ["run Post(X > 0, 0, tell(X > 1))", "20 Post takes a value for n. To take a process, declare it as n : Process."],
      ["run Post(X > 0, 1 + 1, 2)", "17 Post takes a process for P"],
      ["run Post(X, 0, 2)", "10 expected a constraint, but X is an Int"],
      ["proc Q(i : Int) = 0", "12 Int is no kind of parameter"],
      ["run local Y : Color . 0", "15 there is no sort Color. Did you mean Colour?"],
    ]));

  test("guards, races and recursions", () =>
    expectProblems([
      ["run ask now > 1 -> 0", "9 a guard cannot read now"],
      ["run set count := 1 where now > 1", "26 a guard cannot read now"],
      ["run take Job(1, now)", "17 a guard cannot read now"],
      ["run ask X > ?v -> 0", "13 ?v cannot stand here"],
      ["run watch X == ?v -> 0", "16 ?v cannot stand here"],
      [
        "run race { tell(X > 0), wait 1 -> 0 }",
        "12 each process of a race must start with ask, wait, set, send or take",
      ],
      ["run race { ask X > 0 within 1 -> 0 else 0 }", "12 an ask … within cannot stand in a race"],
      ["proc G = go /away -> G", "22 unguarded recursion: G starts itself again"],
      ["proc L = let v = 1 -> local Y : Int . L", "unguarded recursion"],
      ["run for i in limit { 0 }", "14 limit is a parameter, not a type or table. Write a range, as in 1..limit"],
      ["run wait (sum s: 1) -> 0", "11 this sum needs a range here"],
      ["proc R(P) = P", "13 P is no process. If it is a parameter, give it its kind: P : Process."],
    ]));

  test("a cell that the space does not have, where the text says which space that is", () =>
    expectProblems([
      ["run set far := 1", "9 the space / has no cell far. A space sees only its own cells, and far is one of /away"],
      ["space away { run wait 1 -> if count > 0 then 0 else 0 }", "31 the space /away has no cell count"],
      ["proc Far = set done := true run go /away -> Far", "16 the space /away has no cell done"],
      ["run (set far := 1 || set count := 1) in away", "26 the space /away has no cell count"],
      ["run set seen[limit + 1] := 1", "9 the space / has no cell seen[4]. Its indices go from 1 to 3."],
    ]));

  test("syntax", () =>
    expectProblems([
      ["run set count = 1", "An assignment is written set n := n + 1."],
      ["cell n : Int", "A cell has no sort"],
      ["import common", "8 expected a string"],
    ]));

  const files: Record<string, string> = {
    "one.sscc": 'import "two.sscc"',
    "two.sscc": 'import "one.sscc"',
    "links.csv": "from,to\na,b\n",
    "bad.csv": "from,to\na,b\nc,\n",
  };
  const resolve = (path: string): string | undefined => files[path];

  test.each<[string, string, LoadOptions?]>([
    ['import "one.sscc"', "1:8 the imports form a cycle: one.sscc imports two.sscc, which imports one.sscc"],
    ['import "three.sscc"', "1:8 there is no file three.sscc"],
    ['if true { import "one.sscc" }', "1:11 import cannot stand inside a block"],
    ['data L(from) = "nodes.csv"', "1:16 there is no file nodes.csv"],
    ['data L(from, to) = "bad.csv" for l in L { }', "3:1 this row has no to"],
    [
      'data L(from, to) = "links.csv" run for l in L { 0 in (l.too) }',
      "1:57 the table L has no column too. Did you mean to?",
    ],
    [
      'data L(from, to) = "links.csv" for l in L { run wait l.to -> 0 }',
      "l.to is the name b, where l is line 2 of links.csv",
    ],
    [
      'data Links(from) = "links.csv"',
      "the model has no table Link. Did you mean Links?",
      { data: { Link: "from\na" } },
    ],
  ])("%s", async (text, fault, options) =>
    expect(await faultOf(() => load(text, { resolve, ...options }))).toContain(fault),
  );
});

test.each([
  [
    "run send Job(0, a) -> take Job(?id, ?born) -> set count := count / id",
    /^3:60 count \/ id divides by zero, where id = 0\. .*--seed 1.*count = 0/s,
  ],
  ["run send Job(0, ann) -> take Job(?, ?born) -> wait born -> 0", /^3:52 expected a number, but born is the name ann/],
  [
    "proc P(i) = set seen[i] := 1 run P(4)",
    /^3:17 the space \/ has no cell seen\[4\], where i = 4\. The indices of seen are 1, 2, 3/,
  ],
  ["run set seen[count + 1] := 1, seen[1] := 2", /^3:31 this set assigns one cell twice/],
  ["run exc { count: 0, 1/2: 0 }", /^3:5 the weights of this exc add up to 0.5/],
])("when it runs: %s", async (text, fault) => {
  expect(await faultOf(async () => (await load(HEAD + text)).run({ seed: 1 }))).toMatch(fault);
});

test("a word that looks like a slip gets a warning", async () => {
  const { warnings } = await load(`cell state = idle, level = 0
    run set state := busy where state == idel || set level := levle || 0 in level || set state := "stat"`);
  expect(warnings.map(({ message, hint }) => `${message}. ${hint}`)).toEqual([
    "idel is not declared, and no value of the model is that name. Did you mean idle?",
    'levle is not declared, so it is a name. Did you mean level? If not, write "levle".',
    'level is the name of a space here, and not the cell. For the value of the cell, write (level). For the name, write "level".',
  ]);
});

describe("other rules", () => {
  const text = "cell n = 0 duration tell 1 run set n := 1 -> wait 2 -> 0";

  test.each([
    [text, "1:1 the rules in <rules> have no cell"],
    ["run wait 1 -> go /a -> 0", "1:15 the rules in <rules> have no go"],
    ["run wait abs(1) -> 0", "1:10 the rules in <rules> have no abs"],
  ])("those of version 1 refuse %s by name", async (model, fault) => {
    expect(await faultOf(() => load(model, { rules: fileText("test/release/rules/sscc.maude") }))).toContain(fault);
  });

  test("a module that includes SSCC alone serves a model with data", async () => {
    const rules = "load sscc\nmod MINE is including SSCC . var P : Process . eq wait 2 -> P = wait 5 -> P . endm";
    expect(await exactly(await load(text, { rules }), "time")).toBe(6);
  });

  test("an edit of a rule for data has its effect", async () => {
    const [from, to] = ["Factor), Atts), E) = Tell .", "Factor), Atts), E) = Tell plus 7 ."];
    const rules = fileText("rules/sscc.maude").replace(from, to);
    expect(await exactly(await load(text, { rules }), "time + 100 * fired(set)")).toBe(110);
  });
});

test("an error in a graph has the trace that leads there", async () => {
  const model = await load("cell n = 2 duration tell 1 proc P = set n := n - 1 -> wait 1 / n -> P run P");
  const fault = await faultOf(() => model.search("stuck"));
  expect(fault).toMatch(
    /1 \/ n divides by zero.* n = 1.*lead there:\n {2}recursion.*\n {2}set .*\n {2}wait .*\n {2}recursion/s,
  );
});
