import fc from "fast-check";
import { expect, test } from "vitest";
import { knownShapes } from "../../../src/generated/knownShapes.js";
import { assemble } from "../../../src/maude/syntax/assemble.js";
import { type Shape, matchSkeleton } from "../../../src/maude/syntax/shape.js";

const SENTENCES: [string, string][] = [
  ["Header", "view w { w :: w } from w to w { w , w { w } } + w is"],
  ["Declaration", "sorts w w { w , w { w } } { w } w ."],
  ["Declaration", "subsorts w w < w { w } < w w w ."],
  ["Declaration", "vars w : [ w , w { w } ] ."],
  ["Declaration", "op w : w [ w ] w { w , w } ~> [ w ] [ ctor ] ."],
  ["Declaration", "ops w : w w -> w { w } [ assoc left id: w prec 0 gather ( w w ) frozen format ( w w w ) memo ] ."],
  ["Declaration", 'msg w : -> w [ id: ( w ) w comm metadata " strat ( 0 0 ) ] .'],
  ["Declaration", "class w | w : w { w } , w : [ w ] , w : w ."],
  ["Declaration", "pr w + ( w + w { w } ) * ( sort w { w } to w ) + w { w , w } { w } ."],
  ["Declaration", "inc w { w } * ( op w , w to w , op w : w w { w } -> w to w , op w to w [ prec 0 memo ] ) ."],
  ["Statement", 'crl [ w ] : w [ nonexec metadata " print " w label w ] .'],
  ["ViewDeclaration", "sort w to w { w , w } ."],
  ["ViewDeclaration", "op w : w w -> w { w } to w ."],
];

function byOhm(rule: string, skeleton: string): Shape | undefined {
  const shape = matchSkeleton(rule, skeleton);
  return "expected" in shape ? undefined : shape;
}

function stored(rule: string, skeleton: string): Shape | undefined {
  const text = knownShapes[`${rule} ${skeleton}`] as string | undefined;
  return text === undefined ? assemble(rule, skeleton, stored) : (JSON.parse(text) as Shape);
}

test.each(SENTENCES)("the %s %s is put together from stored shapes, as Ohm reads it", (rule, sentence) => {
  const expected = byOhm(rule, `${sentence} `);
  expect(expected).toBeDefined();
  expect(assemble(rule, `${sentence} `, stored)).toEqual(expected);
});

test("a sentence with a few symbols changed has Ohm's shape, or is left to Ohm", () => {
  const symbol = fc.constantFrom(...new Set(SENTENCES.flatMap(([, sentence]) => sentence.split(" "))));
  const edit = fc.tuple(fc.nat(), fc.nat(1), fc.array(symbol, { maxLength: 1 }));
  let assembled = 0;
  const agrees = ([rule, sentence]: [string, string], edits: [number, number, string[]][]): void => {
    const symbols = sentence.split(" ");
    for (const [at, removed, added] of edits) symbols.splice(1 + (at % (symbols.length - 1)), removed, ...added);
    const skeleton = `${symbols.join(" ")} `;
    const shape = assemble(rule, skeleton, (...piece) => stored(...piece) ?? byOhm(...piece));
    if (shape === undefined) return;
    assembled++;
    expect(shape).toEqual(byOhm(rule, skeleton));
  };
  fc.assert(fc.property(fc.constantFrom(...SENTENCES), fc.array(edit, { minLength: 1, maxLength: 2 }), agrees), {
    seed: 1,
    numRuns: 1000,
  });
  expect(assembled).toBeGreaterThan(50);
});
