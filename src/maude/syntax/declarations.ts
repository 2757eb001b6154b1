import { InputError } from "../../diagnostic/errors.js";
import { decodeString } from "./literals.js";
import { operatorName, sortName } from "./names.js";
import { STATEMENT_KEYWORDS } from "./sentences.js";
import { type Phrase, parseSentence } from "./skeleton.js";
import { quoted, sliceTokens, spanOf } from "./tokens.js";
import type {
  Declaration,
  DefinitionSyntax,
  ImportMode,
  Mapping,
  ModuleExpression,
  ModuleSyntax,
  Name,
  OperatorAttributes,
  StatementAttributes,
  StatementKeyword,
  StatementSyntax,
  StrategiesSyntax,
  StrategyProfile,
  Tokens,
  TypeName,
  ViewExpression,
} from "./tree.js";

const IMPORT_MODES: Readonly<Record<string, ImportMode>> = { p: "protecting", e: "extending", g: "generated-by" };

const FLAGS: Readonly<Record<string, OperatorAttributes>> = {
  ass: { assoc: true },
  com: { comm: true },
  ide: { idem: true },
  ite: { iter: true },
  mem: { memo: true },
  cto: { ctor: true },
  dit: { ditto: true },
  pco: { pconst: true },
  obj: { role: "object" },
  msg: { role: "msg" },
  mes: { role: "msg" },
  por: { portal: true },
};

const sortOf = (phrase: Phrase): Name => ({ text: sortName(phrase.texts), span: phrase.span });

function typeOf(phrase: Phrase, isKind = false): TypeName {
  const sorts = phrase.parts("Sort").map((sort) => sortName(sort.texts));
  return { sorts, isKind: isKind || phrase.text === "[", span: phrase.span };
}

function profileOf(phrase: Phrase): { domain: TypeName[]; range: TypeName } {
  const partial = phrase.part("arrow").text === "~>";
  const domain = phrase.parts("Type").map((type) => typeOf(type, partial));
  return { range: domain.pop()!, domain };
}

/** The index after the parenthesis that closes the one at `open`. */
function afterGroup(texts: readonly string[], open: number): number {
  let at = open + 1;
  for (let depth = 1; depth > 0 && at < texts.length; at++) depth += texts[at] === "(" ? 1 : texts[at] === ")" ? -1 : 0;
  return at;
}

/** Parentheses around the whole of a name are not part of it. */
function nameOf(texts: readonly string[]): string {
  const enclosed = texts[0] === "(" && texts.length > 2 && afterGroup(texts, 0) === texts.length;
  return operatorName(enclosed ? texts.slice(1, -1) : texts);
}

function namesOf(tokens: Tokens): Name[] {
  const names: Name[] = [];
  for (let from = 0, to = 0; from < tokens.texts.length; from = to) {
    to = tokens.texts[from] === "(" ? afterGroup(tokens.texts, from) : from + 1;
    names.push({ text: nameOf(tokens.texts.slice(from, to)), span: spanOf(tokens, from, to) });
  }
  return names;
}

export function variablesOf(phrase: Phrase): { names: Name[]; type: TypeName } {
  const { tokens } = phrase.part("Name");
  const names = tokens.texts.map((text, i) => ({ text, span: spanOf(tokens, i, i + 1) }));
  // Maude takes a comma here for one more variable, which does no harm, so some files have them.
  return { names: names.filter(({ text }) => text !== ","), type: typeOf(phrase.part("Type")) };
}

