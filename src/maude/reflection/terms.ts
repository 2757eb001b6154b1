// Terms as the data of META-TERM, and back.
import { InputError } from "../../diagnostic/errors.js";
import type { Run } from "../../rewrite/run.js";
import { argumentsOf, elementsOf } from "../../term/build.js";
import { integer, isInteger, isQid, qid, qidName, RATIONAL, numeratorOf, denominatorOf } from "../../term/literal.js";
import { application, literal, variable, type Pattern } from "../../term/pattern.js";
import type { Kind, Op, Sort } from "../../term/signature.js";
import { sortOf, type Sorting } from "../../term/sorts.js";
import { TermMap } from "../../term/table.js";
import { isLiteral, isOp, type Node, type Term, argument } from "../../term/term.js";
import { asVariable } from "../../term/variable.js";
import type { FlatModule } from "../module/flat.js";
import { operatorName, quotedName } from "../syntax/names.js";
import { MAX_DEPTH } from "../syntax/term-builder.js";
import { tokenize } from "../syntax/tokens.js";
import { quotedType, readIdentifier, typeNamed } from "./identifiers.js";

/** A term of META-TERM that stands for no term of the module. */
export class InvalidMetaTerm extends Error {}

interface Kinded {
  readonly pattern: Pattern;
  readonly kind: Kind;
}

const MOST_REMEMBERED = 4096;

/** Carries terms between the `module` and the engine that has META-TERM. */
export class MetaTerms {
  private readonly constants = new Map<string, Kinded>();
  /** A model that sorts by TERM-ORDER reflects the same constants and literals at every comparison. */
  private readonly reflected = new TermMap<Term>();

  constructor(
    private readonly meta: Run,
    private readonly module: FlatModule,
    private readonly sorting: Sorting,
  ) {}

  up(term: Term): Term {
    if (typeof term === "object" && term.op.arity > 0) return this.reflect(term);
    let known = this.reflected.get(term);
    if (known === undefined) {
      if (this.reflected.size === MOST_REMEMBERED) this.reflected.clear();
      this.reflected.set(term, (known = this.reflect(term)));
    }
    return known;
  }

  private reflect(term: Term): Term {
    const { signature } = this.module;
    const special = (name: string): string => quotedName(signature.companion(name).name);
    if (isInteger(term) && term > 0) return this.iterated(special("successor"), term, 0);
    if (isInteger(term) && term < 0) return this.applied(special("negate"), [-term]);
    if (typeof term === "object" && term.op === RATIONAL) {
      return this.applied(special("divide"), [numeratorOf(term), denominatorOf(term)]);
    }
    if (isLiteral(term)) {
      const text = isQid(term) ? `'${qidName(term)}` : this.module.print(term).replace(/^\((.*)\)\.\S+$/, "$1");
      return qid(`${text}.${quotedType(sortOf(term, this.sorting))}`);
    }
    const node = term as Node;
    const { op } = node;
    const name = quotedName(asVariable(node)?.name ?? op.name);
    if (op.arity === 0) return qid(`${name}${op.isVariable ? ":" : "."}${quotedType(sortOf(term, this.sorting))}`);
    if (!op.attributes.iter) return this.applied(name, argumentsOf(node));
    let [height, base] = [0, term as Term];
    for (; isOp(base, op); height++) base = argument(base, 0);
    return this.iterated(name, height, base);
  }

  private iterated(name: string, height: number | bigint, base: Term): Term {
    return this.applied(height === 1 ? name : `${name}^${height}`, [base]);
  }

  private applied(name: string, args: readonly Term[]): Term {
    const reflected = args.map((arg) => this.up(arg));
    const { meta } = this;
    const list =
      reflected.length === 1 ? reflected[0] : meta.apply(meta.signature.companion("meta-arguments"), reflected);
    return meta.apply(meta.signature.companion("meta-application"), [qid(name), list]);
  }

  /** Throws `InvalidMetaTerm`. */
  down(term: Term): Kinded {
    if (isQid(term)) {
      const text = qidName(term);
      if (!this.constants.has(text)) this.constants.set(text, this.leaf(text));
      return this.constants.get(text)!;
    }
    const isApplication = typeof term === "object" && term.op.attributes.special === "meta-application";
    if (!isApplication || !isQid(argument(term, 0)))
      throw new InvalidMetaTerm("its argument is not a term of META-TERM");
    const args = elementsOf(this.meta.signature.companion("meta-arguments"), argument(term, 1)).map((arg) =>
      this.down(arg),
    );
    const patterns = args.map(({ pattern }) => pattern);
    const text = qidName(argument(term, 0));
    const op = this.operator(text, args);
    if (op !== undefined) return { pattern: { kind: "application", op, args: patterns }, kind: op.kind };
    const [, base, height] = /^(.+)\^([1-9]\d*)$/.exec(text) ?? [];
    const iterated = base === undefined ? undefined : this.operator(base, args);
    if (!iterated?.attributes.iter) {
      const kinds = args.map(({ kind }) => kind.top.name).join(" ");
      throw new InvalidMetaTerm(`${this.module.name} has no operator ${text} on ${kinds}`);
    }
    let [pattern] = patterns;
    if (iterated.attributes.special === "successor" && pattern.kind === "literal" && pattern.value === 0) {
      pattern = literal(integer(BigInt(height)));
    } else if (Number(height) > MAX_DEPTH) throw new InvalidMetaTerm(`${text} is nested too deeply`);
    else for (let i = 0; i < Number(height); i++) pattern = application(iterated, pattern);
    return { pattern, kind: iterated.kind };
  }

  private operator(text: string, args: readonly Kinded[]): Op | undefined {
    const name = operatorName([text]);
    const takes = (op: Op | undefined): boolean =>
      op !== undefined &&
      (op.attributes.assoc ? args.length >= 2 : args.length === op.arity) &&
      args.every(({ kind }, i) => op.declarations[0].domain[Math.min(i, op.arity - 1)].kind === kind);
    const declared = this.module.signature.opsNamed(name).find(takes);
    return declared ?? args.map(({ kind }) => this.module.polymorph(name, kind)).find(takes);
  }

  private leaf(text: string): Kinded {
    const { signature, name: moduleName } = this.module;
    const parts = readIdentifier(text);
    if (parts === undefined || !("name" in parts))
      throw new InvalidMetaTerm(`'${text} is neither a constant nor a variable`);
    const sort = typeNamed(parts.type, signature);
    if (sort === undefined) throw new InvalidMetaTerm(`${moduleName} has no sort ${parts.type}`);
    const { kind } = sort;
    if (parts.sort === "Variable") return { pattern: variable(parts.name, sort), kind };
    const op = signature.opsNamed(operatorName([parts.name])).find((each) => each.arity === 0 && each.kind === kind);
    const pattern = op === undefined ? this.literal(parts.name, sort) : application(op);
    if (pattern === undefined)
      throw new InvalidMetaTerm(`${moduleName} has no constant ${parts.name} of sort ${sort.name}`);
    return { pattern, kind };
  }

  private literal(text: string, sort: Sort): Pattern | undefined {
    try {
      const tokens = tokenize({ name: "a meta-term", text });
      const pattern = tokens.texts.length === 1 ? this.module.parseTerm(tokens, sort.kind) : undefined;
      return pattern?.kind === "variable" ? undefined : pattern;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}
