// The built-in theories, with a few variables, for tests to write terms in.
import { builtins } from "../../src/builtin/index.js";
import { loadTheory } from "../../src/maude/module/load.js";
import { Run } from "../../src/rewrite/run.js";
import { Program } from "../../src/theory/program.js";
import type { Term } from "../../src/term/term.js";

const text = `
load constraint
load duration
load chance
fmod TEST is
  protecting STORE . protecting DURATION . protecting CHANCE .
  ops W X Y Z : -> IntVariable .
  ops R S : -> RealVariable .
  ops A B : -> BoolVariable .
  op Load : Nat -> IntVariable .
  op opaque : -> Constraint .
  op store : Store -> Store .
  eq store(T:Store) = T:Store .

  sorts Ticket Tickets .
  subsort Ticket < Tickets .
  op ticket : Rat Qid -> Ticket [ctor] .
  op noTickets : -> Tickets [ctor] .
  op _;_ : Tickets Tickets -> Tickets [ctor assoc comm id: noTickets] .
  op count : Tickets -> Nat [special (id-hook element-count)] .
  op any : Tickets -> Ticket [special (id-hook any-element)] .
  op draw : Tickets -> Ticket [special (id-hook weighted-element)] .
endfm
`;

export const { theory, parseTerm, print } = loadTheory({ name: "test.maude", text });
export const run = new Run(new Program(theory, builtins));
export const { solver } = run.host;
export const reduce = (term: string): Term => run.evaluate(parseTerm({ name: "term", text: term }));
export const store = (term: string): Term => reduce(`store(${term})`);
