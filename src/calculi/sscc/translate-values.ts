// From expressions without constraint variables to those of rules/sscc.maude. They have been checked.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { plainValue, aggregate } from "../../property/arithmetic.js";
import { checkedBounds, notConstant, numbersIn } from "../../property/constant.js";
import { type Scope, bindingsIn } from "../../property/scope.js";
import type { Expression, Field, Indexed, Name, Quantified, Range } from "../../syntax/expression.js";
import { Budget } from "../../syntax/limits.js";
import { elementsOf, make } from "../../term/build.js";
import { qid } from "../../term/literal.js";
import { type Node, type Term, argument } from "../../term/term.js";
import { ExpressionTerms } from "../shared/expressions.js";
import { bindAs, boundIn } from "./bindings.js";
import { countedBy } from "./kinds.js";
import { noSuchCell } from "./memory.js";
import type { Model } from "./model.js";
import { Sites } from "./sites.js";
import type { DataSymbols, TemplateSymbols } from "./symbols.js";
import { Table, selectorOf } from "./tables.js";
import { type Loop, type Process, isRange } from "./tree.js";

export class ValueTerms extends ExpressionTerms {
  /** What the instance under way may still expand to. Each `if` and `for` spends what it chooses. */
  budget = new Budget();
  readonly sites = new Sites();

  /** Only a model with data has, or needs, the `data` symbols. */
  constructor(
    private readonly model: Model,
    protected override readonly symbols: TemplateSymbols,
    private readonly data: DataSymbols,
  ) {
    super(symbols);
    this.promotion = model.promotion;
  }

  protected other(expression: Expression, scope: Scope): Term {
    const { data, model, values } = this;
    switch (expression.kind) {
      case "name":
        if (model.inputs?.has(expression.name, scope)) return this.input(expression);
        if (model.lexicon.isBuiltIn(expression, scope)) return data[expression.name as "now" | "here"].constant!;
        if (!model.lexicon.isCell(expression, scope)) return this.constant(model.lookup(undefined)(expression));
        return make(data.cellOf, this.cell(expression, scope));
      case "indexed":
        return make(data.cellOf, this.cell(expression, scope));
      case "field":
        return this.field(expression, scope);
      case "path": {
        const { items } = expression;
        const path = (names: Term[]): Term =>
          model.paths.of(names.map((name, i) => model.paths.asItem(values.unwrap(name), items[i].span)));
        return this.ofAll(
          "/",
          items.map((item) => this.expression(item, scope)),
          path,
        );
      }
      case "conditional": {
        const branches = [expression.yes, expression.no].map((branch) => this.expression(branch, scope));
        return make(this.symbols.depending, [this.checked("test", expression.test, scope), ...branches]);
      }
      case "quantified":
        return this.quantified(expression, scope);
      case "call": {
        const { callee, args, span } = expression;
        if (callee.name === "size") return make(data.sizeOf, [qid(countedBy(expression, model).name)]);
        const apply = (numbers: Term[]): Term =>
          values.wrap(
            aggregate(
              callee.name,
              numbers.map((each, i) => values.operand(each, args[i].span)),
              span,
            ),
          );
        return this.ofAll(
          callee.name,
          args.map((arg) => this.expression(arg, scope)),
          apply,
        );
      }
      default:
        throw notConstant(expression.span);
    }
  }

  /** It is no constant, as a test of it must wait for the state that it may split. */
  private input({ name }: Name): Term {
    const value = this.constant(this.values.wrap(this.model.inputs!.values.get(name)!));
    return make(this.symbols.unary, [this.functions.add(name, (same) => same), value]);
  }

  /** An operation on any number of operands. */
  ofAll(name: string, operands: readonly Term[], operation: (values: Term[]) => Term): Term {
    const constants = operands.flatMap((operand) => this.valueOf(operand) ?? []);
    const isConstant = constants.length === operands.length;
    const list = isConstant
      ? this.constant(this.values.list(constants))
      : make(this.symbols.listOf, [this.all(operands)]);
    return this.applied(name, (items) => operation(this.itemsOf(items)), [list]);
  }

  itemsOf(list: Term): Term[] {
    return elementsOf(this.symbols.append, argument(list as Node, 0));
  }

  /** The expression, with a check of its value. */
  passing(name: string, check: (value: Term, span: Span) => Term, expression: Expression, scope: Scope): Term {
    const operand = this.expression(expression, scope);
    return this.applied(name, (value) => check(this.values.unwrap(value), expression.span), [operand]);
  }

