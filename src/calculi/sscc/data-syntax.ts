// How the trees of the constructs of docs/data.md and docs/knowledge.md are built.
import type { Span } from "../../diagnostic/errors.js";
import { type Expression, type Name, type Quantified, between } from "../../syntax/expression.js";
import { above } from "../../syntax/limits.js";
import { type Actions, chain, nameAt, optional, spanOf, stringAt, tree } from "../../syntax/parser.js";
import { type Modifier, PRECEDENCE, built } from "../../syntax/precedence.js";
import { qid } from "../../term/literal.js";
import {
  type Assignment,
  type Cell,
  type Domain,
  type FileName,
  type Loop,
  type Parameter,
  type Process,
  type Quoted,
  type Statement,
  subprocessesOf,
} from "./tree.js";

export const made = (process: Process): Process => above(subprocessesOf(process), process);

/** A prefix or a move, waiting for the process that it applies to. */
export type Wrapper = (process: Process) => Process;

/** An action, which may go on with a process. */
type Act = (body: Process | undefined) => Process;

const nil = (span: Span): Process => ({ kind: "nil", span });

const fileAt = (span: Span): FileName => ({ path: stringAt(span), span });

export const dataActions: Actions = {
  Cells(_cell, cells): Statement {
    return { kind: "cell", cells: tree<Cell[]>(cells), span: spanOf(this) };
  },
  Cell: (name, _open, domain, _close, _equals, value): Cell => ({
    name: tree<Name>(name),
    domain: optional<Domain>(domain),
    value: tree(value),
  }),
  Message(_message, name, fields): Statement {
    return { kind: "message", name: tree<Name>(name), fields: optional<Name[]>(fields) ?? [], span: spanOf(this) };
  },
  Type(_type, name, _equals, members): Statement {
    return { kind: "type", name: tree<Name>(name), members: tree<Name[]>(members), span: spanOf(this) };
  },
  Import(_import, file): Statement {
    return { kind: "import", file: fileAt(spanOf(file)), span: spanOf(this) };
  },
  Data(_data, table, labels, _equals, file): Statement {
    const [name, columns] = [tree<Name>(table), tree<Name[]>(labels)];
    return { kind: "data", name, columns, file: fileAt(spanOf(file)), span: spanOf(this) };
  },
  NamedGroup(_group, name, _equals, members): Statement {
    return { kind: "group", name: tree<Name>(name), members: tree(members), span: spanOf(this) };
  },
  Sees(_sees, paths): Statement {
    return { kind: "sees", paths: tree<Expression[]>(paths), span: spanOf(this) };
  },
  Modifier_group(word, bound, _in, members, _colon): Modifier {
    const [quantifier, names, group] = [
      word.sourceString as Quantified["quantifier"],
      tree<Name[]>(bound),
      tree(members),
    ];
    const apply: Modifier["apply"] = (body, span) => ({ kind: "quantified", quantifier, names, group, body, span });
    return { precedence: PRECEDENCE.quantifier, span: spanOf(this), apply };
  },
  Input(_input, names, _colon, type, _where, test): Statement {
    return {
      kind: "input",
      names: tree<Name[]>(names),
      type: tree<Name>(type),
      where: optional(test),
      span: spanOf(this),
    };
  },
  Labels: (_open, words, _close) => tree<Name[]>(words),
  word(_letters): Name {
    return nameAt(spanOf(this));
  },
  Parameter: (name, _colon, type): Parameter => ({ ...tree<Name>(name), type: optional<Name>(type) }),
  Argument_value: (value, _next) => tree(value),
  Argument_process: (process): Quoted => ({ kind: "process", process: tree<Process>(process), span: spanOf(process) }),
  Prefix_let(_let, bound, _equals, expression, _arrow): Wrapper {
    const [name, value, span] = [tree<Name>(bound), tree(expression), spanOf(this)];
    return (body) => ({ kind: "let", name, value, body, span });
  },
  Prefix_go(_go, path, _arrow): Wrapper {
    const [target, span] = [tree(path), spanOf(this)];
    return (body) => ({ kind: "go", target, body, span });
  },
  Prefix_local(_local, variables, _colon, type, _dot): Wrapper {
    const [names, sort, span] = [tree<Name[]>(variables), tree<Name>(type), spanOf(this)];
    return (inner) => names.reduceRight((body, name) => made({ kind: "local", name, sort, body, span }), inner);
  },
  Prefix_action: (action, _arrow): Wrapper => tree<Act>(action),
  Basic_action: (action) => made(tree<Act>(action)(undefined)),
  Action_set(_set, list, test): Act {
    const [assignments, where, span] = [tree<Assignment[]>(list), optional(test), spanOf(this)];
    return (body = nil(span)) => ({ kind: "set", assignments, where, body, span });
  },
  Action_post(word, name, list, test): Act {
    const [kind, message, span] = [word.sourceString as "send" | "take", tree<Name>(name), spanOf(this)];
    const [fields, where] = [optional<Expression[]>(list) ?? [], optional(test)];
    return (body = nil(span)) => ({ kind, message, fields, where, body, span });
  },
  Action_record(_record, name, _equals, value): Act {
    const record: Process = { kind: "record", name: tree<Name>(name), value: optional(value), span: spanOf(this) };
    return (body) => (body ? { kind: "parallel", operands: [record, body], span: record.span } : record);
  },
  Assignment: (cell, _becomes, value): Assignment => ({ cell: tree<Assignment["cell"]>(cell), value: tree(value) }),
  Fields: (_open, fields, _close) => tree<Expression[]>(fields),
  Where: (_where, test) => tree(test),
  Race(word, loop, _open, rivals, _commas, _close): Process {
    return made({ kind: "race", loop: optional<Loop>(loop), operands: tree<Process[]>(rivals), span: spanOf(word) });
  },
  Plain: chain,
  Modifier_conditional(_if, condition, _then, value, _else): Modifier {
    const [test, yes] = [tree(condition), tree(value)];
    const apply: Modifier["apply"] = (no, span) => ({ kind: "conditional", test, yes, no, span });
    return { precedence: PRECEDENCE.quantifier, span: spanOf(this), apply };
  },
  Bare: (name): Name => ({ ...tree<Name>(name), bare: true }),
  Field(row, _dot, column): Expression {
    return built({
      kind: "field",
      row: tree<Name>(row),
      column: tree<Name>(column),
      span: between(spanOf(row), spanOf(column)),
    });
  },
  Unknown(_mark, name): Expression {
    return { kind: "unknown", binds: optional<Name>(name), span: spanOf(this) };
  },
  string(_open, _text, _close): Expression {
    return { kind: "literal", value: qid(stringAt(spanOf(this)).normalize("NFC")), span: spanOf(this) };
  },
};
