import { describe, expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { exactly, faultOf, runOf } from "../models.js";
import { endingsOf, ofProgram } from "../threads/endings.js";

const HEAD = "var x, y : Int  var t : Time  event e\n";
const model = (text: string) => load(HEAD + text, { language: "stopa" });
const run = (text: string) => runOf(HEAD + text, "stopa");

const DEFINITIONS = `
  sync a! * b? = c!  sync c! * d! = g!  sync k[1]! * k[2]! = m?
  proc Put(v) = x := 10 * x + v
  proc Abort = (wait 5; Put(9) || (h?) / {h}) interrupt e -> goto Put(1)`;

/** Each row has a process, and every way in which it can end, with x. */
const RELATIONS: [string, string, string[]][] = [
  [
    "break leaves the nearest loop",
    "for i in 1..2 do (while true do (Put(i); if true then break; Put(9)); Put(3))",
    ["final at 0: 1323"],
  ],
  [
    "or else the nearest if or switch",
    "if true then (switch 1 { 1 -> Put(1); break; Put(9) }; Put(2); break; Put(9)); Put(3)",
    ["final at 0: 123"],
  ],
  [
    "break leaves a restriction and a choice",
    "repeat (h!; Put(1); break + i?; Put(9)) / {i} while true; Put(2)",
    ["final at 0: 12"],
  ],
  [
    "break in a handler abandons the process",
    "while true do (wait 5; Put(9) interrupt e -> break); Put(1) || wait 2; raise e",
    ["final at 2: 1"],
  ],
  ["and so does a jump", "Abort; Put(2) || wait 2; raise e", ["final at 2: 12"]],
  ["exit is skip", "exit; Put(1) >> Put(2)", ["final at 0: 12"]],
  [
    "+ is looser than ; and tighter than >>",
    "tau; Put(1) + tau; Put(2) >> Put(3)",
    ["final at 0: 13", "final at 0: 23"],
  ],
  ["a sum ends before a channel action", "h!; x := 1 + i?; x := 2", ["final at 0: 1", "final at 0: 2"]],
  ["choices nest", "(wait 2 + wait 1; Put(1)); Put(2) + wait 1; Put(3)", ["final at 1: 12", "final at 1: 3"]],
  ["an input that nothing restricts happens at once", "h?; Put(1) <|> wait 1; h!", ["final at 1: 1"]],
  ["no meeting across ||", "(h? || h!) / {h}", ["stuck at 0: 0"]],
  ["none across |||", "(h? ||| h!) / {h}", ["stuck at 0: 0"]],
  ["a meeting through an inner ||", "((h[1 + y]?; Put(1) || skip) <|> wait 2; h[1]!) / {h}", ["final at 2: 1"]],
  ["none through a restriction", "((h?) / {h} <|> h!) / {h}", ["stuck at 0: 0"]],
  ["sync works in either order", "(b?; Put(1) || wait 1; a!) / {a, b}", ["final at 1: 1"]],
  ["but not across <|>", "(a! <|> b?) / {a, b}", ["stuck at 0: 0"]],
  ["a result can be restricted", "(a! || b?) / {a, b, c}", ["stuck at 0: 0"]],
  ["or combined again", "(a! || b? || wait 3; d!; Put(1)) / {a, b, c, d}", ["final at 3: 1"]],
  ["further out only", "(a! || (b? || d!)) / {a, b, c, d}", ["stuck at 0: 0"]],
  ["or met", "((k[2]! || k[1]!) <|> wait 1; m!; Put(1)) / {k, m}", ["final at 1: 1"]],
  ["||| has no strict turns", "Put(1); Put(2) ||| Put(3)", ["final at 0: 123", "final at 0: 132", "final at 0: 312"]],
  ["nothing moves beside a delay", "wait 2 ||| x := now", ["final at 2: 0", "final at 2: 2"]],
  [
    "the processor is free after one delay",
    "(wait 1 || wait 4) ||| wait 2; x := now",
    ["final at 6: 2", "final at 6: 3", "final at 6: 6"],
  ],
  ["a delay is drawn when it gets the processor", "wait y ||| y := 3", ["final at 0: 0", "final at 3: 0"]],
  [
    "a delay pauses during the handler",
    "(wait 3; x := now interrupt e -> wait 5) || wait 1; raise e",
    ["final at 8: 8"],
  ],
  ["at does not", "(at { 3 -> x := now } interrupt e -> wait 5) || wait 1; raise e", ["final at 6: 6"]],
  ["the handler runs once", "raise e; Put(2); raise e; Put(3) interrupt e -> Put(1)", ["final at 0: 123"]],
  ["and not after the end", "(Put(1) interrupt e -> Put(9)); raise e; Put(2)", ["final at 0: 12"]],
  [
    "an interrupted process offers nothing",
    "raise e; ((h? interrupt e -> wait 4) <|> h!; x := now) / {h}",
    ["final at 4: 4"],
  ],
  [
    "an object starts afresh",
    "alloc o[2] : Int; o[2] := 4; inc o[2]; Put(o[2]); alloc o[3] : Int; Put(o[2]); release o; if not exists(o) then Put(1)",
    ["final at 0: 501"],
  ],
  [
    "its elements have its type",
    'alloc o[1] : Byte; dec o[1]; o[1] := "a"; Put(o[1]); on { ValueOutOfRange -> Put(1) }',
    ["final at 0: 1"],
  ],
];

describe("relations", async () => {
  const arms = RELATIONS.map(([, process], i) => `tau; which := ${i}; (${process})`).join("\n + ");
  const endings = await endingsOf("stopa", `${HEAD} var which : Nat ${DEFINITIONS} run ${arms}`, ["which", "x"]);
  test.each(RELATIONS.map((row, i) => [row[0], row[2], i] as const))("%s", (_, wanted, i) => {
    expect(ofProgram(endings, i)).toEqual(wanted);
  });
});

test("a meeting counts once, and a joint step counts its two actions and its result", async () => {
  const { observed, trace } = await run(`
    sync a! * a! = b?  run (a! || a!) / {a}; (c! <|> c?) / {c}; alloc o[1] : Int; o[1] := 6
    observe counts = 100 * count(a) + 10 * count(b) + count(c)  observe element = o[1]`);
  expect(observed).toEqual({ counts: 211, element: 6 });
  expect(trace!.map(({ rule, process }) => `${rule} ${process}`)).toEqual(
    expect.arrayContaining(["PAR3 a! * a!", "meeting c!"]),
  );
});

describe("random time", () => {
  test("an exponential delay that is paused keeps its rate", async () => {
    const paused = await model("run (wait Exp(1) interrupt e -> wait Exp(1 / 4)); stop || wait Exp(2); raise e");
    expect(await exactly(paused, "time")).toBeCloseTo(1 + (2 / 3) * 4, 8);
  });

  test("a time on the clock is kept exactly, after a continuous delay too", async () => {
    const late = await model(
      "input 7.3: port[0] = 1  run wait Unif(0, 5); t := now; wait (now / 3); at { 7.3 -> t := now + port[0] }",
    );
    const { results } = await late.estimate(["t == 8.3"], { seed: 1, samples: 200, workers: 1 });
    expect(results[0].mean).toBe(1);
    expect((await late.search("stuck")).outcome).toBe("unknown");
  });

  test("a loop through a restriction and a break has a finite graph", async () => {
    const loop = await model("proc P = (wait Unif(1, 2); a!; if x > 0 then break else P) / {b}  run P");
    expect((await loop.check("always eventually enabled(a)", { maxStates: 50 })).results).toMatchObject([
      { outcome: "holds" },
    ]);
  });
});

test("what is blocked is shown as it was written, and why", async () => {
  const { blocked } = await run("run (a!; skip + b? || a?) / {a, b}");
  expect(blocked.map(({ process, reason }) => `${process}: ${reason}`)).toEqual([
    "a!; skip + b?: a! and b? are restricted, and have no partner; an input and an output meet only across <|>",
    "a?: a? is restricted, and has no partner; an input and an output meet only across <|>",
  ]);
});

describe("errors", () => {
  test.each([
    ["run a!(1)", "2:7", "carries no value"],
    ["run a! + wait 1", "2:10 this choice mixes a channel action with wait", ""],
    ["proc P = a! run P + b!", "2:17 an operand of + must start with", "A call is a step"],
    ["proc P = break run while true do P", "2:10 this break has nothing to leave", ""],
    ["run while true do (break || skip)", "2:20 this break has nothing to leave", ""],
    ["run alloc x[2] : Int", "2:11 x is already declared", ""],
    ["run alloc o[2] : Int; o[3] := 1", "2:23 o[3] does not exist: o has the elements 1 to 2", ""],
    ["run alloc o[2] : Int; release o; x := o[1]", "2:39 o[1] does not exist: o is not allocated", ""],
    ["run wait Exp(x)", "2:14", "above 0"],
  ])("%s", async (text, start, part) => {
    const fault = await faultOf(() => run(text));
    expect(fault.slice(0, start.length)).toBe(start);
    expect(fault).toContain(part);
  });
});

describe("a paused delay with a bounded range", () => {
  // The job needs 5 and is held for 3, so it ends at 8 whenever the event comes.
  const HELD = (rival: number) => `
    run (wait 5 interrupt e -> wait 3); if x == 0 then x := 1
     || wait Unif(0, 4); raise e
     || wait ${rival}; if x == 0 then x := 2`;

  test.each([
    [7.9, "none", "found"],
    [8, "found", "found"],
    [8.1, "found", "none"],
  ])("against a rival at %d, the job first: %s; the rival first: %s", async (rival, job, other) => {
    const held = await model(HELD(rival));
    expect((await held.search("x == 1")).outcome).toBe(job);
    expect((await held.search("x == 2")).outcome).toBe(other);
    expect((await held.check("eventually x == 1")).results[0].outcome).toBe(other === "none" ? "holds" : "fails");
  });

  test("is never found on a trace that could not be confirmed", async () => {
    const drifting = await model(`
      run while true do (wait Unif(1, 1.01); raise e)
       || while true do on interrupt { e -> wait Unif(0.1, 0.11) }
       || while true do wait 0.77
       || while true do wait Unif(1.3, 1.31)
       || while true do at { now + 2.9 -> inc x }`);
    expect(await drifting.search("x == 11")).toMatchObject({
      outcome: "unknown",
      reason: expect.stringContaining("durations may rule it out"),
    });
  });
});
