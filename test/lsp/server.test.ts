// The language server, through its protocol. In a text, ‸ marks the place that is asked about.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { CompletionItem, DocumentSymbol, Hover, Location, WorkspaceEdit } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { modelsUnder } from "../../src/cli/folders.js";
import { built, example, scratch } from "../cli/harness.js";
import { Editor } from "./client.js";

const { folder, file } = scratch();
let editor: Editor;

beforeAll(() => (editor = new Editor(built("sscc.cjs"), folder)).initialize());
afterAll(async () => expect(await editor.quit()).toBe(0));

async function ask<Result>(method: string, name: string, marked: string, more?: object): Promise<Result> {
  await editor.write(name, marked.replace("‸", ""));
  return editor.ask<Result>(method, name, marked.indexOf("‸"), more);
}

const textOf = (uri: string): string =>
  [...editor.documents.values()].find((each) => each.uri === uri)?.getText() ??
  readFileSync(fileURLToPath(uri), "utf8");

/** The new text of each file that changes. */
async function renamed(name: string, marked: string, newName = "Z9"): Promise<string[]> {
  const { changes = {} } = await ask<WorkspaceEdit>("rename", name, marked, { newName });
  return Object.keys(changes)
    .sort()
    .map((uri) => TextDocument.applyEdits(TextDocument.create(uri, "", 0, textOf(uri)), changes[uri]));
}

const place = ({ uri, range: { start } }: Location): string =>
  `${uri.replace(/.*\//, "")}:${start.line + 1}:${start.character + 1}`;

describe("problems", () => {
  test("all of a file's are published as it is typed, and go when they are mended", async () => {
    await editor.write("a.sscc", "var Load : Int\r\n// 😀\r\nrun tell(Laod > 1) || Q");
    const problems = await editor.problems("a.sscc");
    expect(
      problems.map(({ range: { start, end }, message }) => [start.line, start.character, end.character, message]),
    ).toEqual([
      [2, 9, 13, "Laod is not declared\nDid you mean Load?"],
      [2, 22, 23, expect.stringContaining("no process Q")],
    ]);
    await editor.edit("a.sscc", 0, 0, "proc Q = 0\n");
    expect(await editor.problems("a.sscc")).toMatchObject([{ range: { start: { line: 3, character: 9 } } }]);
    await editor.close("a.sscc");
    await editor.problems("a.sscc", ({ length }) => length === 0);
  });

  test("no example has any", async () => {
    for (const { path } of modelsUnder([example("")]).filter(({ path }) => !path.includes("depth-1"))) {
      const name = `file://${path}`;
      await editor.write(name, readFileSync(path, "utf8"));
      expect(await editor.problems(name), path).toEqual([]);
      await editor.close(name);
    }
  });

  test("a Maude command is parsed, and never run", async () => {
    const text = "mod M is sort S . op a : -> S . rl a => a . endm\nrewrite a .\nrewrite b .";
    await editor.write("untitled:Untitled-1", text, "maude");
    expect(await editor.problems("untitled:Untitled-1")).toMatchObject([{ range: { start: { line: 2 } } }]);
  });

  test("those of a loaded file show there and at the load, and follow its unsaved text", async () => {
    file("broken.maude", "fmod PART is\n sort S .\n op a : -> T .\nendfm");
    await editor.write("loads.maude", "load broken\nfmod M is pr PART . endfm");
    expect((await editor.problems("loads.maude"))[0]).toMatchObject({
      range: { start: { line: 0, character: 5 } },
      message: expect.stringContaining("broken.maude:3"),
    });
    expect(await editor.problems("broken.maude")).toMatchObject([{ range: { start: { line: 2 } } }]);
    await editor.write("broken.maude", "fmod PART is sort S . endfm");
    await editor.problems("loads.maude", ({ length }) => length === 0);
  });
});

