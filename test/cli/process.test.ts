// What only a real process shows: signals, pipes, limits of the thread, and terminals.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { built, example, finished, root, scratch, shell, start } from "./harness.js";

const { file } = scratch();
const forever = file("forever.sscc", "run mu X . wait 1 -> X");
const equations = file(
  "equations.maude",
  `mod LOOPS is
     protecting NAT .
     sorts State Tree .
     op leaf : -> Tree .  op node : Nat Tree -> Tree .
     ops spin depth : Nat -> Nat .  op grow : Nat Tree -> Nat .
     op at : Nat -> State .
     var N : Nat .  var T : Tree .
     eq spin(N) = spin(N) .
     eq depth(0) = 0 .
     eq depth(s N) = depth(N) rem 1000 + 1 .
     eq grow(N, T) = grow(N + 1, node(N, T)) .
     rl [first] : at(0) => at(1) .
     rl [second] : at(1) => at(spin(1)) .
   endm`,
);

function needs(what: string, present: boolean): boolean {
  if (!present && process.env.CI) throw new Error(`${what} is missing`);
  if (!present) console.warn(`SKIPPED: a test needs ${what}`);
  return present;
}

test("the paper's Example 3 runs to its end, with Z3, and the process then exits", async () => {
  const { code, out, err } = await finished(start("run", example("containers.sscc"), "--json"));
  expect({ code, err }).toEqual({ code: 0, err: "" });
  expect(JSON.parse(out)).toMatchObject({ outcome: "final", time: 2.6, observed: { bounded: true } });
});

test.each([
  ["between steps", [forever, "--max-steps", "1e15"], /stopped at time \d+/],
  [
    "inside equations that never end",
    [equations, "--init", "at(0)"],
    /after 1 step[^]*\n {2}at\(1\)\nreading: weighted\n$/,
  ],
])("Ctrl-C %s prints what is known, and exits 3", async (_, args, known) => {
  const child = start("run", ...args, "--trace");
  const outcome = finished(child);
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await outcome).toEqual({
    code: 3,
    out: expect.stringMatching(known),
    err: "sscc: inconclusive: interrupted\n",
  });
});

/** Thirteen pigeons in twelve holes: refuting it takes Z3 far longer than any test waits. */
const PIGEONS = Array.from({ length: 13 }, (_, i) => `P${i}`);
const CROWDED = PIGEONS.flatMap((each, i) => [
  `${each} >= 1 and ${each} < ${PIGEONS.length}`,
  ...PIGEONS.slice(0, i).map((other) => `${each} != ${other}`),
]).join(" and ");
const pigeons = file(
  "pigeons.sscc",
  `var ${PIGEONS.join(", ")}, X : Int\nrun tell(X == 1) || wait 1 -> ask not (${CROWDED}) -> 0`,
);

test("Ctrl-C inside a hard query prints what is known", async () => {
  const child = start("run", pigeons, "--trace", "--solver-limit", "4e9");
  const outcome = finished(child);
  await once(child.stdout, "data");
  await setTimeout(1000);
  child.kill("SIGINT");
  expect(await outcome).toEqual({
    code: 3,
    out: expect.stringMatching(/stopped at time/),
    err: "sscc: inconclusive: interrupted\n",
  });
});

test("a query that is too hard for Z3 is exit 3, and names the flag", async () => {
  const { code, err } = await finished(start("run", pigeons, "--solver-limit", "2000"));
  expect({ code, err }).toEqual({ code: 3, err: expect.stringMatching(/raise --solver-limit, which is 2000\n$/) });
});

test.each([
  ["parentheses", "(".repeat(8e6), 2, /:1:100105: .*100,000 deep/],
  ["operands", "1 + ".repeat(4e6), 3, /raise --max-memory\n$/],
])("a Maude file of more %s than the memory holds gets a message", async (_, term, code, said) => {
  const outcome = await finished(start(file("huge.maude", `red ${term}`), "--max-memory", "64"));
  expect(outcome).toMatchObject({ code, err: expect.stringMatching(said) });
});

