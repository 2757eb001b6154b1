import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { results } from "../maude/command/harness.js";
import { built, finished, type Outcome, scratch } from "./harness.js";

const { file, folder } = scratch();
const numbers = file("numbers.maude", "fmod N is pr RANDOM . op x : -> Nat . eq x = 41 . endfm\nred x + 1 .\n");
const LOOP = "fmod LOOP is pr NAT . op spin : Nat -> Nat . eq spin(N:Nat) = spin(N:Nat) . endfm";

/** With standard input left open. */
const start = (...args: string[]): ChildProcessWithoutNullStreams =>
  spawn(process.execPath, [built("sscc.cjs"), ...args], { timeout: 170_000, killSignal: "SIGKILL" });

function piped(input: string | Buffer, ...args: string[]): Promise<Outcome> {
  const child = start(...args);
  child.stdin.on("error", () => {}).end(input);
  return finished(child);
}

test("a file is run as Maude runs it, even while standard input stays open", async () => {
  expect(await finished(start("-no-banner", "-no-advise", "-batch", numbers))).toEqual({
    code: 0,
    out: expect.stringMatching(
      /^={42}\nreduce in N : x \+ 1 .\nrewrites: \d+ in \d+ms cpu .*\nresult NzNat: 42\nBye.\n$/,
    ),
    err: expect.stringMatching(/^sscc: warning: standard input sent nothing for 0.2 s, and is not read\nTo wait.*\n$/),
  });
});

test("with - after the files, commands are waited for", async () => {
  const child = start(numbers, "-");
  const outcome = finished(child);
  await once(child.stdout, "data");
  setTimeout(() => child.stdin.end("red x * 2 ."), 400);
  const { code, out, err } = await outcome;
  expect([code, results(out), err]).toEqual([0, ["NzNat: 42", "NzNat: 82"], ""]);
});

test("--max-memory outranks the heap size in NODE_OPTIONS", async () => {
  const text = `fmod G is pr NAT . sort T . op leaf : -> T . op node : T -> T . op grow : Nat T -> Nat .
    eq grow(0, T:T) = 0 . eq grow(s N:Nat, T:T) = grow(N:Nat, node(T:T)) . endfm\nred grow(3000000, leaf) .\nquit`;
  const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=4096" };
  const child = spawn(process.execPath, [built("sscc.cjs"), file("grow.maude", text), "--max-memory", "64"], { env });
  expect(await finished(child)).toMatchObject({ code: 3, err: expect.stringMatching(/raise --max-memory/) });
});

test("commands follow from a pipe, an error has its line, and the exit code is then 2", async () => {
  const { code, out, err } = await piped("red x\n * 2 .\nred y .\nred random(0) .", "-random-seed=7", numbers);
  expect(results(out)).toEqual(["NzNat: 42", "NzNat: 82", "NzNat: 327741615"]);
  expect({ code, err }).toEqual({ code: 2, err: expect.stringMatching(/^<standard input>:3:5: .*\n.*red y .\n.*\^/) });
});

test.each(["utf16le", "latin1"] as const)("commands piped in %s are read as a file is", async (encoding) => {
  const { code, out } = await piped(Buffer.from('red "ñ" .\r\n', encoding));
  expect([code, results(out)]).toEqual([0, ['String: "\\303\\261"']]);
});

test("a program can drive it one line at a time", async () => {
  const child = start("-interactive", "-no-wrap");
  const outcome = finished(child);
  for (const line of ["fmod A is sort S .", "op a : -> S . endfm", "q"]) {
    await once(child.stdout, "data");
    child.stdin.write(`${line}\n`);
  }
  expect(await outcome).toEqual({ code: 0, out: "Maude> > Maude> Bye.\n", err: "" });
});

test("load looks beside the file, and then where cd has gone", async () => {
  mkdirSync(join(folder, "inner"));
  file("inner/deep.maude", "load ../numbers .");
  const { code, out } = await piped("", file("outer.maude", "load inner/deep\ncd inner\nls\nload deep.maude"));
  expect({ code, results: results(out) }).toEqual({ code: 0, results: ["NzNat: 42", "NzNat: 42"] });
  expect(out).toContain("\ndeep.maude\n");
});

test.each([
  [["-no-bannner"], 2, /no flag -no-bannner.*\nDid you mean -no-banner/],
  [["-random-seed=x"], 2, /-random-seed=N/],
  [["missing.maude"], 2, /cannot read missing.maude/],
  [["--max-stack", "8"], 3, /nested too deeply/],
])("sscc %j exits %i", async (args, expected, message) => {
  const endless = "fmod M is pr NAT . op f : Nat -> Nat . eq f(N:Nat) = 1 + f(s N:Nat) . endfm\nred f(1) .\n";
  const { code, err } = await piped(expected === 3 ? endless : "", ...args);
  expect({ code, err }).toEqual({ code: expected, err: expect.stringMatching(message) });
});