  /** The function that reports a space without this cell, and the expression of its key. */
  cell(cell: Name | Indexed, scope: Scope): [missing: Term, key: Term] {
    const { data, model } = this;
    const name = qid(cell.kind === "name" ? cell.name : cell.family.name);
    const missing = this.functions.add("cell", (key, path) => {
      throw noSuchCell(model, data, key, path, cell.span);
    });
    if (cell.kind === "name") return [missing, this.constant(name)];
    const index = this.expression(cell.index, scope);
    return [missing, this.applied("[]", (value) => make(data.member, [name, plainValue(value)]), [index])];
  }

  override bound(depth: number, scope: Scope, span?: Span, field?: (row: Term) => Term): Term {
    const { value } = bindingsIn(scope)[depth];
    if (value !== undefined) return this.constant(this.values.wrap(value));
    this.sites.mention({ depth, span, field });
    return super.bound(depth, scope);
  }

  private field(expression: Field, scope: Scope): Term {
    const [table, place] = this.model.data.columnOf(expression, scope);
    const field = (row: Term): Term => this.values.wrap(table.field(row as number, place));
    const depth = bindingsIn(scope).indexOf(boundIn(scope, expression.row.name)!);
    return this.applied(".", field, [this.bound(depth, scope, expression.span, field)]);
  }

  /** The list of the numbers in a range. Each spends `cost` terms. */
  numbers(range: Range, scope: Scope, cost: number): Term {
    const list = this.functions.add("..", (from, to) => {
      const numbers = numbersIn(checkedBounds(this.values.unwrap(from), this.values.unwrap(to), range));
      this.budget.spend(numbers.length * cost, range.span);
      return this.values.list(numbers);
    });
    return make(this.symbols.binary, [list, this.expression(range.from, scope), this.expression(range.to, scope)]);
  }

  private quantified({ quantifier, names, range, body, span }: Quantified, outer: Scope): Term {
    const { data, values } = this;
    const [list, scope] = [this.numbers(range!, outer, 0), bindAs(outer, names[0].name, { kind: "number" })];
    const not = (test: Term): Term => this.applied("not", values.unary("not", span, body.span), [test]);
    if (quantifier === "some") return make(data.exists, [list, this.checked("test", body, scope)]);
    if (quantifier === "all") return not(make(data.exists, [list, not(this.expression(body, scope))]));
    if (quantifier === "count") {
      const passed = make(data.filtered, [list, this.checked("test", body, scope)]);
      return this.applied("count", values.unary("len", span, span), [passed]);
    }
    const fold = (items: Term): Term =>
      values.wrap(
        aggregate(
          quantifier,
          this.itemsOf(items).map((each) => values.operand(each, body.span)),
          span,
        ),
      );
    return this.applied(quantifier, fold, [make(data.mapped, [list, this.expression(body, scope)])]);
  }

  /** The list that a `for` goes through. `inner` is the scope of its filter. */
  members(loop: Loop, scope: Scope, inner: Scope): Term {
    const all = this.candidates(loop, scope);
    return loop.filter ? make(this.data.filtered, [all, this.checked("test", loop.filter, inner)]) : all;
  }

  private candidates(loop: Loop, scope: Scope): Term {
    const { model, values } = this;
    const { domain } = loop;
    if (isRange(domain)) return this.numbers(domain, scope, 1 / 16);
    if (domain.kind !== "name") return this.list(domain.items, scope);
    const found = model.data.domainNamed(domain);
    if (!(found instanceof Table)) return this.constant(values.list(found.map(qid)));
    const selector = model.indexes && found.rows.length > 0 ? selectorOf(loop) : undefined;
    if (selector === undefined) return this.constant(values.list(found.allRows()));
    const place = found.placeOf(selector.column);
    const rows = (value: Term): Term => values.list(found.rowsWith(place, values.unwrap(value)));
    return this.applied("rows", rows, [this.expression(selector.value, scope)]);
  }

  /**
   * The number of a new site, the expressions of the values that its closure keeps, and what `translate` makes.
   * A name that it does not mention is 0 there, or left out, so that equal processes are equal terms.
   */
  closing(span: Span, process: Process | undefined, scope: Scope, translate: () => Term): Term[] {
    const [site, made, depths] = this.sites.record(span, process, scope, translate);
    const kept: Term[] = [];
    for (let depth = bindingsIn(scope).length - 1; depth >= Math.min(...depths); depth--)
      kept.push(depths.has(depth) ? super.bound(depth, scope) : this.constant(0));
    return [site, this.all(kept), made];
  }

  /** The key of an assignment, which must differ from that of an earlier one. */
  distinct(key: Term, earlier: Term, span: Span): Term {
    const differing = (one: Term, other: Term): Term => {
      if (!this.values.same(one, other)) return one;
      throw new InputError("this set assigns one cell twice", span, "Its assignments happen all at once.");
    };
    return this.applied(":=", differing, [key, earlier]);
  }
}
