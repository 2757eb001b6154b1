import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { refusal } from "../syntax/refusals.js";
import { quoted } from "../syntax/tokens.js";
import type { ImportMode, ModuleExpression, ModuleSyntax, ViewExpression, ViewSyntax } from "../syntax/tree.js";
import { declareModule } from "./declare.js";
import type { FlatModule } from "./flat.js";
import { builtinPath, entriesOf, foreignHook, theoryFiles } from "./library.js";
import { Module, type Parameter, type Report } from "./module.js";
import { Instantiator } from "./parameters.js";
import { rename } from "./renaming.js";
import { type View, declareView } from "./view.js";

/** The file of theories/ that has a module. */
const fileOf = (name: string): string | undefined =>
  theoryFiles().find((file) => entriesOf(file).some((entry) => entry.name === name && /mod|th/.test(entry.keyword)));

/** The use of a module or view whose own fault has been reported. */
class Unusable extends InputError {}

/** The modules that `set include` and its like add to each new module. Those for omods are in `objects`. */
interface AutomaticImports {
  readonly all: readonly AutomaticImport[];
  readonly objects: readonly AutomaticImport[];
}

interface AutomaticImport {
  readonly name: string;
  readonly mode: ImportMode;
}

const AT_FIRST: AutomaticImports = {
  all: [{ name: "BOOL", mode: "including" }],
  objects: [{ name: "CONFIGURATION", mode: "including" }],
};

const MODES: Readonly<Record<string, ImportMode>> = {
  include: "including",
  protect: "protecting",
  extend: "extending",
  "generate-by": "generated-by",
};

const BOOLEAN_WORD = /\b(Bool|true|false|if|not|and|or|xor|implies|s\.t|such)\b|==|=\/=|::/;

type Import = Extract<ModuleSyntax["declarations"][number], { kind: "import" }>;
type Header = Pick<ModuleSyntax, "keyword" | "name" | "parameters" | "declarations">;

/** Maude gives a theory no `BOOL`. One that uses it without importing it gets it here all the same. */
function automaticFor(syntax: ModuleSyntax, { all, objects }: AutomaticImports): AutomaticImport[] {
  const { keyword, name, span } = syntax;
  const mayUseBooleans = (): boolean => BOOLEAN_WORD.test(span.source.text.slice(span.start, span.end));
  const wanted = all.filter((other) => other.name !== "BOOL" || !keyword.endsWith("th") || mayUseBooleans());
  return [...wanted, ...(keyword.startsWith("o") ? objects : [])].filter((other) => other.name !== name.text);
}

interface Entry<Syntax, Value> {
  readonly syntax: () => Syntax;
  readonly automatic: AutomaticImports;
  state?: { readonly value: Value } | "building" | "unusable";
}

/** The parameters that an expression may mention. */
type Scope = ReadonlyMap<string, View>;

/** The modules and views entered so far, starting with the prelude. Each is built when it is first needed. */
export class Database {
  private readonly modules = new Map<string, Entry<ModuleSyntax, Module>>();
  private readonly views = new Map<string, Entry<ViewSyntax, View>>();
  /** By `module NAME` or `view NAME`, those that were built with it. */
  private readonly users = new Map<string, Set<string>>();
  private readonly building: string[] = [];
  private readonly loaded = new Set<string>();
  private readonly instantiator = new Instantiator();
  private automatic = AT_FIRST;
  /** Goes up whenever a module or view is entered. */
  version = 0;

  constructor(
    private readonly report: Report,
    private readonly poll?: () => void,
  ) {
    this.loadBuiltin("prelude");
    this.loadBuiltin("meta-level");
  }

  /** Enters a module or view and checks it whole. It returns no error: each goes to `report`. */
  define(syntax: ModuleSyntax | ViewSyntax): void {
    const { text: name, span } = syntax.name;
    if (syntax.kind === "module" && foreignHook(syntax) !== undefined) return this.defineForeign(syntax);
    for (const error of syntax.errors) this.report(error, "error");
    this.enter(syntax.kind, name, () => syntax);
    try {
      if (syntax.kind === "view") this.view(name, span);
      else {
        const module = this.module(name, span);
        for (const { identity } of module.operators) identity?.();
        void module.statements;
        void module.definitions;
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!(error instanceof Unusable)) this.report(error, "error");
    }
  }

  /**
   * Many projects keep a copy of a file of Maude's library, whose modules are bound to its C++. Ours of the same name
   * takes the place of such a module. If there is none, the module is built only when it is used.
   */
  private defineForeign(syntax: ModuleSyntax): void {
    const { text: name, span } = syntax.name;
    const path = fileOf(name);
    if (path === undefined) return this.enter("module", name, () => syntax);
    // The constructors of the meta-level have no hooks in Maude, but ours need theirs.
    const isNeeded = (other: string): boolean => other === name || (name === "META-LEVEL" && other.startsWith("META-"));
    this.loadBuiltin(path, (other) => isNeeded(other) || !(this.has(other) || this.views.has(other)));
    this.report(
      new InputError(`${name} is bound to Maude's own code, so sscc's ${name} is used instead`, span),
      "warning",
    );
  }

