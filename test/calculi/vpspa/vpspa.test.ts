import { describe, expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { exactly, example, faultOf, fileText, runOf, problemsOf } from "../models.js";

const model = (text: string) => load(text, { language: "vpspa" });
const run = (text: string) => runOf(text, "vpspa");
const actions = async (text: string): Promise<string[]> =>
  (await run(text)).trace!.filter(({ rule }) => rule === "output" || rule === "meeting").map(({ process }) => process);

describe("constructs", () => {
  test("values and their operators", async () => {
    const rows = [
      ["1 / 3 + 0.5", "5/6"],
      ["-7 mod k", "2"],
      ['["a", none, [true]] ++ [k]', '["a", none, [true], 3]'],
      ["head(tail([1, k, 5]))", "3"],
      ["[len([]), len([[1, k]]), tail([k])]", "[0, 1, []]"],
      ['[[1, k] == [1, 3.0], k != "3", none == []]', "[true, true, false]"],
      [
        "[k > 3 and 1 / (k - 3) > 0, k == 3 or head([]), k < 3 implies 0, not (true xor k >= 3)]",
        "[false, true, true, true]",
      ],
    ];
    const text = `proc P(k) = ${rows.map(([written]) => `a!(${written})`).join("; ")}  run P(3)`;
    expect(await actions(text)).toEqual(rows.map(([, value]) => `a!(${value})`));
  });

  test.each([
    [
      "an inner name hides an outer one",
      "proc P(x, y) = a?(x); a?; b!([x, y])  run (P(1, 2) || a!(3); a!(4)) / {a}",
      ["a!(3)", "a!(4)", "b!([3, 2])"],
    ],
    ["the short output sends none", "run (a! || a?(x); b!(x == none)) / {a}", ["a!", "b!(true)"]],
    [
      "a, a[1] and a[2] differ",
      "run (a[1]! || a[2]?; no! || a?; no! || wait 1; a[3 - 2]?; yes!) / {a}",
      ["a[1]!", "yes!"],
    ],
    ["an index is restricted alone", "run (a[1]!; no! || a[2]!; a!) / {a[1]}", ["a[2]!", "a!"]],
    ["an if binds tighter than +", "run (if true then a!; b! else c!; d! + e!) / {a}", ["e!"]],
    ["a test settles no choice", "run (if 1 < 2 then a? else b!) + wait 1; c!", ["c!"]],
    ["a call is under its caller's restriction", "proc P = a!; no!  run P / {a} || a?; no! || b!", ["b!"]],
    ["an action beats a delay of 0", "run wait 0; no! + tau; a!", ["a!"]],
    [
      "a keyword can name a channel",
      "run (in?(x); next!(x) || in!(1)) / {in}  observe n = count(in)",
      ["in!(1)", "next!(1)"],
    ],
    [
      "a product after wait needs no parentheses",
      "proc P(l) = wait 2 * head(l); no! + wait 11 / 2; a!  run P([3])",
      ["a!"],
    ],
  ])("%s", async (_, text, wanted) => expect(await actions(text)).toEqual(wanted));

  test("what is blocked is shown as it was written, with its values", async () => {
    const { outcome, blocked } = await run("proc P(i) = a[i]?(x); b!(x - i) + a[i]!(i)  run P(-2) / {a} || c?");
    expect(outcome).toBe("stuck");
    expect(blocked.map(({ process, reason }) => `${process}: ${reason}`)).toEqual([
      "a[-2]!(-2): only another alternative of the same choice receives on a[-2]",
      "a[-2]?(x); b!(x - (-2)): only another alternative of the same choice sends on a[-2]",
      "c?: nobody sends on c",
    ]);
  });

  test.each([
    ["vpspa", "run (wait 5; a! || a?) / {a}", "it waits for an output on a inside its restriction"],
    ["vpspa", "run (wait 5; a? || a!) / {a}", "it waits for an input on a inside its restriction"],
    ["vpspa", "run wait 5; a! || a?", "it waits for an output on a"],
    ["stopa", "run (wait 5; a! <|> a?) / {a}", "a? is restricted, and waits for a partner"],
  ] as const)(
    "a run that is cut short does not deny a partner that is still to come: %s %s",
    async (language, text, reason) => {
      const { blocked } = await (await load(text, { language })).run({ seed: 1, until: 1 });
      expect(blocked.map((each) => each.reason)).toEqual([reason]);
    },
  );

  test("an unrestricted output may meet its partner, or the environment", async () => {
    expect(await (await model("run a! || a?; met!")).exact("did(met)")).toMatchObject({ min: 0, max: 1 });
  });

  test("a run picks among equal threads as among different ones", async () => {
    const clients = await model("proc C(v) = job!(v)  run (C(0) || C(0) || C(1) || job?) / {job}");
    const { results } = await clients.estimate(["last(job)"], { seed: 1, samples: 3000, workers: 1 });
    expect(results[0].mean).toBeCloseTo(1 / 3, 1);
  });

  test("copies of one choice have their own clocks", async () => {
    const copies = await model("proc T = wait 3; late! + a?  run (T || wait 1; T || wait 2; a!) / {a}");
    expect(await copies.exact("time")).toMatchObject({ min: 3, max: 4 });
  });
});

describe("the state graph", () => {
  test.each([
    ["spawns", "proc X = wait 1; (a! || X)  run X"],
    ["passes through a restriction", "proc X = (b! || b?; wait Exp(1); a!; X) / {b}  run X"],
    ["does both inside a choice", "proc X = c? + (wait 1; b! || b?; a!; X) / {b}  run X"],
  ])("is finite for a loop that %s", async (_, text) => {
    const loop = await model(`${text}  observe unread = count(a)`);
    const { results } = await loop.check("always eventually enabled(a) and eventually did(a)", { maxStates: 100 });
    expect(results).toMatchObject([{ outcome: "holds" }]);
  });

  test("holds only the counters that the query reads", async () => {
    const loop = await model("proc X = wait 1; a[1]!; X  run X || a[2]!(7); a[3]!");
    expect((await loop.search("count(a[2]) > 1", { maxStates: 100 })).outcome).toBe("none");
    expect((await loop.search("count(a) == 9 and (all i in 2..3: did(a[i])) and last(a[2]) == 7")).outcome).toBe(
      "found",
    );
    expect((await loop.search("count(a) < 0", { maxStates: 100 })).outcome).toBe("unknown");
  });

  test("a queue with room for two is a Markov chain", async () => {
    const queue = await model(`
      proc Queue(l) = (if len(l) < 2 then wait Exp(1); Queue(l ++ [0]) else full!) + if l == [] then stop else wait Exp(2); Queue(tail(l))
      run Queue([])`);
    // From 0 to 1 takes 1, and from 1 to 2 takes 1 + 2 x 1.
    expect(await exactly(queue, "time when did(full)")).toBeCloseTo(4, 8);
  });
});

describe("the token ring", () => {
  test("the deadlock is an intTimer! that faces a timeOut!", async () => {
    const { solutions } = await (await example("token-ring.vpspa", { n: 2, msgs: 1, repaired: 0 })).search("stuck");
    const outputs = solutions[0].blocked.map(({ process }) => /^(\w+)\[\d\]!/.exec(process)?.[1]).filter(Boolean);
    expect(outputs).toEqual(["intTimer", "timeOut"]);
  });

  test.each([
    [{ n: 2 }, 0.185],
    [{ n: 3 }, 0.466],
    [{ n: 4 }, 0.718],
    [{ size: 1 }, 0.499],
    [{ size: 3 }, 0.45],
  ])("its efficiency with %o is %d", async (params, mean) => {
    const ring = await example("token-ring.vpspa", { msgs: 1000, ...params });
    const { results } = await ring.estimate(["efficiency"], { seed: 1, until: 200, samples: 200, workers: 1 });
    expect(Math.abs(results[0].mean! - mean)).toBeLessThan(0.01);
  });
});

test("an edited copy of the rules changes the calculus", async () => {
  const text = fileText("rules/vpspa.maude").replace(/rl \[output\][^.]*\./, "");
  const closed = await load("run a!", { language: "vpspa", rules: { name: "closed.maude", text } });
  expect((await closed.run({ seed: 1 })).outcome).toBe("stuck");
});

describe("errors", () => {
  test.each([
    ["run a!; 0", "1:9 expected a process", "is stop"],
    ["run a!.b!", "1:7", "a!; P"],
    ["proc P = stop run P; a!", "1:20", "Only a prefix"],
    ["run a!(1, 2)", "1:9", "Send a list"],
    ["run if true then a! || b! else stop", "1:21 expected", "needs parentheses"],
    ["run a! / {a}", "1:8", "follows a call or a parenthesis"],
    ["run a! run b!", "1:8 a file has one run", "||"],
    ["run a?(x) || b!(x)", "1:17 x is not declared", ""],
    ["run wait Exp(0)", "1:14", "above 0"],
    ["run a!(count(b))", "1:8 count belongs to properties", ""],
    ["run ping! observe n = count(pong)", "1:29 there is no channel pong", "ping"],
    ["proc X = a! + Y  proc Y = (X || stop) / {a}  run X", "1:28 unguarded recursion", ""],
    [
      "param n = 1 proc X(i) = if i > 0 then X(1) else if n > 0 then X(2) else stop run stop",
      "1:39 unguarded recursion",
      "",
    ],
    [
      "proc X(i) = if i < 3 then X(i + 1) else if i < 9 then (a! || X(0)) else stop  run wait 1; X(0)",
      "1:6 unguarded recursion",
      "same arguments",
    ],
    ["proc X(i) = if i < 0 then stop else X(i + 1)  run X(0)", "1:6 unguarded recursion", "100,000"],
    ["proc P(l) = a!(head(l))  run P([])", "1:16 an empty list has no head", ""],
    ['run (a!("1") || a?(x); b!(x + 1)) / {a}', '1:27 expected a number, but x is the string "1"', ""],
    ["run (a! || a?(x); if x then stop else stop) / {a}", "1:22 expected true or false, but x is none", ""],
    ["proc P(d) = wait (d - 2)  run P(1)", "1:19 a duration must be 0 or more", ""],
  ])("%s", async (text, start, part) => {
    const fault = await faultOf(() => run(text));
    expect(fault.slice(0, start.length)).toBe(start);
    expect(fault).toContain(part);
  });
});

test("every fault in the processes is reported", async () => {
  const text = "proc P(i) = a!(j); b?(x); c!(x + y); Q\nrun P || wait Exp(0)";
  const places = (await problemsOf("vpspa", text)).map((problem) => problem.split(" ")[0]);
  expect(places).toEqual(["1:16", "1:34", "1:38", "2:5", "2:19"]);
});
