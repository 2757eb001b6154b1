import { describe, expect, test } from "vitest";
import { Reader } from "../../../src/maude/syntax/reader.js";
import type { Item, ModuleSyntax } from "../../../src/maude/syntax/tree.js";
import { tokens } from "../module/harness.js";

function read(text: string): Item[] {
  const reader = new Reader({ name: "test.maude", text });
  const items: Item[] = [];
  for (let item = reader.next(); item !== undefined; item = reader.next()) items.push(item);
  return items;
}

const bodies = (text: string): string[] =>
  read(text).map((item) => ("body" in item ? item.body.texts.join(" ") : item.kind));

const statements = (text: string): string[] =>
  (read(`mod M is ${text} endm`)[0] as ModuleSyntax).declarations.map((each) =>
    each.kind === "statement" ? each.body.texts.join(" ") : each.kind,
  );

test.each([
  ["f(a,b)", ["f", "(", "a", ",", "b", ")"]],
  ["_`,_ a`b '`[", ["_`,_", "a`b", "'`["]],
  ['"a (b) \\" c" x', ['"a (b) \\" c"', "x"]],
  ["a --- b\nc *** d", ["a", "c"]],
  ["a ***( b (c\n) d) e", ["a", "e"]],
  ["a --- ( b\n) c", ["a", "c"]],
  ["a ***> ( b\nc", ["a", "c"]],
  ["a---b c", ["a---b", "c"]],
  ["\ufeffa\u00a0b\t→\r\né", ["a", "b", "→", "é"]],
])("%j has the tokens %j", (text, texts) => expect(tokens(text).texts).toEqual(texts));

describe("the dot that ends a sentence", () => {
  test.each([
    ["red a . b .", ["a . b"]],
    ["red f(a).\nred [b].", ["f ( a )", "[ b ]"]],
    ["red a.\nred 1.0.", ["a", "1.0"]],
    ["red (a .\nb) . --- comment", ["( a . b )"]],
    ["red a . red b .", ["a", "b"]],
    ["red blue . red .", ["blue . red"]],
    ["red a .\r\nred b .\rred c .", ["a", "b", "c"]],
  ])("in the commands %j", (text, expected) => expect(bodies(text)).toEqual(expected));

  test.each([
    ["eq a .\nb = c . eq d = e .", ["a . b = c", "d = e"]],
    ["eq a = b. op c : -> S.", ["a = b", "operators"]],
    ["eq f(a . op) = b .", ["f ( a . op ) = b"]],
    ["op _._ : S S -> S . op . : -> S . op _ . _ : S S -> S [assoc].", ["operators", "operators", "operators"]],
    ["eq [l] : a = b [c] [owise] .", ["a = b [ c ]"]],
    ["eq f(mod A is endm) = mod B is endm .", ["f ( mod A is endm ) = mod B is endm"]],
    ["eq a = m[label] .", ["a = m [ label ]"]],
    ["mb [a] : S . mb [l] : a : S .", ["[ a ] : S", "a : S"]],
  ])("in the statements %j", (text, expected) => expect(statements(text)).toEqual(expected));
});

test.each([
  ["rew [3] in M : a .", { kind: "rewrite", bound: 3, module: { text: "M" }, body: { texts: ["a"] } }],
  ["rew [3] .", { kind: "rewrite", bound: undefined, body: { texts: ["[", "3", "]"] } }],
  ["red in + 1 .", { kind: "reduce", module: undefined }],
  ["search [, 7] a =>* b .", { kind: "search", bound: undefined, secondBound: 7 }],
  ["debug frew [1, 2] a .", { kind: "frewrite", bound: 1, secondBound: 2, debug: true }],
  ["cont 4 .", { kind: "continue", bound: 4 }],
  ["set trace condition off .", { kind: "set", option: "trace condition", on: false }],
  ["show path labels 3 .", { kind: "show", words: [{ text: "path" }, { text: "labels" }, { text: "3" }] }],
  ["trace select _`,_ f .", { kind: "list", list: "trace", action: "select", names: ["_,_", "f"] }],
  ["do clear memo M .", { kind: "clear-memo", module: { text: "M" } }],
  ["load ../a b.maude .", { kind: "load", path: "../a b.maude" }],
  ['sload "a (1).maude" --- why', { kind: "sload", path: "a (1).maude" }],
  ["q and then text", { kind: "quit" }],
])("%s is read whole", (text, item) => expect(read(text)[0]).toMatchObject(item));

test.each([
  ["fmod A is sort S .", true],
  ["red 1 +", true],
  ["***( a", true],
  ["red 1 + .", false],
  ["nonsense .", false],
])("a prompt that has %j waits for more: %s", (text, waits) => {
  expect(read(text).some((item) => item.kind === "error" && item.incomplete)).toBe(waits);
});

test("reading goes on after what is refused", () => {
  const text = "(omod A is\nred x . endom)\nobj B is eq s = t . endo\nunify a =? s .\nred b .";
  expect(bodies(text)).toEqual(["error", "error", "error", "b"]);
});