  /** Enters the modules of a file of theories/ or rules/, if there is one of that name. */
  loadBuiltin(name: string, wanted = (_name: string) => true): boolean {
    const path = builtinPath(name);
    if (path === undefined) return false;
    const outer = this.automatic;
    this.automatic = AT_FIRST;
    this.loaded.add(path);
    for (const { keyword, name, read } of entriesOf(path)) {
      if (keyword === "load") {
        if (!this.loaded.has(builtinPath(name)!)) this.loadBuiltin(name);
      } else if (keyword === "set") {
        const command = read();
        if (command.kind === "set") this.set(command.option, command.on);
      } else if (wanted(name))
        this.enter(keyword === "view" ? "view" : "module", name, read as () => ModuleSyntax | ViewSyntax);
    }
    this.automatic = outer;
    return true;
  }

  /** Takes `include M`, `protect M`, `extend M` and `oo include M`, and returns false for any other option. */
  set(option: string, on: boolean): boolean {
    const [, objects, verb, name] = /^(oo |omod )?(include|protect|extend|generate-by) (\S+)$/.exec(option) ?? [];
    if (name === undefined) return false;
    const key = objects === undefined ? "all" : "objects";
    const others = this.automatic[key].filter((other) => other.name !== name);
    this.automatic = { ...this.automatic, [key]: on ? [...others, { name, mode: MODES[verb] }] : others };
    return true;
  }

  has(name: string): boolean {
    return this.modules.has(name);
  }

  moduleNames(): string[] {
    return [...this.modules.keys()];
  }

  viewNames(): string[] {
    return [...this.views.keys()];
  }

  syntaxOf(name: string): ModuleSyntax | undefined {
    return this.modules.get(name)?.syntax();
  }

  viewSyntaxOf(name: string): ViewSyntax | undefined {
    return this.views.get(name)?.syntax();
  }

  /** Those that a module names, after those that it is given. */
  importsOf(name: string): Import[] {
    const entry = this.modules.get(name)!;
    const syntax = entry.syntax();
    const { span } = syntax.name;
    const given = automaticFor(syntax, entry.automatic).map(({ name, mode }): Import => ({
      kind: "import",
      mode,
      module: { kind: "name", name, span },
      span,
    }));
    return [...given, ...syntax.declarations.filter((each) => each.kind === "import")];
  }

  viewNamed(name: string): View {
    return this.view(name, undefined);
  }

  /** The same object until the module, or one that it uses, is redefined. */
  flat(written: string, span?: Span): FlatModule {
    const name = written.normalize("NFC");
    return this.module(name, span).flat;
  }

  private enter(kind: "module" | "view", name: string, syntax: () => ModuleSyntax | ViewSyntax): void {
    const { automatic } = this;
    this.version++;
    this.forget(`${kind} ${name}`);
    if (kind === "module") this.modules.set(name, { syntax: syntax as () => ModuleSyntax, automatic });
    else this.views.set(name, { syntax: syntax as () => ViewSyntax, automatic });
  }

  private forget(key: string): void {
    const users = this.users.get(key) ?? [];
    this.users.delete(key);
    for (const user of users) {
      const [kind, name] = user.split(" ");
      (kind === "module" ? this.modules : this.views).get(name)!.state = undefined;
      this.forget(user);
    }
  }

  private build<Syntax, Value>(
    key: string,
    entry: Entry<Syntax, Value> | undefined,
    span: Span | undefined,
    make: (entry: Entry<Syntax, Value>) => Value,
  ): Value | undefined {
    const user = this.building.at(-1);
    if (user !== undefined) this.users.set(key, (this.users.get(key) ?? new Set<string>()).add(user));
    if (entry === undefined) return undefined;
    if (entry.state === "building") throw new InputError(`the ${key} imports itself`, span);
    if (entry.state === "unusable") throw new Unusable(`the ${key} cannot be used, because of an error above`, span);
    if (entry.state !== undefined) return entry.state.value;
    entry.state = "building";
    this.building.push(key);
    try {
      return (entry.state = { value: make(entry) }).value;
    } finally {
      this.building.pop();
      if (entry.state === "building") entry.state = "unusable";
    }
  }

  private module(name: string, span: Span | undefined): Module {
    const module = this.build(`module ${name}`, this.modules.get(name), span, (entry) => this.makeModule(entry));
    if (module !== undefined) return module;
    if (name === "FULL-MAUDE") throw refusal(`Full Maude (${name})`, span);
    const file = fileOf(name)?.replace(/^.*\/|\.maude$/g, "");
    const hint = file === undefined ? didYouMean(name, this.modules.keys()) : `Put the line load ${file} before it.`;
    throw new InputError(`there is no module ${quoted(name)}`, span, hint);
  }

  private view(name: string, span: Span | undefined): View {
    const view = this.build(`view ${name}`, this.views.get(name), span, ({ syntax }) => this.makeView(syntax()));
    if (view !== undefined) return view;
    const hint =
      didYouMean(name, this.views.keys()) ?? `Declare one: view ${name} from TRIV to M is sort Elt to ${name} . endv`;
    throw new InputError(`there is no view or parameter ${quoted(name)}`, span, hint);
  }