test("a reader that stops reading ends the command quietly", async () => {
  const child = start("run", forever, "--trace", "--max-steps", "1e15");
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await finished(child)).toMatchObject({ code: 0, err: "" });
});

test("a closed pipe does not hide that a property fails", async () => {
  const child = start("check", forever, "eventually final");
  child.stdout.destroy();
  expect(await finished(child)).toMatchObject({ code: 1, err: "" });
});

test("a reader that stops reading a trace does not cost the report", async () => {
  const report = file("unread.html", "old");
  const child = start("run", forever, "--trace", "--max-steps", "5", "--report", report);
  child.stdout.destroy();
  expect(await finished(child)).toMatchObject({ code: 0, err: "" });
  expect(readFileSync(report, "utf8")).toContain("5 events");
});

test.runIf(needs("/dev/stdout", existsSync("/dev/stdout")))("a table sent to a log is added to it", async () => {
  const [log, model] = [file("log", "earlier\n"), file("two.sscc", "run wait 2 -> 0")];
  expect((await shell(`sscc exact '${model}' time --csv /dev/stdout >> '${log}'`)).code).toBe(0);
  expect(readFileSync(log, "utf8")).toMatch(/^earlier\ntime\n[^]*\nquery,.*\r\ntime,,,2,2,/);
});

test("a report that outgrows the room for it is an error, and leaves the old one", async () => {
  const report = file("cramped.html", "old");
  const { code, out, err } = await shell(`ulimit -f 8; sscc run '${forever}' --max-steps 1 --report '${report}'`);
  expect([code, readFileSync(report, "utf8")]).toEqual([2, "old"]);
  expect(out + err).toMatch(/after 1 step[^]*cannot write .*cramped.html: it is larger/);
});

test("Ctrl-C ends a command that is waiting for its input", async () => {
  const child = spawn(process.execPath, [built("sscc.cjs"), "run", "-", "--language", "sscc"]);
  const outcome = finished(child);
  // This is more than a pipe holds, so the command is reading by the time it has been written.
  await new Promise((resolve) => child.stdin.write(" ".repeat(2 ** 21), resolve));
  child.kill("SIGINT");
  expect(await outcome).toEqual({ code: 3, out: "", err: "sscc: inconclusive: interrupted\n" });
});

test.runIf(needs("/dev/full", existsSync("/dev/full")))("output to a full disk is an error", async () => {
  expect(await shell("sscc --help > /dev/full")).toMatchObject({ code: 2, err: expect.stringMatching(/disk is full/) });
});

test("recursion a million deep fits the stack", async () => {
  const { code, out } = await finished(start("run", equations, "--init", "at(depth(1000000) + 2)", "--json"));
  expect([code, JSON.parse(out).term]).toEqual([0, "at(1002)"]);
});

test.each([
  ["--max-stack", "4", "at(depth(10000000))"],
  ["--max-memory", "64", "at(grow(0, leaf))"],
])("reaching %s is exit 3, and names the flag", async (flag, megabytes, init) => {
  const { code, err } = await finished(start("run", equations, "--init", init, flag, megabytes));
  expect({ code, err }).toEqual({ code: 3, err: expect.stringMatching(`^sscc: inconclusive: .*raise ${flag}\n$`) });
});

test("a search that fills the memory says what it has covered", async () => {
  const model = file("wide.sscc", "proc P(n) = wait 1 -> exc { 0.5: P(2 * n), 0.5: P(2 * n + 1) }\nrun P(1)");
  const { code, out } = await finished(start("search", model, "stuck", "--max-memory", "64", "--json"));
  expect([code, JSON.parse(out)]).toMatchObject([
    3,
    { outcome: "unknown", reason: expect.stringMatching("--max-memory") },
  ]);
});

test.runIf(needs("Linux", process.platform === "linux")).each([
  [1_200_000, `sscc run '${file("deep.sscc", `run ${"(".repeat(1e5)}`)}'`, 2, /deep.sscc:1:205: .*200 levels/],
  [1_200_000, "sscc run examples/containers.sscc", 3, /no room for Z3.*ulimit/],
  [6_000_000, "sscc run examples/containers.sscc", 0, /bounded = true/],
])("under a cap of %i KB on address space, a command still answers", async (cap, command, code, said) => {
  expect(await shell(`ulimit -v ${cap}; ${command} 2>&1`)).toMatchObject({ code, out: expect.stringMatching(said) });
});

