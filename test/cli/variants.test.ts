// The examples, as people's editors and habits leave them.
import { readdirSync, readFileSync } from "node:fs";
import { extname } from "node:path";
import { describe, expect, test } from "vitest";
import { example, scratch, sscc } from "./harness.js";

const { file } = scratch();
const utf16 = (text: string): Buffer => Buffer.from(`\ufeff${text}`, "utf16le");

const SAVED: [string, (text: string, comment: string) => string | Buffer][] = [
  ["Windows line ends and a byte-order mark", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
  ["UTF-16", (text) => utf16(text.replaceAll("\n", "\r\n"))],
  [
    "a Latin-1 comment",
    (text, comment) => Buffer.concat([Buffer.from(`${comment} año\n`, "latin1"), Buffer.from(text)]),
  ],
  ["tabs and no final newline", (text) => text.replaceAll(" ", "\t").trimEnd()],
  ["no-break spaces", (text) => text.replaceAll(" ", "\u00a0")],
];

async function json(...args: string[]): Promise<unknown> {
  const { code, out, err } = await sscc(...args, "--json");
  expect({ code, err }).toEqual({ code: 0, err: "" });
  return JSON.parse(out);
}

const inputsOf = (path: string) => (/overdraft/i.test(path) ? ["--param", "Balance=12", "--param", "Price=5"] : []);
const run = (path: string, ...flags: string[]) =>
  json("run", path, "--seed", "1", "--max-steps", "200", ...inputsOf(path), ...flags);

// What the examples import or read, saved with the same habits.
for (const name of readdirSync(example("")).filter((each) => /^social/.test(each)))
  file(name, utf16(readFileSync(example(name), "utf8").replaceAll("\n", "\r\n")));

const examples = readdirSync(example("")).filter((name) => /\.(sscc|stcc|vpspa|rtpa|stopa)$/.test(name));
/** The first example of each calculus. */
const models = examples.filter(
  (name, index, all) => all.findIndex((other) => extname(other) === extname(name)) === index,
);

describe.each(models)("%s", (name) => {
  let original: unknown;
  test.each(SAVED)("runs alike with %s", async (_, save) => {
    const copy = file(`my módel ${name.toUpperCase()}`, save(readFileSync(example(name), "utf8"), "//"));
    expect(await run(copy)).toEqual((original ??= await run(example(name))));
  });
});

test.each(examples)("%s runs alike with those habits together", async (name) => {
  const text = readFileSync(example(name), "utf8").trimEnd().replaceAll(" ", "\u00a0\t").replaceAll("\n", "\r\n");
  expect(await run(file(`all of ${name.toUpperCase()}`, utf16(text)))).toEqual(await run(example(name)));
});

const COIN = `mod COIN is
  protecting NAT .
  sort State . op at : Nat -> State .
  var N : Nat .
  crl [up] : at(N) => at(N + 1) if N < 3 .
endm
`;

test.each(SAVED)("a Maude model runs alike with %s", async (_, save) => {
  expect(await run(file("a b.MAUDE", save(COIN, "---")), "--init", "at(0)")).toMatchObject({ term: "at(3)", steps: 3 });
});

test.each(SAVED)("a QuaTEx file means the same with %s", async (_, save) => {
  const text = `end() = if { s.rval("final") == 1 } then { s.rval("time") } else # end() fi ;\neval E[ end() ] ;\n`;
  const args = [example("containers.sscc"), "--quatex", file("a b.QUATEX", save(text, "//")), "--samples", "2"];
  expect(await json("estimate", ...args)).toMatchObject({ results: [{ mean: 2.6 }] });
});

test("the paper's symbols and accented names mean what their plain forms do", async () => {
  const model = `var Año, É : Int
    store Año ≥ 2 ∧ Año ≤ 2 ∧ ¬(É =/== 1)
    run ask Año ≠ 3 ∨ É === 0 → tell(É > 0) in niño ∥ 0
    observe sí = knows(/niño, É ≥ 1)`;
  expect(await run(file("symbols.sscc", model))).toMatchObject({ outcome: "final", observed: { sí: true } });
});

const SLIPS = [/0\.5/, /==/, /\b(tell|wait|skip)\b[^(]/, /quot/, /Did you mean Count/];
const IMPERATIVE = ["X := 0,5", "if X = 1 then skip", "Skip", "X := “a”", "Conut := 1"];

test.each(
  Object.entries({
    sscc: ["wait 0,5 -> 0", "tell(X = 1)", "Tell(X > 1)", "tell(X > 1) in “a”", "tell(Conut > 1)"],
    stcc: ["tell(X > 0,5)", "tell(X = 1)", "Tell(X > 1)", "tell(“a”)", "tell(Conut > 1)"],
    vpspa: ["wait 0,5; a!", "if 1 = 1 then a! else b!", "Wait 1; a!", "a!(“a”)", "Conut"],
    rtpa: IMPERATIVE,
    stopa: IMPERATIVE,
  }).flatMap(([language, slips]) => slips.map((slip, index) => [language, `run ${slip}`, SLIPS[index]] as const)),
)("in %s, %s is refused, with its fix", async (language, line, fix) => {
  const head = language === "vpspa" ? "proc Count = a!" : "var X, Count : Int";
  const { code, out, err } = await sscc("run", file(`slip.${language}`, `${head}\n${line}\n`));
  expect({ code, out }).toEqual({ code: 2, out: "" });
  expect(err).toMatch(/^.*slip\.\w+:2:\d+: .*\n {2}2 \| run .*\n {4}\| +\^+\n/);
  expect(err.replace(line, "")).toMatch(fix);
});
