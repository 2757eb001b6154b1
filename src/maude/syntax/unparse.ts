// Modules and views as text again, in the layout of Maude's `show module` and `show view`.
import { printText } from "./literals.js";
import { quotedName } from "./names.js";
import { tokenize } from "./tokens.js";
import type {
  Declaration,
  Mapping,
  ModuleExpression,
  ModuleSyntax,
  Name,
  OperatorAttributes,
  StrategyProfile,
  Tokens,
  TypeName,
  ViewExpression,
  ViewSyntax,
} from "./tree.js";

const ORDER = [
  "import",
  "sorts",
  "subsorts",
  "class",
  "subclasses",
  "operators",
  "variables",
  "statement",
  "strategies",
  "definition",
];

export function printModule({ keyword, name, parameters, declarations }: ModuleSyntax): string {
  const sorted = declarations.toSorted((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
  const header = `${keyword} ${name.text}${printParameters(parameters)} is`;
  return [header, ...sorted.map((each) => `  ${printDeclaration(each)} .`), `end${keyword.replace("mod", "m")}`].join(
    "\n",
  );
}

export function printView({ name, parameters, from, to, variables, mappings }: ViewSyntax): string {
  const lines = [
    ...mappings.filter(({ kind }) => kind === "sort").map(printMapping),
    ...variables.map(printVariables),
    ...mappings.filter(({ kind }) => kind !== "sort").map(printMapping),
  ];
  const header = `view ${name.text}${printParameters(parameters)} from ${printExpression(from)} to ${printExpression(to)} is`;
  return [header, ...lines.map((line) => `  ${line} .`), "endv"].join("\n");
}

const printParameters = (parameters: ModuleSyntax["parameters"]): string =>
  parameters.length === 0
    ? ""
    : `{${parameters.map(({ name, theory }) => `${name.text} :: ${printExpression(theory)}`).join(", ")}}`;

const printNames = (names: readonly Name[]): string => names.map(({ text }) => text).join(" ");
const plural = (names: readonly Name[]): string => (names.length > 1 ? "s" : "");
const printType = ({ sorts, isKind }: TypeName): string => (isKind ? `[${sorts.join(",")}]` : sorts[0]);
const printProfile = (domain: readonly TypeName[], range: TypeName): string =>
  [":", ...domain.map(printType), "->", printType(range)].join(" ");

const printSubjects = ({ domain, subject }: StrategyProfile): string =>
  [...(domain.length > 0 ? [":"] : []), ...domain.map(printType), "@", printType(subject)].join(" ");

const printVariables = ({ names, type }: ViewSyntax["variables"][number]): string =>
  `var${plural(names)} ${printNames(names)} : ${printType(type)}`;

function printTokens({ texts }: Tokens): string {
  const isTight = (text: string, i: number): boolean =>
    i === 0 || /^[([{]$/.test(texts[i - 1]) || /^[)\]},]$/.test(text);
  return texts.map((text, i) => (isTight(text, i) ? text : ` ${text}`)).join("");
}

function printDeclaration(declaration: Declaration): string {
  switch (declaration.kind) {
    case "import":
      return `${declaration.mode} ${printExpression(declaration.module)}`;
    case "sorts":
      return `sorts ${printNames(declaration.names)}`;
    case "subsorts":
    case "subclasses":
      return `${declaration.kind} ${declaration.chain.map(printNames).join(" < ")}`;
    case "variables":
      return printVariables(declaration);
    case "class": {
      const attributes = declaration.attributes.map(({ name, type }) => `${name.text} : ${printType(type)}`);
      return `class ${declaration.name.text}${attributes.length > 0 ? ` | ${attributes.join(", ")}` : ""}`;
    }
    case "operators": {
      const { names, domain, range, attributes } = declaration;
      const written = names.map(({ text }) => quotedName(text)).join(" ");
      const identity = attributes.identity && {
        side: attributes.identity.side,
        text: printTokens(attributes.identity.element),
      };
      return `op${plural(names)} ${written} ${printProfile(domain, range)}${printAttributes(attributes, identity)}`;
    }
    case "strategies": {
      const { names, metadata } = declaration;
      return `strat${plural(names)} ${printNames(names)} ${printSubjects(declaration)}${printAttributes({ metadata })}`;
    }
    case "definition":
    case "statement": {
      const { source, start, end } = declaration.span;
      return printTokens(tokenize({ name: source.name, text: source.text.slice(start, end - 1) }));
    }
  }
}

/** With their brackets and a space before them, or nothing. A flattened module has `ctor` first. */
export function printAttributes(
  attributes: Omit<OperatorAttributes, "identity">,
  identity?: { readonly side: string; readonly text: string },
  ctorFirst = false,
): string {
  const { poly, strategy, frozen, precedence, gather, format, metadata, special, role } = attributes;
  const flag = (name: keyof typeof attributes): string | undefined => (attributes[name] ? name : undefined);
  const list = (name: string, items?: readonly (string | number)[]): string | undefined =>
    items && (items.length > 0 ? `${name} (${items.join(" ")})` : name);
  const words = [
    list("poly", poly),
    ctorFirst ? "ctor" : undefined,
    ...(["assoc", "comm", "iter"] as const).map(flag),
    role === "object" ? "obj" : role,
    identity && `${identity.side === "both" ? "" : `${identity.side} `}id: ${identity.text}`,
    flag("idem"),
    list("strat", strategy),
    flag("memo"),
    list("frozen", frozen),
    ...(["ctor", "pconst", "ditto"] as const).map(flag),
    precedence === undefined ? undefined : `prec ${precedence}`,
    list("gather", gather),
    list("format", format),
    metadata === undefined ? undefined : `metadata ${printText(metadata)}`,
    special && `special (id-hook ${special[0]})`,
  ].filter((word) => word !== undefined);
  return words.length > 0 ? ` [${words.join(" ")}]` : "";
}

function printExpression(expression: ModuleExpression): string {
  if (expression.kind === "name") return expression.name;
  if (expression.kind === "sum") return expression.parts.map(printExpression).join(" + ");
  const { base } = expression;
  const enclosed = base.kind === "sum" || (base.kind === "renaming" && expression.kind === "instance");
  const operand = enclosed ? `(${printExpression(base)})` : printExpression(base);
  if (expression.kind === "instance") return operand + printArguments(expression.views);
  return `${operand} * (${expression.mappings.map(printMapping).join(", ")})`;
}

const printArguments = (views: readonly ViewExpression[]): string =>
  views.length === 0
    ? ""
    : `{${views.map((view) => view.name + view.instantiations.map(printArguments).join("")).join(", ")}}`;

function printMapping(mapping: Mapping): string {
  if (mapping.kind === "term") return `op ${printTokens(mapping.from)} to term ${printTokens(mapping.to)}`;
  if (mapping.kind === "expression") return `strat ${printTokens(mapping.from)} to expr ${printTokens(mapping.to)}`;
  if (mapping.kind === "strategy")
    return `strat ${mapping.from}${mapping.profile ? ` ${printSubjects(mapping.profile)}` : ""} to ${mapping.to}`;
  if (mapping.kind !== "operator")
    return `${mapping.kind === "attribute" ? "attr" : mapping.kind} ${mapping.from} to ${mapping.to}`;
  const { from, profile, to, attributes } = mapping;
  return `op ${quotedName(from)}${profile ? ` ${printProfile(profile.domain, profile.range)}` : ""} to ${quotedName(to)}${printAttributes(attributes)}`;
}
