// sscc test, --watch, --replay, and bad input as JSON.
import { mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { finished, scratch, shell, sscc, start } from "./harness.js";

describe("bad input under --json", () => {
  const { file, folder } = scratch();
  const many = file("many.sscc", Array.from({ length: 25 }, (_, i) => `proc P${i} = Q${i}`).join("\n"));

  test("lists every problem, and leaves standard error and the exit code as they are", async () => {
    const [plain, json] = [await sscc("run", many), await sscc("run", many, "--json")];
    expect([plain.out, json.code, json.err]).toEqual(["", 2, plain.err]);
    const { errors } = JSON.parse(json.out);
    expect(errors).toHaveLength(25);
    expect(errors[1]).toEqual({
      file: many,
      line: 2,
      column: 11,
      message: "there is no process Q1",
      hint: expect.any(String),
    });
  });

  test.each([
    [["run", join(folder, "none.sscc")], /no such file/],
    [["run", many, "--sed", "1"], /unknown option/],
    [["run", many, "--seed", "x"], /whole number/],
    [["search", many], /missing required argument/],
  ])("%j", async (args, message) => {
    const { code, out } = await sscc(...args, "--json");
    expect([code, JSON.parse(out).errors]).toMatchObject([
      2,
      [{ line: null, message: expect.stringMatching(message) }],
    ]);
  });

  test("also before the command has started", async () => {
    const { code, out } = await shell("sscc run m.sscc --json --max-memory 1");
    expect([code, JSON.parse(out).errors[0].message]).toEqual([2, expect.stringContaining("--max-memory")]);
  });
});

describe("sscc test", () => {
  const { file, folder } = scratch();
  const parts = scratch();
  mkdirSync(join(folder, "deep"));
  const good = file("deep/good.sscc", "run wait 2 -> 0\nassert eventually final\nexpect time is 2");
  const bad = file("bad.vpspa", "run wait 2\nexpect time is 3\nexpect none final");
  const open = file("open.sscc", "run wait Unif(0, 1) -> 0 || wait Unif(0, 1) -> 0\nexpect time is 2/3");
  const silent = file("silent.sscc", "run 0");
  file("commands.maude", "reduce 1 + 1 .");

  test.each([
    [[good], 0],
    [[good, silent], 0],
    [[good, open], 3],
    [[open, bad], 1],
    [[folder], 1],
    [[silent], 2],
    [[good, join(folder, "missing.sscc")], 2],
  ])("%j exits %i", async (paths, code) => expect((await sscc("test", ...paths, "--workers", "1")).code).toBe(code));

  test("in a folder, a part that only loads within its importer is no error, and a broken model is", async () => {
    parts.file("a-part.sscc", "proc Step = wait pace -> 0");
    parts.file("main.sscc", 'param pace = 2\nimport "a-part.sscc"\nrun Step\nexpect time is 2');
    expect(await sscc("test", parts.folder)).toMatchObject({ code: 0, err: "" });
    parts.file("typo.sscc", "run Stpe");
    const { code, out } = await sscc("test", parts.folder, "--json");
    expect([code, JSON.parse(out)]).toMatchObject([
      2,
      { files: [{ results: [{ outcome: "holds" }] }], errors: [{ line: 1 }] },
    ]);
  });

  test("a failure shows the value, the place and the state", async () => {
    const { out } = await sscc("test", bad);
    expect(out).toMatch(
      /fails +expect time is 3 \(exact gives 2\)\n +at .*bad.vpspa:2\n[^]*Trace[^]*0 passed, 2 failed/,
    );
  });

  test("its JSON has each file once, and a trace in it can be replayed", async () => {
    const { out } = await sscc("test", folder, good, "--json", "--workers", "1");
    const { outcome, files } = JSON.parse(out) as { outcome: string; files: { file: string }[] };
    expect([outcome, files.map((each) => each.file)]).toEqual(["fails", [bad, good, open, silent]]);
    const replayed = await sscc("run", bad, "--replay", file("saved.json", out));
    expect(replayed).toMatchObject({ code: 0, out: expect.stringContaining("final after 1 step") });
  });
});

const watched = scratch();

test("--watch runs again when a loaded file appears, and when it is replaced", async () => {
  const { file, folder } = watched;
  const child = start(file("main.maude", "load part\nreduce in PART : n ."), "--watch");
  const outcome = finished(child);
  const part = (n: number): string => `fmod PART is pr NAT . op n : -> Nat . eq n = ${n} . endfm`;
  const steps = [
    () => file("part.maude", part(41)),
    () => renameSync(file("draft", part(42)), join(folder, "part.maude")),
    () => child.kill("SIGINT"),
  ];
  child.stderr.on("data", (text: string) => text.includes("waiting for a change") && steps.shift()!());
  const { code, out, err } = await outcome;
  expect([code, out.match(/result NzNat: \d+/g)]).toEqual([0, ["result NzNat: 41", "result NzNat: 42"]]);
  expect(err).toMatch(/no file part[^]*part.maude has changed/);
});
