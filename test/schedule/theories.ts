// Generated theories of instant rules on messages and objects.
import fc from "fast-check";

/** A rule makes only messages later in this list than the first that it takes, so every theory terminates. */
const MESSAGES = ["a", "p(#)", "b", "q(#)", "c", "r(#)", "d"];
export const DECLARATIONS = [
  ...["a", "b", "c", "d", "key"].map((name) => `op ${name} : -> Msg [ctor] .`),
  ...["p", "q", "r", "total"].map((name) => `op ${name} : Nat -> Msg [ctor] .`),
  "op at : Nat Nat -> Msg [ctor] . op o : Nat -> Oid [ctor] . op Cell : -> Cid [ctor] .",
  "op x :_ : Nat -> Attribute [ctor gather (&)] . op y :_ : Nat -> Attribute [ctor gather (&)] .",
  "op both : Nat -> Configuration . eq both(N:Nat) = r(N:Nat) d .",
];
/** What a rule needs besides its messages, what it puts back, and a condition that it may have. */
const PARTNERS = [
  ...Array(6).fill(["", "", "N > 0"]),
  ["key", "key", "N == 0"],
  ["key", "", "N == 0"],
  ["total(K)", "total(K + N)", "K < 2"],
  ["total(K)", "total(s K)", "N > 0"],
  ["total(K)", "total(2 * K + 1)", "K < 2"],
  ["total(K)", "total(max(K, N))", "N > 0"],
  ["total(K)", "total(K)", "K < 2"],
  ["at(N, K)", "at(N, 2 * K + 1)", "K < 2"],
  ["at(N, K)", "at(N, K + 1)", "N > 0"],
  ["< o(N) : Cell | x : K, A >", "< o(N) : Cell | x : (K + 1), A >", "K == 0"],
  ["< o(N) : Cell | y : K, A >", "< o(N) : Cell | y : (K + 2), A >", "N > 0"],
  ["< o(N) : Cell | x : K, A >", "< o(N) : Cell | x : K, A >", "K == 0"],
  ["< o(N) : Cell | x : K, A >", "< o(N) : Cell | x : K, A >", "not K == 0"],
];
const CELLS = "key total(0) at(0, 0) at(1, 0) < o(0) : Cell | x : 0, y : 0 > < o(1) : Cell | x : 0, y : 0 >";

const rank = fc.nat(MESSAGES.length - 1);
const rule = fc
  .record({
    taken: fc.array(fc.nat(MESSAGES.length - 2), { minLength: 1, maxLength: 2 }),
    made: fc.array(fc.tuple(rank, fc.constantFrom("N", "N", "1"), fc.nat(7)), { maxLength: 2 }),
    partner: fc.constantFrom(...PARTNERS),
    tests: fc.nat(2),
    second: fc.constantFrom("N", "M"),
  })
  .map(({ taken, made, partner: [before, after, condition], tests, second }) => {
    const left = [...taken.map((each, i) => MESSAGES[each].replace("#", i === 0 ? "N" : second)), before].join(" ");
    const products = made
      .filter(([each]) => each > Math.min(...taken))
      .map(([each, value, form]) => {
        const message = MESSAGES[each].replace("#", value);
        return form === 0
          ? `if N > 0 then ${message} else none fi`
          : form === 1 && each > 5 && taken[0] < 5
            ? "both(N)"
            : message;
      });
    const rest = `${[after, ...products].join(" ").trim() || "none"} ${tests === 0 ? `if ${condition}` : ""}`;
    return `${tests === 0 ? "crl" : "rl"} ${left} => ${/\bN\b/.test(left) ? rest : rest.replace(/\bN\b/g, "1")} .`;
  });
export const message = fc.tuple(fc.nat(4), fc.nat(1)).map(([each, value]) => MESSAGES[each].replace("#", `${value}`));
export const theory = fc.record({
  rules: fc.array(rule, { minLength: 2, maxLength: 5 }),
  equation: fc.constantFrom("", "", "", "eq b c = d .", "eq q(1) key = d .", "eq total(2) c = total(0) d ."),
  first: fc.array(message, { minLength: 2, maxLength: 5 }).map((each) => `${each.join(" ")} ${CELLS}`),
  spare: fc.constantFrom("", "", "", "key key", "total(0)", "at(0, 1)"),
  later: fc.array(message, { maxLength: 2 }).map((each) => each.map((m, i) => `after(${i + 1}, ${m})`).join(" ")),
});

export const VARIABLES = "vars N M K : Nat . var A : AttributeSet .";
export const moduleOf = ({ rules, equation }, base = "SCHEDULER") =>
  `mod T is inc ${base} . pr NAT . ${DECLARATIONS.join("\n")} ${VARIABLES} ${equation} ${rules.join("\n")} endm`;
