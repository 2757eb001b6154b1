// The descent functions that parse and print.
import { bytesOf } from "../../builtin/string.js";
import { elementsOf } from "../../term/build.js";
import { application, type Pattern } from "../../term/pattern.js";
import type { Sort } from "../../term/signature.js";
import { TermMap } from "../../term/table.js";
import type { Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { Module, type Type } from "../module/module.js";
import { BUBBLE } from "../syntax/bubbles.js";
import { declaredSort } from "../syntax/declared-sort.js";
import { gapsOf, tokenGapsOf } from "../syntax/layout.js";
import { operatorName } from "../syntax/names.js";
import { Printer, type PrintOptions } from "../syntax/printer.js";
import { TokenList, tokenOf } from "../syntax/tokens.js";
import type { Tokens } from "../syntax/tree.js";
import { constructorOf } from "./constructors.js";
import { unquoted } from "./identifiers.js";
import { quotedTokens } from "./lexical.js";
import { descent, type MetaBuiltins, type Target } from "./reflection.js";

const identifiersIn = ({ meta }: Target, set: Term): Term[] => elementsOf(meta.collectionIn("fmod", 2), set);

/** By name, the sorts of the variables that are written without them. */
export function downAliases(target: Target, set: Term): Map<string, Sort> {
  const variables = identifiersIn(target, set).map((each) => target.down.variable(each));
  return new Map(variables.map(({ name, sort }) => [name, sort]));
}

const aliasing = (): TermMap<FlatModule> => new TermMap();

/** The module with these variables declared. Its terms come back by the target's `translation`. */
export function withAliases(target: Target, set: Term | undefined): FlatModule {
  const { flat } = target;
  if (set === undefined || identifiersIn(target, set).length === 0) return flat;
  const known = target.resource(aliasing);
  if (!known.has(set)) {
    const { module } = flat;
    const variables = new Map<string, Type>();
    for (const [name, sort] of downAliases(target, set))
      variables.set(name, { sort: (sort.isKind ? sort.kind.sorts[0] : sort).name, isKind: sort.isKind });
    const { name, keyword, span } = module.content;
    known.clear();
    known.set(set, new Module({ name, keyword, imports: [module], variables, span }, module.report, module.poll).flat);
  }
  return known.get(set)!;
}

/** The place of each token is its index in the list. */
export function downTokens({ meta }: Target, list: Term): Tokens {
  const tokens = new TokenList({ name: "a list of tokens", text: "" });
  for (const [i, each] of elementsOf(meta.collectionIn("print", 0), list).entries())
    tokens.push(tokenOf(meta.text(each)).replace(/(?<=[:.])`\[.*`\]$/, unquoted), i, i + 1);
  return tokens;
}

/** The parser gives all the elements of an infix list to one application, and Maude's gives two to each. */
function paired(pattern: Pattern): Pattern {
  if (pattern.kind !== "application" || pattern.op.attributes.special === BUBBLE) return pattern;
  const { op } = pattern;
  const args = pattern.args.map(paired);
  if (args.length === op.arity || !op.name.includes("_")) return { ...pattern, args };
  if (op.attributes.gather?.[0] === "E") return args.reduce((left, right) => application(op, left, right));
  return args.reduceRight((right, left) => application(op, left, right));
}

function parse(target: Target, args: Term[]): Term {
  const { meta, up, down, flat } = target;
  const [list, type] = args.slice(-2);
  const module = withAliases(target, args.length === 4 ? args[1] : undefined);
  const kind = constructorOf(type) === "any-type" ? undefined : module.translation.sort(down.type(type)).kind;
  const readings = module.parser.readings(downTokens(target, list), kind);
  if (typeof readings === "number") return meta.build("no-parse", readings);
  const pairs = readings
    .map((reading) => (module === flat ? reading : flat.translation.pattern(reading)))
    .map((pattern) =>
      meta.build(
        "result",
        up.pattern(paired(pattern), undefined, true),
        up.type(declaredSort(pattern, flat.signature)),
      ),
    );
  return pairs.length === 1 ? pairs[0] : meta.build("ambiguity", ...pairs);
}

export function downPrintOptions({ meta }: Target, set: Term): PrintOptions {
  const names = elementsOf(meta.collection(meta.op("with-flat").kind.top), set).map((each) =>
    constructorOf(each).startsWith("with-") ? constructorOf(each) : meta.reject(each, "a print option"),
  );
  const has = (name: string): boolean => names.includes(`with-${name}`);
  return {
    mixfix: has("mixfix"),
    flat: has("flat"),
    parentheses: has("parentheses"),
    format: has("format"),
    number: has("number"),
    rational: has("rational"),
    constantsWithSorts: has("sorts"),
  };
}

/** Its text has the words of `format` as tokens, such as `\n`. */
export const tokenPrinter = ({ flat }: Target): Printer => new Printer(flat.vocabulary, flat.module.poll, tokenGapsOf);
const stringPrinter = ({ flat }: Target): Printer =>
  new Printer(flat.vocabulary, flat.module.poll, (pieces, format) => gapsOf(pieces, format, true));

/** The shorter forms leave out the concealed operators, then the variables, and then the options. */
function print(target: Target, args: Term[], printer: (target: Target) => Printer): string {
  const { meta, down } = target;
  const [aliases, term, options, concealed] = args.length < 4 ? [undefined, ...args.slice(1)] : args.slice(1);
  const hidden = concealed === undefined ? [] : identifiersIn(target, concealed);
  return target.resource(printer).print(down.pattern(term!), {
    ...(options === undefined ? {} : downPrintOptions(target, options)),
    variables: aliases === undefined ? undefined : downAliases(target, aliases),
    concealed: new Set(hidden.map((each) => operatorName([meta.text(each)]))),
  });
}

export const textBuiltins: MetaBuiltins = {
  parse: descent(parse),
  "print-tokens": descent((target, args) =>
    target.meta.join(target.meta.collectionIn("print", 0), quotedTokens(print(target, args, tokenPrinter))),
  ),
  "print-string": descent((target, args) => bytesOf(print(target, args, stringPrinter))),
};