/** A sentence inside a module, with its dot. */
export function declarationOf(tokens: Tokens): Declaration {
  if (STATEMENT_KEYWORDS.has(tokens.texts[0])) return statementOf(parseSentence("Statement", tokens));
  if (tokens.texts[0].startsWith("strat")) return strategiesOf(parseSentence("Strategies", tokens));
  const phrase = parseSentence("Declaration", tokens).part();
  const { span, text: keyword } = phrase;
  const chain = (): Name[][] => phrase.parts("Sorts").map((sorts) => sorts.parts().map(sortOf));
  switch (phrase.rule) {
    case "Declaration_import": {
      const mode = IMPORT_MODES[keyword[0]] ?? "including";
      return { kind: "import", mode, module: expressionOf(phrase.part("ModuleExpression")), span };
    }
    case "Declaration_sorts":
      return { kind: "sorts", names: phrase.parts().map(sortOf), span };
    case "Declaration_subsorts":
      return { kind: "subsorts", chain: chain(), span };
    case "Declaration_subclasses":
      return { kind: "subclasses", chain: chain(), span };
    case "Declaration_class": {
      const attributes = phrase.parts("ClassAttribute").map((attribute) => {
        const name = attribute.part("Name");
        return { name: { text: operatorName(name.texts), span: name.span }, type: typeOf(attribute.part("Type")) };
      });
      return { kind: "class", name: sortOf(phrase.part("Sort")), attributes, span };
    }
    case "Declaration_operators": {
      const name = phrase.part("Name");
      const names = keyword.endsWith("s") ? namesOf(name.tokens) : [{ text: nameOf(name.texts), span: name.span }];
      const attributes = attributesOf(phrase.optional("Attributes"));
      if (keyword.startsWith("msg")) Object.assign(attributes, { role: "msg", ctor: true });
      const { domain, range } = profileOf(phrase.part("Profile"));
      return { kind: "operators", names, domain, range, attributes, span };
    }
    default: {
      const { names, type } = variablesOf(phrase);
      return { kind: "variables", names, type, span };
    }
  }
}

function attributesOf(list: Phrase | undefined): OperatorAttributes {
  const attributes: OperatorAttributes = {};
  for (const each of list?.parts() ?? []) {
    const phrase = each.part();
    const { text } = phrase;
    const numbers = phrase.parts("number").map((number) => Number(number.text));
    switch (phrase.rule) {
      case "Attribute_flag":
        if (text.startsWith("con")) Object.assign(attributes, text[3] === "f" ? { role: "config" } : { ctor: true });
        else Object.assign(attributes, FLAGS[text.slice(0, 3)]);
        break;
      case "Attribute_identity": {
        const side = text === "left" || text === "right" ? text : "both";
        const other = attributes.identity?.side ?? side;
        attributes.identity = { element: phrase.part("Identity").tokens, side: other === side ? side : "both" };
        break;
      }
      case "Attribute_precedence":
        attributes.precedence = numbers[0];
        break;
      case "Attribute_gather":
        attributes.gather = phrase.parts().flatMap(gatheringOf);
        break;
      case "Attribute_format":
        attributes.format = phrase.parts().map((word) => word.text);
        break;
      case "Attribute_strategy":
        attributes.strategy = numbers;
        break;
      case "Attribute_frozen":
        attributes.frozen = numbers;
        break;
      case "Attribute_poly":
        attributes.poly = numbers;
        break;
      case "Attribute_metadata":
        attributes.metadata = decodeString(phrase.part().text);
        break;
      case "Attribute_latex": {
        const { source, starts, ends } = phrase.tokens;
        attributes.latex = source.text.slice(ends[1], starts.at(-1));
        break;
      }
      case "Attribute_special":
        Object.assign(attributes, hookAttributes(idHooksOf(phrase)));
        break;
    }
  }
  return attributes;
}

function gatheringOf({ text, span }: Phrase): ("e" | "E" | "&")[] {
  if (!/^[eE&]+$/.test(text)) throw new InputError(`expected \`e\`, \`E\` or \`&\`, but found ${quoted(text)}`, span);
  return [...text] as ("e" | "E" | "&")[];
}

function idHooksOf({ texts, span }: Phrase): string[][] {
  const starts = texts.flatMap((text, i) => (text === "id-hook" ? [i + 1] : []));
  if (starts.length === 0) throw new InputError("special needs an id-hook that names a built-in", span);
  return starts.map((at) => [
    texts[at],
    ...(texts[at + 1] === "(" ? texts.slice(at + 2, afterGroup(texts, at + 1) - 1) : []),
  ]);
}

/** From the `id-hook`s of an operator, each as its name and then its data. */
export function hookAttributes(hooks: readonly string[][]): Pick<OperatorAttributes, "special" | "excluded"> {
  const special = hooks.find(([name]) => name !== "Exclude") ?? hooks[0];
  return { special, excluded: hooks.find(([name]) => name === "Exclude")?.slice(1) };
}

function subjectsOf(phrase: Phrase): StrategyProfile {
  const domain = phrase.parts("Type").map((type) => typeOf(type));
  return { subject: domain.pop()!, domain };
}

