// The names of a Maude file. Its reader gives the declarations; a word in a term means what the module can see.
import type { Source, Span } from "../diagnostic/errors.js";
import type { Database } from "../maude/module/database.js";
import { piecesOf } from "../maude/syntax/names.js";
import { DECLARATION_KEYWORDS, END_KEYWORDS, TOP_KEYWORDS } from "../maude/syntax/sentences.js";
import { Lexer } from "../maude/syntax/tokens.js";
import type { Declaration, Item, ModuleSyntax, Name, ViewSyntax } from "../maude/syntax/tree.js";
import {
  type Entity,
  type Heading,
  holds,
  lineBefore,
  type Names,
  type Occurrence,
  type Suggestion,
  textAt,
} from "./names.js";

type Unit = ModuleSyntax | ViewSyntax;
type Table = Map<string, Entity[]>;

/** An item of a file, and for a command the module that it is about. */
export interface Entered {
  readonly item: Item;
  readonly module?: string;
}

export const MAUDE_ATTRIBUTES =
  "assoc comm ctor ditto frozen gather id: idem iter label memo metadata nonexec owise prec strat".split(" ");
export const MAUDE_KEYWORDS = [...new Set([...TOP_KEYWORDS, ...DECLARATION_KEYWORDS, ...END_KEYWORDS])].filter((word) =>
  /^[a-z-]{2,}$/.test(word),
);
/** These are the language's own at least as often as an operator's. */
const SIGNS = new Set([..."_()[]{},.:=", "=>", "->", "~>", ":="]);
const WHAT: Readonly<Record<string, string>> = {
  sorts: "sort",
  variables: "variable",
  operators: "operator",
  strategies: "strategy",
};

const IN_TERMS = ["variable", "operator", "attribute", "class", "strategy", "sort", "label"];
const IN_PROFILES = ["sort", "class", "operator"];
const IN_IMPORTS = ["module", "sort", "class", "operator", "attribute", "label", "view"];

function add(table: Table, entity: Entity): void {
  if (!table.get(entity.name)?.push(entity)) table.set(entity.name, [entity]);
}

