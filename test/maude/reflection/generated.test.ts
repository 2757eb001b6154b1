// Generated modules and calls of the meta-level: against Maude, and against the laws that relate up and down.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { shortcutsOf } from "../../../src/diagnostic/shortcuts.js";
import { Session } from "../../../src/maude/command/session.js";
import { hasMaude, maude, results, sscc, withoutStatistics } from "../command/harness.js";

const seed = Number(process.env.SEED ?? 1);
const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);

/** A term over `leaves`, where each `_` of a form stands for an argument. */
function term(leaves: readonly string[], forms: readonly string[], depth: number): fc.Arbitrary<string> {
  const leaf = fc.constantFrom(...leaves);
  if (depth === 0) return leaf;
  const inner = fc
    .tuple(fc.constantFrom(...forms), several(term(leaves, forms, depth - 1), 3))
    .map(([form, args]) => form.split("_").reduce((text, piece, i) => text + args[i - 1] + piece));
  return fc.oneof(leaf, { arbitrary: inner, weight: 4 });
}

const several = <T>(each: fc.Arbitrary<T>, count: number): fc.Arbitrary<T[]> =>
  fc.array(each, { minLength: count, maxLength: count });

const FORMS = ["(_ ; _)", "(_ ; (_ ; _))", "g(_)", "h(_, _)", "up(up(_))"];
const ground = term(["a", "b", "c", "d", "n(2)"], FORMS, 2);
const left = fc.constantFrom(
  "a ; X:S",
  "I:Item ; J:Item",
  "g(X:S)",
  "h(X:S, I:Item)",
  "up(X:S)",
  "X:S ; (b ; I:Item)",
  "b",
);

/** Each rule makes its term smaller or moves down the alphabet, so every search ends. */
const rule = left.chain((side) =>
  fc
    .tuple(fc.constantFrom("p", "q"), fc.constantFrom("c", ...(side.match(/\w:\w+/g) ?? [])), fc.boolean())
    .map(([label, right, isGuarded]) =>
      isGuarded ? `crl [${label}] : ${side} => ${right} if ${right} =/= a .` : `rl [${label}] : ${side} => ${right} .`,
    ),
);

const module = fc.tuple(fc.constantFrom("", "comm", "assoc", "assoc comm"), several(rule, 3)).map(
  ([axioms, rules]) => `mod M is pr NAT . sorts Item S . subsort Item < S .
    ops a b c d : -> Item [ctor] . op n : Nat -> Item . op g : S -> Item . op h : S S -> S [frozen (2)] .
    op up : S -> S [iter] . op _;_ : S S -> S [${axioms} prec 41] .
    eq d = a . ceq g(g(X:S)) = g(X:S) if X:S : Item . mb h(a, a) : Item .
    ${[...new Set(rules)].join("\n")}
  endm
  mod META is pr M . pr META-LEVEL . pr LEXICAL .
    op m : -> Module . eq m = upModule('M, false) .
    ops applied xapplied : Term Qid Nat -> QidSet . ops matched xmatched found : Term Term Nat -> QidSet .
    vars T P : Term . var L : Qid . var K : Nat .
    op key : Term -> Qid . eq key(T) = qid(text(T)) .
    op text : TermList -> String .
    eq text(L) = string(L) . eq text(L[Ts:NeTermList]) = string(L) + "<" + text(Ts:NeTermList) + ">" .
    eq text((T, Ts:NeTermList)) = text(T) + "/" + text(Ts:NeTermList) .
    ${[
      ["applied(T, L, _)", "metaApply(m, T, L, none, K)", "ResultTriple"],
      ["xapplied(T, L, _)", "metaXapply(m, T, L, none, 0, unbounded, K)", "Result4Tuple"],
      ["matched(P, T, _)", "metaMatch(m, P, T, nil, K)", "Substitution"],
      ["xmatched(P, T, _)", "metaXmatch(m, P, T, nil, 0, 2, K)", "MatchPair"],
      ["found(P, T, _)", "metaSearch(m, T, P, nil, '+, 2, K)", "ResultTriple"],
    ]
      .map(([all, call, sort]) => {
        const [here, next] = [all.replace("_", "K"), all.replace("_", "s K")];
        return `eq ${here} = if ${call} :: ${sort} then key(upTerm(${call})) ; ${next} else none fi .`;
      })
      .join("\n")}
  endm`,
);

/** The meta-term of a term as it was written. */
const quoted = (text: string): string => `getTerm(metaParse(m, tokenize(${JSON.stringify(text)}), anyType))`;

const calls = fc.tuple(ground, left, fc.constantFrom("'p", "'q")).map(([subject, pattern, label]) => {
  const [t, p] = [quoted(subject), quoted(pattern)];
  return [
    ...[
      t,
      `metaReduce(m, ${t})`,
      `metaNormalize(m, ${t})`,
      `leastSort(m, ${t})`,
      `metaPrettyPrint(m, upTerm(${subject}))`,
    ],
    ...[`applied(${t}, ${label}, 0)`, `xapplied(${t}, ${label}, 0)`, `found(${p}, ${t}, 0)`],
    ...[`matched(${p}, ${t}, 0)`, `xmatched(${p}, ${t}, 0)`, `metaXapply(m, ${t}, ${label}, none, 0, 3, 0)`],
  ];
});

const answers = (out: string): string[] =>
  withoutStatistics(out)
    .split(/^result /m)
    .slice(1)
    .map((each) => each.replace(/\s+/g, ""));