function strategiesOf(phrase: Phrase): StrategiesSyntax {
  const { tokens } = phrase.part("Name");
  const names = tokens.texts.map((text, i) => ({ text, span: spanOf(tokens, i, i + 1) }));
  const bracket = names.find(({ text }) => "()[]{},".includes(text));
  if (bracket !== undefined) {
    const hint = "The sorts of its arguments follow a colon, as in strat s : Nat @ State .";
    throw new InputError(`the name of a strategy has no ${quoted(bracket.text)}`, bracket.span, hint);
  }
  const text = phrase.optional("string")?.text;
  const metadata = text && decodeString(text);
  return { kind: "strategies", names, ...subjectsOf(phrase.part("Subjects")), metadata, span: phrase.span };
}

function statementOf(phrase: Phrase): StatementSyntax | DefinitionSyntax {
  const attributes: StatementAttributes = { label: phrase.optional("Label")?.part().text };
  for (const each of phrase.parts("StatementAttribute")) {
    const { text } = each;
    if (text === "label") attributes.label = each.texts[1];
    else if (text === "metadata") attributes.metadata = decodeString(each.texts[1]);
    else if (text === "print") attributes.print = sliceTokens(each.tokens, 1);
    else attributes[text === "otherwise" ? "owise" : (text as "owise" | "nonexec" | "variant" | "dnt")] = true;
  }
  if (phrase.text === "sd" || phrase.text === "csd")
    return {
      kind: "definition",
      keyword: phrase.text,
      body: phrase.part("word").tokens,
      attributes,
      span: phrase.span,
    };
  const keyword = (phrase.text === "cq" ? "ceq" : phrase.text) as StatementKeyword;
  return { kind: "statement", keyword, body: phrase.part("word").tokens, attributes, span: phrase.span };
}

export function parametersOf(header: Phrase): ModuleSyntax["parameters"] {
  return (header.optional("Parameters")?.parts() ?? []).map((parameter) => ({
    name: parameter.part("word").name,
    theory: expressionOf(parameter.part("ModuleExpression")),
  }));
}

export function expressionOf(phrase: Phrase): ModuleExpression {
  const parts = phrase.parts().map(summandOf);
  return parts.length === 1 ? parts[0] : { kind: "sum", parts, span: phrase.span };
}

function summandOf(phrase: Phrase): ModuleExpression {
  const [first, ...steps] = phrase.parts();
  let base: ModuleExpression =
    first.rule === "word" ? { kind: "name", name: first.text, span: first.span } : expressionOf(first);
  for (const step of steps) {
    const span = { ...phrase.span, end: step.span.end };
    base =
      step.rule === "Renaming"
        ? { kind: "renaming", base, mappings: step.parts().map((each) => mappingOf(each.part())), span }
        : { kind: "instance", base, views: step.parts().map(viewExpressionOf), span };
  }
  return base;
}

function viewExpressionOf(phrase: Phrase): ViewExpression {
  const instantiations = phrase.parts("Instantiation").map((each) => each.parts().map(viewExpressionOf));
  return { name: phrase.text, instantiations, span: phrase.span };
}

/** A part of a renaming, or of a view. */
export function mappingOf(phrase: Phrase): Mapping {
  const { span } = phrase;
  const kind = phrase.rule.slice(phrase.rule.indexOf("_") + 1);
  if (kind === "sort" || kind === "class" || kind === "label") {
    const [from, to] = phrase.parts().map((part) => sortName(part.texts));
    return { kind, from, to, span };
  }
  if (kind === "strategy") {
    const [from, to] = phrase.parts("word").map(({ text }) => text);
    const subjects = phrase.optional("Subjects");
    return { kind, from, profile: subjects && subjectsOf(subjects), to, span };
  }
  const [source, target] = [...phrase.parts("Name"), ...phrase.parts("Text")];
  if (kind === "term" || kind === "expression") return { kind, from: source.tokens, to: target.tokens, span };
  const [from, to] = [nameOf(source.texts), nameOf(target.texts)];
  if (kind === "attribute") return { kind, from, to, span };
  const profile = phrase.optional("Profile");
  const attributes = attributesOf(phrase.optional("Attributes"));
  return { kind: "operator", from, profile: profile && profileOf(profile), to, attributes, span };
}
