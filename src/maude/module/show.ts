// The `show` commands that print a flattened module, or a part of one.
import type { Op, Sort } from "../../term/signature.js";
import { isSubsort } from "../../term/signature.js";
import { quotedName } from "../syntax/names.js";
import { printAttributes, printModule, printView } from "../syntax/unparse.js";
import { ANY, type Polymorph } from "../syntax/vocabulary.js";
import type { Database } from "./database.js";
import type { FlatModule } from "./flat.js";
import { printDeclaration, printDefinition } from "./strategies.js";

export type ModulePart =
  "module" | "all" | "sorts" | "ops" | "vars" | "mbs" | "eqs" | "rls" | "strats" | "sds" | "kinds";

export function showModule(database: Database, name: string, part: ModulePart): string {
  const flat = database.flat(name);
  if (part === "module") return printModule(database.syntaxOf(name)!);
  return (part === "all" ? whole(flat) : linesOf(flat, part)).join("\n");
}

/** The view must exist. */
export const showView = (database: Database, name: string): string => printView(database.viewSyntaxOf(name)!);

const userSorts = ({ signature }: FlatModule): Sort[] => signature.sorts.slice(1).filter((sort) => !sort.isKind);
const names = (sorts: readonly Sort[]): string => sorts.map((sort) => sort.name).join(" ");

function whole(flat: FlatModule): string[] {
  const { keyword } = flat.module.content;
  const sorts = userSorts(flat);
  const body = [
    ...(sorts.length > 0 ? [`sort${sorts.length > 1 ? "s" : ""} ${names(sorts)} .`] : []),
    ...sorts.flatMap((upper) => {
      const lower = sorts.filter((sort) => sort.parents.includes(upper));
      return lower.length > 0 ? [`subsort${lower.length > 1 ? "s" : ""} ${names(lower)} < ${upper.name} .`] : [];
    }),
    ...(["ops", "vars", "mbs", "eqs", "rls", "strats", "sds"] as const).flatMap((part) => linesOf(flat, part)),
  ];
  const parameters = flat.module.parameters.map(({ name, theory }) => `${name} :: ${theory.name}`).join(", ");
  return [
    `${keyword} ${flat.name}${parameters && `{${parameters}}`} is`,
    ...body.map((line) => `  ${line}`),
    `end${keyword.replace("mod", "m")}`,
  ];
}

function linesOf(flat: FlatModule, part: Exclude<ModulePart, "module" | "all">): string[] {
  const { signature } = flat.theory;
  const { polymorphs, derived, allNamedLiterals } = flat.vocabulary;
  switch (part) {
    case "sorts":
      return userSorts(flat).map(sortLine);
    case "kinds":
      return signature.kinds.flatMap(({ top, sorts }, i) => [
        ...(i > 0 ? [""] : []),
        `${top.name}:`,
        ...sorts.map((sort, index) => `\t${index + 1}\t${sort.name}`),
      ]);
    case "strats":
      return [...flat.strategies.declared.values()].map(printDeclaration);
    case "sds": {
      const printing = flat.strategies.printing((pattern) => flat.print(pattern));
      return flat.strategies.definitions.map((each) => printDefinition(each, printing));
    }
    case "vars":
      return [...flat.variables].map(([name, sort]) => `var ${name} : ${sort.name} .`).sort();
    case "ops":
      return [
        ...polymorphs.map((each) => operatorLine(flat, each, each.domain, each.range, each.ctor)),
        ...allNamedLiterals.map(({ name, sort }) => `op ${quotedName(name)} : -> ${sort.name} [ctor] .`),
        ...signature.ops
          .filter((op) => !derived.has(op))
          .flatMap((op) =>
            op.declarations.map(({ domain, range, ctor }) => operatorLine(flat, op, domain, range, ctor)),
          ),
      ];
    default:
      return flat.statements.filter(({ kind }) => `${kind}s` === part).map((each) => flat.printStatement(each));
  }
}

function sortLine(sort: Sort): string {
  const others = sort.kind.sorts.filter((other) => other !== sort).reverse();
  const chain = [
    others.filter((other) => isSubsort(other, sort)),
    [sort],
    others.filter((other) => isSubsort(sort, other)),
  ];
  const written = chain.filter((sorts) => sorts.length > 0);
  const relations = `\tsubsort${written.flat().length > 2 ? "s" : ""} ${written.map(names).join(" < ")} .`;
  return `sort ${sort.name} .${written.length > 1 ? relations : ""}`;
}

function operatorLine(
  flat: FlatModule,
  operator: Op | Polymorph,
  domain: readonly (Sort | undefined)[],
  range: Sort | undefined,
  ctor?: boolean,
): string {
  const { identity, special, ...attributes } = operator.attributes;
  const { pieces, precedence, gather } = flat.vocabulary.notation(operator);
  const isMixfix = pieces !== undefined && domain.length > 0;
  const poly = [...domain.map((sort, i) => (sort ? -1 : i + 1)), range ? -1 : 0].filter((place) => place >= 0);
  const written = printAttributes(
    {
      ...attributes,
      poly: poly.length > 0 ? poly : undefined,
      precedence: isMixfix ? precedence : undefined,
      gather: isMixfix ? gather.map((limit) => (limit === ANY ? "&" : limit < precedence ? "e" : "E")) : undefined,
      special: special === undefined ? undefined : [special],
    },
    identity && { side: identity.side, text: flat.print(identity.element, { kindKnown: true }) },
    ctor,
  );
  const profile = [...domain, "->", range].map((sort) =>
    typeof sort === "string" ? sort : (sort?.name ?? "Universal"),
  );
  return `op ${quotedName(operator.name)} : ${profile.join(" ")}${written} .`;
}
