// The declarations of a file, sorted by kind.
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import type { Expression, Name } from "../../syntax/expression.js";
import { type Parser, wholeOf } from "../../syntax/parser.js";
import { Definitions } from "../shared/definitions.js";
import type { Gaps } from "../shared/gaps.js";
import { endsPhrase, readDeclarations } from "../shared/outline.js";
import { refuseReserved } from "../threads/expressions.js";
import { onlyRun } from "../threads/syntax.js";
import type { Input, Process, Statement } from "./syntax.js";

const LAST_WORDS = ["skip", "stop", "tau", "break", "exit", "?", "!"];

/** For each type, the operator in theories/memory.maude. */
const TYPES = {
  Nat: "naturals",
  Int: "integers",
  Real: "reals",
  String: "strings",
  Bool: "booleans",
  Byte: "bytes",
  Hex: "naturals",
  Ptr: "naturals",
  Time: "times",
  Date: "times",
  DateTime: "times",
  Any: "anything",
} as const;

export type Type = (typeof TYPES)[keyof typeof TYPES];

export function typeNamed({ name, span }: Name): Type {
  if (Object.hasOwn(TYPES, name)) return TYPES[name as keyof typeof TYPES];
  const names = Object.keys(TYPES);
  throw new InputError(
    `there is no type ${name}`,
    span,
    didYouMean(name, names) ?? `The types are ${names.join(", ")}.`,
  );
}

export const RESERVED = ["mem", "port", "now", "none"];

const BUILT_IN_EVENTS = ["AddressError", "AssignmentTypeError", "ValueOutOfRange"];

export interface Variable {
  readonly type: Type;
  readonly typeName: string;
  readonly value?: Expression;
}

export interface Model {
  readonly definitions: Definitions<Process>;
  readonly variables: ReadonlyMap<string, Variable>;
  readonly events: ReadonlySet<string>;
  readonly inputs: readonly Input[];
  readonly run: Process;
  /** The declarations of a calculus that extends this one. */
  readonly added: readonly Statement[];
}

export function readModel(
  source: Source,
  parser: Parser,
  starters: readonly string[],
  params: Readonly<Record<string, number | string | boolean>> | undefined,
  gaps: Gaps,
): Model {
  const definitions = new Definitions<Process>(params, () => parser.keywords, gaps);
  const variables = new Map<string, Variable>();
  const events = new Set(BUILT_IN_EVENTS);
  const inputs: Input[] = [];
  const runs: { process: Process; span: Span }[] = [];
  const added: Statement[] = [];
  let isNamed = false;

  function add(statement: Statement): void {
    for (const name of declaredBy(statement)) {
      refuseReserved(name, RESERVED);
    }
    switch (statement.kind) {
      case "var":
        for (const name of statement.names) {
          const type = typeNamed(statement.type);
          definitions.declare(name, "a variable");
          variables.set(name.name, {
            type,
            typeName: statement.type.name,
            value: statement.value,
          });
        }
        break;
      case "event":
        for (const name of statement.names) {
          definitions.declare(name, "an event");
          events.add(name.name);
        }
        break;
      case "system":
        if (isNamed) throw new InputError("a file has one system", statement.span, "Remove this line.");
        isNamed = true;
        break;
      case "input":
        inputs.push(statement);
        break;
      case "run":
        runs.push(statement);
        break;
      case "added":
        added.push(statement);
        break;
      default:
        definitions.add(statement);
    }
  }

  for (const statement of readDeclarations(
    source,
    { starters, ambiguous: { expect: endsPhrase(parser, LAST_WORDS) } },
    (span) => parser.parse<Statement>(span, "Declaration"),
    gaps,
  )) {
    definitions.check(
      statement,
      () => add(statement),
      () => declaredBy(statement),
    );
  }
  definitions.check(source, () => definitions.close());
  const run = definitions.check(runs, () => onlyRun(source, runs, "skip")) ?? runs.at(0)?.process;
  return { definitions, variables, events, inputs, added, run: run ?? { kind: "skip", span: wholeOf(source) } };
}

const declaredBy = (statement: Statement): readonly Name[] =>
  "names" in statement ? statement.names : "name" in statement ? [statement.name] : [];
