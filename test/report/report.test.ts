import { existsSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { instance } from "@viz-js/viz";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import type { ExactResult } from "../../src/index.js";
import { csvOf } from "../../src/report/csv.js";
import { example, scratch, sscc } from "../cli/harness.js";
import { MARKED_UP_MODEL, MARKUP } from "./markup.js";

const { folder, file } = scratch();
const out = (name: string): string => join(folder, name);

async function report(...args: string[]) {
  const { code, out: printed, err } = await sscc(...args, "--report", out("report.html"));
  const { document } = parseHTML(readFileSync(out("report.html"), "utf8"));
  const texts = (selector: string): string[] =>
    [...document.querySelectorAll(selector)].map((each) => each.textContent!.trim());
  return { code, printed, err, document, texts, pictures: texts("figcaption > span") };
}

const RACE = file("race.sscc", "var A, B : Bool param n = 1 duration tell Exp(n) run tell(A) || tell(B)");

test("a run's report has the model, and a command that gives the same run", async () => {
  const { printed, texts, pictures } = await report("run", example("tasks.sscc"), "--json");
  const [command] = texts(".command");
  expect(command).toBe(`sscc run ${example("tasks.sscc")} --json --seed ${JSON.parse(printed).seed}`);
  expect((await sscc(...command.split(" ").slice(1))).out).toBe(printed);
  expect(texts(".listing code")).toEqual([readFileSync(example("tasks.sscc"), "utf8").trim()]);
  expect(pictures).toEqual(["Spaces", "Timeline"]);
});

test("the timeline has a bar as long as each action", async () => {
  const { document } = await report("run", file("bars.sscc", "var A : Bool duration in 1, tell 3 run tell(A) in 1"));
  const { domain, range } = JSON.parse(document.querySelector(".cursor")!.getAttribute("data-scale")!);
  const time = (x: string | null): number =>
    Math.round((100 * domain[1] * (Number(x) - range[0])) / (range[1] - range[0])) / 100;
  const bars = [...document.querySelectorAll("line")].filter((line) => line.textContent !== "");
  expect(bars.map((line) => [line.textContent, time(line.getAttribute("x1")), time(line.getAttribute("x2"))])).toEqual([
    ["space / tell(A) in 1", 0, 1],
    ["tell /1 tell(A)", 1, 4],
  ]);
});

test.each([
  ["run mu X . wait 2 -> X", ["--until", "7.5"], 7.5],
  ["run mu X . wait 0.5 -> X", ["--max-steps", "2100000"], 1_050_000],
])("the timeline ends where the run does: %s %j", async (text, flags, end) => {
  const { document } = await report("run", file("long.sscc", text), ...flags);
  expect(JSON.parse(document.querySelector(".cursor")!.getAttribute("data-scale")!).domain).toEqual([0, end]);
});

test("the bars of a count stand over its values, so that they balance at the mean", async () => {
  const model = file("count.sscc", "run ind { 0.5: wait 1 -> 0, 0.5: wait 2 -> 0 }");
  const { document } = await report("estimate", model, "steps", "--samples", "200", "--seed", "1");
  const picture = document.querySelector(".picture")!;
  const bars = [...picture.querySelectorAll("rect")].map((bar) =>
    ["x", "width", "height"].map((name) => Number(bar.getAttribute(name))),
  );
  const moment = bars.reduce((sum, [x, width, height]) => sum + (x + width / 2) * height, 0);
  const centre = moment / bars.reduce((sum, [, , height]) => sum + height, 0);
  expect(bars).toHaveLength(3);
  expect(Number(picture.querySelector("[stroke-dasharray] line")!.getAttribute("x1"))).toBeCloseTo(centre, 0);
});

test("inconsistent stores and blocked asks come with their reasons", async () => {
  const model =
    "var X : Int duration tell 2 space 1 { store X < 1 store X < 9 run tell(X > 2) } store X > 0 run ask X > 1 -> 0";
  const { texts } = await report("run", file("clash.sscc", model));
  expect(texts(".block.bad li")).toEqual(["X < 1 there from the start", "X > 2 told at time 2 by tell(X > 2)"]);
  expect(texts(".block.warn li")).toEqual(["/ ask X > 1 -> 0 waits for X > 1; the store allows X = 1"]);
});

test.each([
  [["search", "knows(/, A)"], 0, "found", ["Spaces", "Timeline", "State graph"]],
  [["search", "stuck"], 1, "none", ["State graph"]],
  [["search", "stuck", "--max-states", "1"], 3, "unknown", ["State graph"]],
  [["check", "eventually final"], 0, "holds", ["State graph"]],
  [["check", "always not final"], 1, "fails", ["Spaces", "Timeline", "State graph"]],
  [["exact", "time"], 0, "exact", ["State graph"]],
  [["exact", "time", "--max-states", "1"], 3, "unknown", ["State graph"]],
  [["exact", "time", "--param", "n=1..3"], 0, "exact", ["Sweep"]],
  [["estimate", "time", "--samples", "50"], 0, "estimate", ["Histogram", "The interval narrowing"]],
  [["estimate", "time", "--max-steps", "1"], 3, "unknown", []],
  [["estimate", "time", "--samples", "20", "--param", "n=1..3"], 0, "estimate", ["Sweep"]],
  [["run", "--max-steps", "0"], 0, "stopped by the step limit", ["Spaces"]],
])("%j", async ([command, ...rest], code, outcome, pictures) => {
  const made = await report(command, RACE, ...rest);
  expect([made.code, made.texts(".outcome"), made.pictures]).toEqual([code, [outcome], pictures]);
  expect(made.texts(".caveat").length).toBe(code === 3 ? 1 : 0);
  expect(made.document.querySelector("main")!.outerHTML).not.toMatch(/NaN|undefined|\bnull\b/);
});

test("a large state graph is not drawn, and the report says so", async () => {
  const model = file("cube.sscc", "var A[] : Bool duration tell Exp(1) run for i in 1..7 { tell(A[i]) }");
  const { pictures, texts } = await report("exact", model, "time");
  expect([pictures, texts(".finding .note")]).toEqual([[], [expect.stringContaining(`${2 ** 7} states`)]]);
});

test("the report of 100,000 events is under 10 MB, and says what it left out", async () => {
  const model = "duration in Exp(1), out Exp(1) proc P(i) = P(i + 1) out (i mod 3) in (i mod 3) run P(0)";
  const { texts } = await report("run", file("long.sscc", model), "--max-steps", "100000");
  expect(statSync(out("report.html")).size).toBeLessThan(10e6);
  expect(texts(".omissions")[0]).toMatch(/The states after events [\d,]+ to 99,\d+ are left out/);
  expect(texts(".moment")[0]).toMatch(/^Event 100,000 of 100,000/);
});

test("--dot writes a graph that Graphviz reads, with the states that were searched", async () => {
  const { out: printed } = await sscc("search", RACE, "stuck", "--no-reduction", "--json", "--dot", out("race.dot"));
  const graph = (await instance()).renderJSON(readFileSync(out("race.dot"), "utf8")) as {
    objects: object[];
    edges: object[];
  };
  expect([JSON.parse(printed).states, graph.objects.length - 1, graph.edges.length - 1]).toEqual([4, 4, 4]);
});

test("text stays text in a DOT file", async () => {
  await sscc("exact", file("markup.maude", MARKED_UP_MODEL), "steps", "--dot", out("markup.dot"));
  const picture = (await instance()).renderString(readFileSync(out("markup.dot"), "utf8"), { format: "svg_inline" });
  const drawn = [...parseHTML(picture).document.querySelectorAll("text")].map((each) => each.textContent);
  expect(drawn).toEqual(
    expect.arrayContaining([`say(${JSON.stringify(MARKUP)})`, 'say("<i>\\\\N</i>")', "<b>bold</b>"]),
  );
});

test("--csv has a row for each value of a sweep", async () => {
  await sscc("exact", RACE, "time", "--param", "n=1..2", "--csv", out("exact.csv"));
  const rows = (name: string): string[][] =>
    readFileSync(out(name), "utf8")
      .trim()
      .split("\r\n")
      .map((row) => row.split(","));
  // The later of two Exp(n) has mean 3 / 2n.
  expect(rows("exact.csv").map((row) => row.slice(0, 5).join())).toEqual([
    "query,parameterName,parameter,min,max",
    "time,n,1,1.5,1.5",
    "time,n,2,0.75,0.75",
  ]);
  const { out: printed } = await sscc(
    "estimate",
    RACE,
    "0 - time",
    "--samples",
    "9",
    "--json",
    "--csv",
    out("estimate.csv"),
  );
  const { seed, results } = JSON.parse(printed);
  const { mean, low, high, deviation } = results[0];
  expect(rows("estimate.csv").map(String)).toEqual([
    "query,parameterName,parameter,mean,low,high,samples,deviation,alpha,seed,outcome,reason",
    `"0 - time",,,${mean},${low},${high},9,${deviation},0.05,${seed},estimated,`,
  ]);
});

test.each([
  ["-time", `"'-time"`],
  ["=1+1", `"'=1+1"`],
  ["+1", `"'+1"`],
  ["@SUM(A1)", `"'@SUM(A1)"`],
  ["\t=1", `"' =1"`],
  ["a;=1", `"a;'=1"`],
  ["a\n=1", `"a =1"`],
  ['a,"b"', `"a,""b"""`],
])("the query %j is text in a CSV file", (query, cell) => {
  const result: ExactResult = { query, min: -1, max: Infinity, states: 1, outcome: "computed" };
  expect(csvOf({ analysis: "exact", result })!.split("\r\n")[1]).toBe(`${cell},,,-1,Infinity,1,,,computed,`);
});

test("no output replaces an input or another output, and a bad path fails before the analysis", async () => {
  symlinkSync(RACE, out("alias.html"));
  const before = readFileSync(RACE, "utf8");
  for (const [message, ...flags] of [
    ["which is an input", "--report", RACE],
    ["which is an input", "--dot", out("alias.html")],
    ["both name", "--report", out("twice"), "--csv", out("twice")],
    ["no such file or folder", "--report", out("missing/report.html")],
  ]) {
    expect(await sscc("exact", RACE, "time", ...flags)).toEqual({
      code: 2,
      out: "",
      err: expect.stringContaining(message),
    });
  }
  expect([readFileSync(RACE, "utf8"), existsSync(out("twice"))]).toEqual([before, false]);
});