test.each([
  [["--solver-limit", "5"], 3, /raise --solver-limit, which is 5/],
  [["--solver-limit=1e7"], 0, /^$/],
  [["--solver-limit=1e10"], 2, /from 1 to 4000000000/],
])("with %j, a check exits %i", async (args, expected, message) => {
  const text = "load smt\ncheck in INTEGER : X:Integer < Y:Integer and Y:Integer < X:Integer + 1 .\n";
  const { code, err } = await piped(text, ...args);
  expect({ code, err }).toEqual({ code: expected, err: expect.stringMatching(message) });
});

test("a command that fills the memory is inconclusive, and the next one runs", async () => {
  const text = `fmod G is pr NAT . sort T . op leaf : -> T . op node : T -> T . op grow : Nat T -> Nat .
      eq grow(0, T:T) = 0 . eq grow(s N:Nat, T:T) = grow(N:Nat, node(T:T)) .
    endfm\nred grow(10000000000, leaf) .\nred grow(200000, leaf) .\n`;
  const { code, out, err } = await piped(text, "--max-memory", "128");
  expect({ code, results: results(out) }).toEqual({ code: 3, results: ["Zero: 0"] });
  expect(err).toMatch(/^sscc: inconclusive: .*--max-memory\n$/);
});

test("a term 100,000 deep, and a list and a multiset of a million elements, parse, reduce and print", async () => {
  const tower = (base: string): string => `${"f(".repeat(100_000)}${base}${")".repeat(100_000)}`;
  const naturals = Array.from({ length: 1_000_000 }, (_, i) => i);
  const text = `set show command off .
    fmod BIG is pr NAT-LIST . sorts S Bag . subsort S < Bag . ops a b c : -> S . op f : S -> S . eq a = b .
      op _;_ : Bag Bag -> Bag [assoc comm] .
    endfm
    red ${tower("a")} .
    red reverse(${naturals.join(" ")}) .
    red ${naturals.map((i) => (i % 2 === 0 ? "c" : "a")).join(" ; ")} .`;
  const { code, out } = await piped("", "-no-wrap", file("big.maude", text));
  expect(code).toBe(0);
  const [deep, list, bag] = results(out);
  // A failing toBe would print megabytes.
  expect(deep === `S: ${tower("b")}`).toBe(true);
  expect(list === `NeNatList: ${naturals.toReversed().join(" ")}`).toBe(true);
  expect(bag === `Bag: ${naturals.map((i) => (i < 500_000 ? "b" : "c")).join(" ; ")}`).toBe(true);
}, 180_000);

const hasScript = spawnSync("script", ["--version"]).status === 0;
if (!hasScript && process.env.CI) throw new Error("script, of util-linux, is missing");
if (!hasScript) console.warn("SKIPPED: the test of the prompt needs script, of util-linux");

test.skipIf(!hasScript)(
  "the prompt has several lines, completion, history, and a Ctrl-C that keeps the modules",
  async () => {
    const env = { ...process.env, SSCC_HISTORY: join(folder, "history"), TERM: "xterm" };
    const child = spawn("script", ["-qec", `exec "${process.execPath}" "${built("sscc.cjs")}"`, "/dev/null"], { env });
    const outcome = finished(child);
    let screen = "";
    child.stdout.on("data", (text: string) => (screen += text));
    const type = async (keys: string, awaited: RegExp): Promise<void> => {
      screen = "";
      child.stdin.write(keys);
      await expect.poll(() => screen, { timeout: 30_000, interval: 20 }).toMatch(awaited);
    };
    try {
      await type("", /sscc> /);
      await type(`${LOOP.replace("endfm", "")}\r`, /\n.*> /);
      await type("endfm\r", /sscc> /);
      await type("red spi", /spi/);
      await type("\t", /n/);
      await type("(1) .\r", /reduce in LOOP : spin\(1\)/);
      await type("\x03", /Interrupted[^]*sscc> /);
      await type("red 6 *\r", /\n.*> /);
      await type("\x03", /sscc> /);
      await type("red 6 * 7 .\r", /reduce in LOOP[^]*result NzNat: 42[^]*sscc> /);
      await type("\x1b[A", /red 6 \* 7/);
      await type("\r", /result NzNat: 42[^]*sscc> /);
      await type("\x04", /Bye/);
      expect((await outcome).code).toBe(0);
    } finally {
      child.kill();
    }
  },
  120_000,
);