describe("names", () => {
  const MAUDE = "fmod A is sort S . op f : S -> S . var X : S . eq f(f(X)) = X . endfm\n";

  // Each Z9 is an occurrence of the name in the second column. Any other word that is spelt so is something else.
  test.each([
    ["sscc", "n", "param Z9 = 2\nproc P(n) = wait n -> 0\nrun P(Z9) || for n in 1..Z9 { P(n) } // n"],
    ["sscc", "n", "param n = 2\nproc P(Z9) = wait Z9 -> P(Z9 + 1)\nrun P(n)"],
    ["sscc", "i", "for Z9 in 1..2 { space Z9 { run wait Z9 -> 0 } }\nfor i in 3..4 { space i { } }"],
    ["sscc", "X", "run (mu Z9 . wait 1 -> if true then Z9 else Z9) || mu X . wait 1 -> X"],
    ["sscc", "s", "var A : Bool\nobserve o = (some Z9: knows(Z9, A)) and all s: knows(s, A)"],
    ["sscc", "bob", "var A : Bool\nspace Z9 { }\nrun tell(A) in Z9\nexpect found knows(/Z9, A)"],
    [
      "sscc",
      "n",
      "space a { cell Z9 = 0 }\nspace b { cell Z9 = 1\n run set Z9 := Z9 + 1 || let n = Z9 -> wait n -> 0 }",
    ],
    ["sscc", "id", "message Job(id)\nrun take Job(?Z9) where Z9 > 0 -> send Job(Z9) || take Job(?id) -> wait id -> 0"],
    ["sscc", "Job", "message Z9(id)\nrun send Z9(1) || take Z9(?)\nobserve o = size(Z9)"],
    ["sscc", "red", "type Colour = Z9 | green\nvar C : Colour\nrun tell(C == Z9)"],
    ["sscc", "Colour", "type Z9 = red | green\nvar C : Z9\nrun for c in Z9 { tell(C == c) }"],
    ["sscc", "X", "var X : Int\nrun tell(X > 0) || local Z9 : Int . tell(Z9 > 1)"],
    ["sscc", "Q", "proc Q = 0\nproc Twice(Z9 : Process) = Z9 || Z9\nrun Twice(Q)"],
    ["sscc", "j", "run race for Z9 in 1..3 where Z9 != 2 { wait Z9 -> 0 } || for j in 1..2 { wait j -> 0 }"],
    ["sscc", "size", "message M\nparam Z9 = 1\nobserve o = size(M) + Z9"],
    [
      "maude",
      "go",
      "mod M is sort S . ops a b : -> S . rl [Z9] : a => b . endm\nsmod T is pr M . strat s @ S . sd s := Z9 ; idle . endsm\nsrewrite a using Z9 .",
    ],
    [
      "maude",
      "s",
      "smod T is sort S . op a : -> S . strat Z9 @ S . sd Z9 := idle | fail ; Z9 . endsm\nsrewrite a using Z9 .",
    ],
    ["sscc", "G", "space a { }\nspace b { sees /a }\ngroup Z9 = children(/)\nobserve o = count s in Z9: empty(s)"],
    ["sscc", "s", "group G = children(/)\nobserve o = (some Z9 in G: empty(Z9)) and all s: empty(s)"],
    ["stcc", "X", "var X : Int\nrun tell(X > 1) || local Z9 : Int in tell(Z9 > 2)"],
    ["vpspa", "a", "proc P(a) = Z9!(a)\nrun (P(1) || Z9?(x)) / {Z9}\nobserve n = count(Z9)"],
    ["vpspa", "x", "run a?(Z9); b!(Z9) || a?(x); b!(x)"],
    ["rtpa", "go", "event Z9\ninput 1: Z9\nrun on { Z9 -> raise Z9 }"],
    ["rtpa", "i", "var x : Nat\nrun for Z9 in 1..2 do x := x + Z9; for i in 1..2 do x := i"],
    ["stopa", "P", "proc Z9 = wait 1; Z9\nrun Z9 / {a}"],
    ["maude", "f", `${MAUDE}fmod B is sort T . op Z9 : T -> T . op t : -> T . endfm\nreduce Z9(t) .`],
    ["maude", "X", `${MAUDE}fmod B is pr A . var Z9 : S . eq f(Z9) = Z9 . endfm`],
    ["maude", "S", "fmod A is sort Z9 . op S : Z9 -> Z9 . eq S(Y:Z9) = Y:Z9 . endfm"],
    ["maude", "plus", "fmod A is sort S . op _Z9_ : S S -> S . op a : -> S . eq a Z9 a = _Z9_(a, a) . endfm"],
    ["maude", "A", "fmod Z9 is sort A . op a : -> A . endfm\nfmod B is pr Z9 . endfm\nreduce in Z9 : a ."],
  ])("in %s, renaming %s changes just its own occurrences: %j", async (language, old, after) => {
    const text = after.replace("Z9", `‸${old}`).replaceAll("Z9", old);
    expect(await renamed(`r.${language}`, text)).toEqual([after]);
    expect(await editor.problems(`r.${language}`)).toEqual([]);
  });

  test.each([
    ["sscc", "param ‸a = 1\nproc P(b) = wait a + b -> 0", "b", /already means/],
    ["sscc", "param ‸a = 1\nparam b = 2", "b", /already declared/],
    ["sscc", "param ‸a = 1", "tell", /keyword/],
    ["sscc", "param ‸a = 1", "a b", /a name is/],
    ["sscc", "observe o = ‸knows(/, true)", "k", /built in/],
    ["vpspa", "run ‸a! || b?", "b", /already means/],
    ["maude", "fmod A is pr NAT . op f : -> ‸Nat . endfm", "N", /built in/],
  ])("in %s, %j is not renamed to %s", (language, text, name, message) =>
    expect(renamed(`r.${language}`, text, name)).rejects.toThrow(message),
  );

  test("definition, references and rename reach the files that load one, and those that it loads", async () => {
    file("base.maude", MAUDE);
    file("user.maude", "load base\nreduce f(X) .");
    const text = "load base\nfmod B is pr A . op b : -> S . eq ‸f(b) = b . endfm";
    expect((await ask<Location[]>("definition", "b.maude", text)).map(place)).toEqual(["base.maude:1:23"]);
    // The folder is listed again after two seconds at most.
    const references = async (): Promise<string[]> =>
      (await ask<Location[]>("references", "b.maude", text, { context: { includeDeclaration: false } }))
        .map(place)
        .sort();
    await expect
      .poll(references, { timeout: 10_000 })
      .toEqual(["b.maude:2:35", "base.maude:1:51", "base.maude:1:53", "user.maude:2:8"]);
    expect((await renamed("b.maude", text))[2]).toBe("load base\nreduce Z9(X) .");
    expect((await ask<Location[]>("definition", "b.maude", "load ba‸se")).map(place)).toEqual(["base.maude:1:1"]);
  });

  test("a file that uses its importer's names is read as a part of it, with its tables", async () => {
    file("links.csv", "from,to\n1,ann\n");
    file(
      "main.sscc",
      'param pace = 1\nimport "part.sscc"\ndata Links(from, to) = "links.csv"\nspace ann { }\nrun for l in Links { Step in l.to }',
    );
    const part = "proc Step = wait ‸pace -> 0";
    await expect
      .poll(async () => (await ask<Location[]>("definition", "part.sscc", part)).map(place), { timeout: 10_000 })
      .toEqual(["main.sscc:1:7"]);
    expect(await editor.problems("part.sscc")).toEqual([]);
    expect((await renamed("part.sscc", "proc ‸Step = wait pace -> 0"))[0]).toContain("{ Z9 in l.to }");
    await expect(renamed("part.sscc", "proc Step = 0 in ‸ann")).rejects.toThrow("also text in links.csv");
  });

  test("imported names are offered, and their errors found, while the importer does not parse", async () => {
    file("inner.sscc", "proc Inner = 0\nproc Broken = ||");
    file("outer.sscc", 'import "inner.sscc"\nproc Outer = 0');
    const items = await ask<CompletionItem[]>("completion", "typing.sscc", 'import "outer.sscc"\nrun (In‸');
    expect(items.map(({ label }) => label)).toEqual(expect.arrayContaining(["Inner", "Outer"]));
    const problems = await editor.problems("typing.sscc");
    expect(problems.map(({ message }) => message)).toEqual([
      expect.stringContaining("never closed"),
      expect.stringContaining("inner.sscc:2"),
    ]);
  });

  test("a built-in sort is defined in the package's prelude", async () => {
    const [{ uri, range }] = await ask<Location[]>(
      "definition",
      "n.maude",
      "fmod A is pr INT . op f : -> Nz‸Nat . endfm",
    );
    expect(TextDocument.create(uri, "", 0, textOf(uri)).getText(range)).toBe("NzNat");
  });

  test("hover shows the declaration and its comment, as text", async () => {
    const { contents } = await ask<Hover>("hover", "h.sscc", "// A *share*.\nparam loss = 0.2\nrun wait lo‸ss -> 0");
    expect(contents).toEqual({
      kind: "markdown",
      value: "```sscc\nparam loss = 0.2\n```\n\nparameter loss\n\nA \\*share\\*.",
    });
  });

  test.each([
    [
      "sscc",
      "param rate = 1\nproc Q(other) = 0\nproc P(size) = wait Exp(s‸",
      ["rate", "size", "Q", "Exp", "watch", "knows"],
      ["other", "s"],
    ],
    ["sscc", "for i in 1..2 {\n run wait i‸ -> 0 }\nfor j in 1..2 { }", ["i", "expect"], ["j"]],
    ["sscc", "param a = 1 // a‸", [], ["a"]],
    ["vpspa", "proc P = send!(1)\nrun se‸", ["send", "tau"], ["watch"]],
    ["maude", `${MAUDE}fmod B is pr NAT . var N : Nat . eq g‸\nendfm`, ["gcd", "N", "NzNat", "A"], ["f", "X"]],
  ])("completion in %s: %j", async (language, text, present, absent) => {
    const labels = (await ask<CompletionItem[]>("completion", `c.${language}`, text)).map(({ label }) => label);
    expect([present.filter((each) => !labels.includes(each)), absent.filter((each) => labels.includes(each))]).toEqual([
      [],
      [],
    ]);
  });

  test.each([
    ["sscc", "var A, B : Bool\nspace a { space b { run 0 } }\nproc P = tell(\nproc Q = 0", "A B a(b(run 0)) P Q"],
    ["maude", "mod M is sort S . op _+_ : S S -> S . rl [swap] : X:S + Y:S => Y:S + X:S . endm", "M(S _+_ swap)"],
  ])("the outline in %s", async (language, text, expected) => {
    const shown = (symbols: DocumentSymbol[]): string =>
      symbols.map(({ name, children = [] }) => (children.length > 0 ? `${name}(${shown(children)})` : name)).join(" ");
    expect(shown(await ask<DocumentSymbol[]>("documentSymbol", `o.${language}`, `‸${text}`))).toBe(expected);
  });
});