  private parameters(syntax: Pick<Header, "parameters">): [Parameter[], Scope] {
    const parameters = syntax.parameters.map(({ name, theory }, i) => {
      if (syntax.parameters.findIndex((other) => other.name.text === name.text) < i)
        throw new InputError(`there are two parameters named ${name.text}`, name.span);
      return { name: name.text, theory: this.theory(theory) };
    });
    return [parameters, new Map(parameters.map((each) => [each.name, this.instantiator.parameterView(each)]))];
  }

  private theory(expression: ModuleExpression): Module {
    const theory = this.evaluate(expression, new Map());
    if (!theory.isTheory)
      throw new InputError(`${theory.name} is a module, and a theory is needed here`, expression.span);
    return theory;
  }

  private makeModule({ syntax: read, automatic }: Entry<ModuleSyntax, Module>): Module {
    const syntax = read();
    const { name } = syntax;
    const { parameters, imports } = this.resolveImports(syntax, automaticFor(syntax, automatic), this.report);
    const module = declareModule(syntax, parameters, imports, this.report, this.poll);
    // A user's faults show now. Those of the library were found by its tests, and most of its signatures are not needed.
    if (!this.loaded.has(name.span.source.name)) void module.flat;
    if (foreignHook(syntax) !== undefined) for (const error of syntax.errors) this.report(error, "error");
    return module;
  }

  /** The parameters of a module, and the modules that it imports. */
  resolveImports(
    syntax: Header,
    automatic: readonly AutomaticImport[],
    report: Report,
  ): { parameters: Parameter[]; imports: Module[] } {
    const { keyword, name } = syntax;
    const [parameters, scope] = this.parameters(syntax);
    const imports = [...scope.values()].map(({ target }) => target);
    for (const other of automatic) imports.push(this.module(other.name, name.span));
    for (const declaration of syntax.declarations) {
      if (declaration.kind !== "import") continue;
      const module = this.complete(declaration.module, scope);
      if (module.isTheory && !keyword.endsWith("th")) {
        const hint = `Use it as a parameter, as in ${name.text}{X :: ${module.name}}.`;
        report(
          new InputError(`a module cannot import the theory ${module.name}`, declaration.module.span, hint),
          "error",
        );
      } else imports.push(module);
    }
    return { parameters, imports };
  }

  private makeView(syntax: ViewSyntax): View {
    const [parameters, scope] = this.parameters(syntax);
    const theory = this.theory(syntax.from);
    let target = this.complete(syntax.to, scope);
    if (parameters.length > 0) {
      const imports = [...[...scope.values()].map((view) => view.target), target];
      target = new Module(
        { name: target.name, keyword: target.content.keyword, parameters, imports, span: syntax.to.span },
        this.report,
      );
    }
    return declareView(syntax, theory, target);
  }

  /** The value of an expression that must leave no parameter free. */
  private complete(expression: ModuleExpression, scope: Scope): Module {
    const module = this.evaluate(expression, scope);
    if (module.parameters.length === 0) return module;
    const views = module.parameters.map(({ theory }) => `a view from ${theory.name}`).join(", ");
    throw new InputError(
      `${module.name} needs its parameters`,
      expression.span,
      `Write ${module.name}{...} with ${views}.`,
    );
  }

  private evaluate(expression: ModuleExpression, scope: Scope): Module {
    const { span } = expression;
    switch (expression.kind) {
      case "name":
        return this.module(expression.name, span);
      case "renaming":
        return rename(this.evaluate(expression.base, scope), expression.mappings, span);
      case "instance": {
        const base = this.evaluate(expression.base, scope);
        return this.instantiator.instantiate(
          base,
          expression.views.map((view) => this.argument(view, scope)),
          span,
        ).module;
      }
      case "sum": {
        const imports = expression.parts.map((part) => this.evaluate(part, scope));
        // The summands share the parameters that have one name.
        const all = imports.flatMap((part) => part.parameters);
        const parameters = all.filter(({ name }, i) => all.findIndex((other) => other.name === name) === i);
        const clash = all.find(({ name, theory }) =>
          parameters.some((each) => each.name === name && each.theory !== theory),
        );
        if (clash !== undefined)
          throw new InputError(`the summands give the parameter ${clash.name} different theories`, span);
        const keyword = imports.some((part) => part.isTheory) ? "th" : "mod";
        return new Module(
          { name: imports.map(({ name }) => name).join(" + "), keyword, parameters, imports, span },
          this.report,
          this.poll,
        );
      }
    }
  }

  private argument({ name, instantiations, span }: ViewExpression, scope: Scope): View {
    let view = scope.get(name) ?? this.view(name, span);
    for (const views of instantiations)
      view = this.instantiator.instantiateView(
        view,
        views.map((each) => this.argument(each, scope)),
        span,
      );
    if (view.target.parameters.length === 0) return view;
    throw new InputError(`the view ${view.name} needs its parameters`, span, `Write ${view.name}{...}.`);
  }
}