test.skipIf(!hasMaude)("Maude and sscc give the same modules, results and sets of solutions", async () => {
  const files = fc.sample(fc.tuple(module, several(calls, 4)), { seed, numRuns: 8 * ROUNDS }).map(([text, lists]) => {
    const commands = ["m", ...lists.flat()].map((call) => `red ${call} .`);
    return { commands, text: `${text}\n${commands.join("\n")}\n` };
  });
  const all = `set show command off .\n${files.map(({ text }) => text).join("")}`;
  const [theirs, { out, errors }] = [answers(maude(all)), await sscc(all)];
  expect(errors).toEqual([]);
  const ours = answers(out);
  const asked = files.flatMap(({ commands, text }) =>
    commands.map((command) => `${text.split("mod META")[0]}${command}`),
  );
  expect(ours).toHaveLength(asked.length);
  for (const [i, question] of asked.entries()) expect(ours[i], question).toBe(theirs[i]);
  expect(theirs.filter((each) => each.includes(";'")).length).toBeGreaterThan(20);
});

test("what is remembered of terms and signatures changes no answer", async () => {
  const laws = [
    "(none).EquationSet",
    "eq '_;_['X:S, 'X:S] = 'X:S [none] .",
    "eq 'c.Item = 'b.Item [none] .",
    "eq 'b.Item = 'a.Item [none] .",
  ];
  const variant = (law: string): string =>
    `(mod 'V is getImports(m) sorts getSorts(m) . getSubsorts(m) getOps(m) getMbs(m) getEqs(m) ${law} getRls(m) endm)`;
  const step = (inner: string): string => `getTerm(metaRewrite(m, ${inner}, 1))`;
  const cases = fc.tuple(module, several(ground, 4), fc.shuffledSubarray([...laws, ...laws], { minLength: 6 }));
  const text = fc.sample(cases, { seed, numRuns: 4 * ROUNDS }).map(([modules, parts, changes]) => {
    const bag = `upTerm(${[...parts, ...parts].map((each) => `g(${each})`).reduce((all, each) => `(${all} ; ${each})`)})`;
    const commands = changes.map((law) => `red metaReduce(${variant(law)}, ${step(step(bag))}) .`);
    return `${modules}\n${commands.join("\n")}\nred metaReduce(m, 'g[${step(bag)}]) .\n`.replace(
      / \[(|comm|assoc) prec/,
      " [assoc comm prec",
    );
  });
  const outputs = ["", "no-reflections"].map(async (switches) => {
    let out = "";
    const fail = (error: unknown): never => {
      throw error;
    };
    const console = { width: undefined, write: (piece: string) => void (out += piece), report: fail, advise: fail };
    await new Session(console, { shortcuts: shortcutsOf(switches) }).run({ name: "main", text: text.join("") });
    return results(out);
  });
  const [quick, plain] = await Promise.all(outputs);
  expect(quick).toEqual(plain);
  expect(new Set(plain).size).toBeGreaterThan(8 * ROUNDS);
});

describe("up and down are inverse", () => {
  test("on terms with every kind of literal", async () => {
    const leaves = ["0", "7", "-3", "2/5", "-9007199254740993", "a", "X:Rat", "K:[Rat]", "far away", "size(blank)"];
    leaves.push('of("")', 'of("a \\"b\\" (c), \\n\\377")', "of(-1.5e300)", "of(Infinity)", "of('x.y)", "of(''`(:z)");
    const forms = [
      "< _, _ >",
      "(_ {+} _)",
      "up(up(_))",
      "size((_) || (_) || (_))",
      "of(_ == _)",
      "of((_) :: Nat)",
      "if B:Bool then _ else _ fi",
    ];
    const terms = fc.sample(term(leaves, forms, 3), { seed, numRuns: 60 * ROUNDS });
    const { out, errors, warnings } = await sscc(`fmod M is pr CONVERSION . pr META-LEVEL .
      sort Row . subsort Rat < Row . op blank : -> Row . op size : Row -> Rat .
      op _||_ : Row Row -> Row [assoc id: blank] .
      ops a (far away) lost : -> Rat . op <_,_> : Rat Rat -> Rat . op _{+}_ : Rat Rat -> Rat [assoc comm] .
      op up : Rat -> Rat [iter] . op of : String -> Rat . op of : Float -> Rat . op of : Qid -> Rat . op of : Bool -> Rat .
      endfm
      ${terms.map((each) => `red downTerm(upTerm(${each}), lost) == (${each}) .`).join("\n")}`);
    expect([...errors, ...warnings]).toEqual([]);
    expect(results(out)).toEqual(terms.map(() => "Bool: true"));
  });

  test("on modules, flat or not, which then compute as they did", async () => {
    for (const [text, subjects] of fc.sample(fc.tuple(module, several(ground, 5)), { seed, numRuns: 4 * ROUNDS })) {
      const commands = subjects.flatMap((subject) => [
        `search ${subject} =>* X:S .`,
        ...["upModule('M, false)", "upModule('M, true)", "['M]"].map(
          (each) => `red count(${each}, getTerm(metaParse(${each}, tokenize("${subject}"), anyType)), 0) .`,
        ),
      ]);
      const { out, errors, warnings } = await sscc(`${text.split("mod META")[0]}
        mod COUNT is pr M . pr META-LEVEL . pr LEXICAL .
          op count : Module Term Nat -> Nat . var Q : Module . var T : Term . var K : Nat .
          eq count(Q, T, K) = if metaSearch(Q, T, 'X:S, nil, '*, unbounded, K) :: ResultTriple then count(Q, T, s K) else K fi .
        endm\n${commands.join("\n")}`);
      expect([...errors, ...warnings], text).toEqual([]);
      const states = [...out.matchAll(/No more solutions.\nstates: (\d+)/g)].map(([, count]) => `NzNat: ${count}`);
      expect(results(out), text).toEqual(states.flatMap((each) => [each, each, each]));
    }
  });
});