/** A rule's label has no span of its own. */
function labelOf(declaration: Declaration): Name[] {
  const { label } = (declaration as { attributes?: { label?: string } }).attributes ?? {};
  if (label === undefined) return [];
  const text = textAt(declaration.span);
  const inBrackets = /^\S+?\s*\[\s*/.exec(text)?.[0].length;
  const at = inBrackets !== undefined && text.startsWith(label, inBrackets) ? inBrackets : text.lastIndexOf(label);
  const start = declaration.span.start + Math.max(at, 0);
  return [{ text: label, span: { ...declaration.span, start, end: start + label.length } }];
}

/** Any declaration with `names` declares them, so one that the reader learns later needs nothing here. */
function declaredBy(declaration: Declaration): [what: string, names: readonly Name[]][] {
  if ("names" in declaration) return [[WHAT[declaration.kind] ?? declaration.kind, declaration.names]];
  if (declaration.kind !== "class") return [["label", labelOf(declaration)]];
  return [
    ["class", [declaration.name]],
    ["attribute", declaration.attributes.map(({ name }) => name)],
  ];
}

/** A mixfix operator is an entity for each of its words, and a sort such as `List{X}` is one for its first. */
function tableOf(unit: Unit, fixed: string | undefined): Table {
  const table: Table = new Map();
  const declarations = unit.kind === "module" ? unit.declarations : [];
  for (const declaration of declarations) {
    for (const [what, names] of declaredBy(declaration)) {
      for (const { text, span } of names) {
        const words = what === "operator" ? piecesOf(text) : [text.replace(/\{.*/, "")];
        for (const name of new Set(words.filter((word) => !SIGNS.has(word)))) {
          const start = span.start + Math.max(textAt(span).indexOf(name), 0);
          const declared = { name: { ...span, start, end: start + name.length }, whole: declaration.span };
          add(table, { name, what, declared, fixed });
        }
      }
    }
  }
  return table;
}

function modulesIn(value: unknown, found: string[] = []): string[] {
  if (typeof value !== "object" || value === null) return found;
  if ("kind" in value && value.kind === "name" && "name" in value) found.push(value.name as string);
  else
    for (const [key, part] of Object.entries(value)) if (key !== "span" && key !== "mappings") modulesIn(part, found);
  return found;
}

function importsOf(unit: Unit): string[] {
  if (unit.kind === "view") return modulesIn([unit.from, unit.to]);
  const stated = modulesIn([unit.parameters, unit.declarations.filter(({ kind }) => kind === "import")]);
  return [...stated, "BOOL", ...(unit.keyword.startsWith("o") ? ["CONFIGURATION"] : [])];
}

const builtinTables = new WeakMap<Unit, Table>();

/** A module or view, with those that it imports as they were when it was read. */
interface Scope {
  readonly entity: Entity;
  readonly own: Table;
  readonly imports: readonly Scope[];
  visible?: Table;
}

function visibleIn(scope: Scope): Table {
  if (scope.visible !== undefined) return scope.visible;
  const table: Table = new Map();
  const scopes = new Set([scope]);
  for (const each of scopes) {
    for (const other of each.imports) scopes.add(other);
    for (const entities of each.own.values()) {
      for (const entity of entities) if (each === scope || entity.what !== "variable") add(table, entity);
    }
  }
  return (scope.visible = table);
}

export class MaudeNames implements Names {
  readonly occurrences: Occurrence[] = [];
  private readonly scopes = new Map<string, Scope | undefined>();
  private readonly placed: { readonly item: Item; readonly scope?: Scope }[] = [];

  constructor(
    entered: readonly Entered[],
    private readonly database: Database,
    private readonly isBuiltIn: (source: Source) => boolean,
  ) {
    for (const { item, module } of entered) {
      const isUnit = item.kind === "module" || item.kind === "view";
      const scope = isUnit ? this.enter(item) : module === undefined ? undefined : this.scope("module", module);
      this.placed.push({ item, scope });
      if (!("path" in item) && item.kind !== "echo") this.resolve(item, scope);
    }
  }

  suggestions(source: Source, offset: number): Suggestion[] {
    const before = this.placed.filter(({ item: { span } }) => span.source.name === source.name && span.start <= offset);
    const scope = before.findLast((each) => each.scope !== undefined)?.scope;
    const entities = [...(scope === undefined ? [] : visibleIn(scope).values())].flat();
    const isWanted = ({ name, fixed }: Entity): boolean => !fixed || /^\p{L}/u.test(name);
    return [
      ...entities.filter(isWanted).map((entity) => ({ name: entity.name, what: entity.what, entity })),
      ...[...this.scopes.values()].flatMap((each) => (each ? { name: each.entity.name, what: each.entity.what } : [])),
      ...this.database.moduleNames().map((name) => ({ name, what: "module" })),
      ...this.database.viewNames().map((name) => ({ name, what: "view" })),
      ...[...MAUDE_KEYWORDS, ...MAUDE_ATTRIBUTES].map((name) => ({ name, what: "keyword" })),
    ];
  }

  outline(source: Source): Heading[] {
    return this.placed.flatMap(({ item }) => {
      if (item.span.source.name !== source.name || (item.kind !== "module" && item.kind !== "view")) return [];
      const children = (item.kind === "module" ? item.declarations : []).flatMap((declaration) =>
        declaredBy(declaration).flatMap(([what, names]) =>
          names.map(({ text, span }) => ({ name: text, what, whole: declaration.span, selection: span, children: [] })),
        ),
      );
      return { name: item.name.text, what: item.kind, whole: item.span, selection: item.name.span, children };
    });
  }

  wordStart(source: Source, offset: number): number | undefined {
    const line = lineBefore(source, offset);
    if (/"|(^|\s)(---|\*\*\*)/.test(line.replace(/"(?:\\.|[^"\\])*"/g, ""))) return undefined;
    return offset - /[^\s()[\]{},:]*$/.exec(line.slice(-200))![0].length;
  }

  objection(name: string): string | undefined {
    const isWord = /^[^\s()[\]{},"`_]+$/.test(name) && !SIGNS.has(name) && !/^(---|\*\*\*)/.test(name);
    return isWord ? undefined : "give one word, with no space, bracket, comma or _";
  }

  private enter(unit: Unit): Scope {
    const fixed = this.isBuiltIn(unit.span.source) ? "it is built in" : undefined;
    const key = `${unit.kind} ${unit.name.text}`;
    // A module that imports itself then finds nothing.
    this.scopes.set(key, undefined);
    const own = builtinTables.get(unit) ?? tableOf(unit, fixed);
    if (fixed) builtinTables.set(unit, own);
    const entity = {
      name: unit.name.text,
      what: unit.kind,
      declared: { name: unit.name.span, whole: unit.span },
      fixed,
    };
    const scope = { entity, own, imports: importsOf(unit).flatMap((name) => this.scope("module", name) ?? []) };
    this.scopes.set(key, scope);
    return scope;
  }

  private scope(kind: "module" | "view", name: string): Scope | undefined {
    if (this.scopes.has(`${kind} ${name}`)) return this.scopes.get(`${kind} ${name}`);
    const unit = kind === "module" ? this.database.syntaxOf(name) : this.database.viewSyntaxOf(name);
    return unit && this.isBuiltIn(unit.span.source) ? this.enter(unit) : undefined;
  }

  private lookUp(word: string, table: Table | undefined, order: readonly string[]): Entity[] | undefined {
    const candidates = table?.get(word);
    for (const what of order) {
      if (what === "module" || what === "view") {
        const scope = this.scope(what, word);
        if (scope !== undefined) return [scope.entity];
      } else if (candidates?.some((each) => each.what === what)) {
        return candidates.length === 1 ? candidates : candidates.filter((each) => each.what === what);
      }
    }
    return undefined;
  }

  private resolve(item: Item, scope: Scope | undefined): void {
    const { source } = item.span;
    const table = scope && visibleIn(scope);
    const declarations = item.kind === "module" ? item.declarations : [];
    const declared = new Map<number, string>();
    if (item.kind === "module" || item.kind === "view") {
      for (const entity of [scope!.entity, ...[...scope!.own.values()].flat()]) {
        declared.set(entity.declared!.name.start, entity.what);
      }
    }
    const note = (word: string, start: number, order: readonly string[]): boolean => {
      const what = declared.get(start);
      const entities = SIGNS.has(word) ? undefined : this.lookUp(word, table, what === undefined ? order : [what]);
      return entities !== undefined && this.occurrences.push({ source, start, end: start + word.length, entities }) > 0;
    };
    const lexer = new Lexer(source);
    lexer.rewind(item.span.start);
    let onTheFly = new Map<string, Entity[]>();
    let [next, previous] = [0, lexer.next()];
    for (let word; (word = lexer.next()) !== undefined && lexer.start < item.span.end; previous = word) {
      const { start } = lexer;
      while (next < declarations.length && declarations[next].span.end <= start) next++;
      const declaration = declarations[next]?.span.start <= start ? declarations[next] : undefined;
      if (declaration?.span.start === start) onTheFly = new Map();
      if (declaration?.span.start === start || END_KEYWORDS.has(word)) continue;
      const order = orderAt(item, declaration, start, previous);
      if (note(word, start, order)) continue;
      const [, variable, sort] = /^(?:(.+):|\.|.+\$)(.+)$/.exec(word) ?? [];
      if (sort !== undefined && variable !== undefined && !word.includes('"')) {
        const name: Span = { source, start, end: start + variable.length };
        const whole = { ...name, end: lexer.position };
        if (!onTheFly.has(word)) onTheFly.set(word, [{ name: variable, what: "variable", declared: { name, whole } }]);
        // With its sort, a declared variable is still that variable.
        const same = table?.get(variable)?.filter((each) => each.what === "variable" && sortIn(each) === sort);
        this.occurrences.push({ ...name, entities: same?.length ? same : onTheFly.get(word)! });
      }
      if (sort !== undefined && note(sort, lexer.position - sort.length, IN_PROFILES)) continue;
      if (!word.includes("_") || word.includes('"')) continue;
      for (const { 0: piece, index } of word.matchAll(/[^_`()[\]{},]+/g)) note(piece, start + index, ["operator"]);
    }
  }
}

const sortIn = ({ declared }: Entity): string | undefined => /:\s+(\S+?)\s*\.$/.exec(textAt(declared!.whole))?.[1];

/** A sort, a view and an operator may have one name. The place says which is meant. */
function orderAt(item: Item, declaration: Declaration | undefined, start: number, previous = ""): readonly string[] {
  const inImports = previous === "{" || previous === "," ? ["view", ...IN_IMPORTS] : IN_IMPORTS;
  if (previous === "op" && declaration?.kind !== "operators") return ["operator"];
  if (declaration === undefined) {
    if (!("body" in item)) return item.kind === "error" ? [...IN_TERMS, "module"] : inImports;
    return item.module !== undefined && holds(item.module.span, item.span.source, start) ? ["module"] : IN_TERMS;
  }
  if (declaration.kind === "import") return inImports;
  if (declaration.kind === "operators" && start >= declaration.range.span.end) {
    return declaration.attributes.identity?.element.starts.includes(start) ? IN_TERMS : [];
  }
  if (!("body" in declaration)) return previous === "{" ? ["view"] : IN_PROFILES;
  if (start > (declaration.body.starts.at(-1) ?? 0)) return ["variable"];
  return previous === "::" ? IN_PROFILES : IN_TERMS;
}
