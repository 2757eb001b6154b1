import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../src/diagnostic/errors.js";
import { parseSentence, type Phrase, type StartRule } from "../../../src/maude/syntax/skeleton.js";
import { tokens } from "../module/harness.js";

const SENTENCES: [StartRule, string][] = [
  ["Header", "view w { w :: w } from w to w { w , w { w } } + w is"],
  ["Declaration", "sorts w w { w , w { w } } { w } w ."],
  ["Declaration", "subsorts w w < w { w } < w w w ."],
  ["Declaration", "vars w : [ w , w { w } ] ."],
  ["Declaration", "op w : w [ w ] w { w , w } ~> [ w ] [ ctor ] ."],
  [
    "Declaration",
    "ops w : w w -> w { w } [ assoc comm ctor left id: w prec 0 gather ( w w ) frozen format ( w w w ) memo ] .",
  ],
  ["Declaration", 'msg w : -> w [ id: ( w ) w comm metadata "" strat ( 0 0 ) ] .'],
  ["Declaration", "class w | w : w { w } , w : [ w ] , w : w ."],
  ["Declaration", "pr w + ( w + w { w } ) * ( sort w { w } to w ) + w { w , w } { w } ."],
  ["Declaration", "inc w { w } * ( op w , w to w , op w : w w { w } -> w to w , op w to w [ prec 0 memo ] ) ."],
  ["Statement", 'crl [ w ] : w [ nonexec metadata "" print "" w label w ] .'],
  ["ViewDeclaration", "sort w to w { w , w } ."],
  ["ViewDeclaration", "op w : w w -> w { w } to w ."],
  ["Declaration", "op w : w w w { w } w -> w [ id: msg memo ctor ] ."],
];

/** A sort is read from its tokens, so its parts do not count. */
const tree = (phrase: Phrase): unknown => [
  phrase.rule,
  phrase.from,
  phrase.to,
  phrase.rule === "Sort" ? [] : phrase.parts().map(tree),
];

function read(rule: StartRule, sentence: string, condenses: boolean): unknown {
  try {
    return tree(parseSentence(rule, tokens(sentence), condenses));
  } catch (error) {
    if (error instanceof InputError) return error.column;
    throw error;
  }
}

test.each(SENTENCES)("the %s %s has the phrases that Ohm finds when it is spelt out", (rule, sentence) => {
  const expected = read(rule, sentence, false);
  expect(expected).toBeInstanceOf(Array);
  expect(read(rule, sentence, true)).toEqual(expected);
});

test("with a few symbols changed, it has the same phrases or fails at the same place", () => {
  const symbol = fc.constantFrom(...new Set(SENTENCES.flatMap(([, sentence]) => sentence.split(" "))));
  const edit = fc.tuple(fc.nat(), fc.nat(1), fc.array(symbol, { maxLength: 1 }));
  let accepted = 0;
  const agrees = ([rule, sentence]: [StartRule, string], edits: [number, number, string[]][]): void => {
    const symbols = sentence.split(" ");
    for (const [at, removed, added] of edits) symbols.splice(1 + (at % (symbols.length - 2)), removed, ...added);
    const expected = read(rule, symbols.join(" "), false);
    if (Array.isArray(expected)) accepted++;
    expect(read(rule, symbols.join(" "), true)).toEqual(expected);
  };
  fc.assert(fc.property(fc.constantFrom(...SENTENCES), fc.array(edit, { minLength: 1, maxLength: 2 }), agrees), {
    seed: 1,
    numRuns: 600,
  });
  expect(accepted).toBeGreaterThan(50);
});