test("a limit is found in a file of very many Windows lines, with little memory", async () => {
  const lines = Buffer.from(`// ${"é".repeat(4e6)}${"\r\n".repeat(4e6)}run ${"(".repeat(300)}`, "latin1");
  const { code, err } = await finished(start("run", file("long.sscc", lines), "--max-memory", "64"));
  expect({ code, err }).toEqual({ code: 2, err: expect.stringMatching(/long.sscc:4000001:205: .*200 levels/) });
});

test("a model can come from standard input", async () => {
  const { code, out } = await shell("echo 'run wait 2 -> 0' | sscc run - --language sscc --seed 1");
  expect([code, out.split("\n")[0]]).toEqual([0, "final at time 2, after 1 step (seed 1)"]);
});

test.each([
  ["that ends at once", "red 1 + 2 .", ":", ["3"], 0],
  ["that takes longer", "red 1 + 2 . red depth(300000) .", ":", ["3", "1000"], 0],
  ["that needs the solver", "red 1 + 2 .\nload smt\ncheck in BOOLEAN : X:Boolean .", ":", ["3", "sat"], 0],
  ["with an error", "red 1 + 2 . red nothing .", ":", ["3"], 2],
  ["followed by piped commands", "red 1 + 2 .", "echo 'red depth(7) .'", ["3", "7"], 0],
])("a small Maude file %s prints each result once", async (_, commands, input, results, code) => {
  const path = file("small.maude", `load equations\n${commands}\n`);
  const outcome = await shell(`${input} | sscc '${path}'`);
  expect([...outcome.out.matchAll(/^result .*: (.*)/gim)].map(([, value]) => value)).toEqual(results);
  expect([outcome.code, outcome.err.match(/small\.maude:/g)?.length]).toEqual([code, code === 0 ? undefined : 1]);
});

const script = spawnSync("script", ["--version"], { encoding: "utf8" }).stdout?.includes("util-linux") ?? false;

test.runIf(needs("util-linux's script", script))(
  "a terminal gets a histogram, and colour unless NO_COLOR",
  async () => {
    const model = file("waits.sscc", "run wait Exp(1) -> 0");
    const command = `'${process.execPath}' '${built("sscc.cjs")}' estimate '${model}' time --samples 200`;
    const onTerminal = (env: string) => shell(`TERM=xterm ${env} script -qec "${command}" /dev/null`);
    const [coloured, plain] = [await onTerminal("NO_COLOR="), await onTerminal("NO_COLOR=1")];
    expect(coloured.out).toContain("\x1b[36m█");
    expect(plain.out).toContain("█");
    expect(plain.out).not.toMatch(/\p{Cc}\[\d+m/u);
  },
);

test("a syntax error before megabytes of unread text is reported within a small heap", async () => {
  const path = file("unread.sscc", `#\n${"a b { ".repeat(9_000_000)}`);
  const { code, err } = await finished(start("run", path, "--max-memory", "300"));
  expect([code, err.split("\n")[0]]).toEqual([2, `${path}:1:1: # does not start a comment`]);
});

// In a new process, since V8 rejects all saved bytecode once another test has changed one of its flags.
test.each(["maude-bundle", "analysis-bundle"])("V8 accepts the bytecode that is saved for %s", (name) => {
  const program = `
    import { createRequire } from "node:module";
    import { loadBundle } from "./src/cli/code-cache.ts";
    const { script } = loadBundle(process.argv[1], process.argv[2], createRequire(import.meta.url));
    process.stdout.write(String(script.cachedDataRejected));`;
  const flags = ["--import", "tsx", "--input-type=module", "--eval", program, dirname(built("sscc.cjs")), name];
  expect(spawnSync(process.execPath, flags, { cwd: root, encoding: "utf8" })).toMatchObject({ stdout: "false" });
});
