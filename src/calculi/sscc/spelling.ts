// Any word can name a space, and one that does not exist knows nothing. So a misspelt name is no error, and it can
// make a safety property hold. This finds the names that look like slips.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean, nearest } from "../../diagnostic/suggest.js";
import { type Scope, bindingOf } from "../../property/scope.js";
import type { Expression, Literal, Name } from "../../syntax/expression.js";
import { isQid } from "../../term/literal.js";
import type { Term } from "../../term/term.js";
import { type Space, showName } from "./space.js";

type Role = "in" | "out" | "argument";

/** Each word that is looked at is compared with all the others. */
const MOST_COMPARED = 200;

/** What `worker1` and `worker2`, or `roomA` and `roomB`, have in common. */
const stem = (name: string): string => name.replace(/\d+$|(?<=\p{Ll})\p{Lu}$|_.$/u, "");

const noExit = (name: string, span: Span, meant?: string): InputError =>
  new InputError(
    `no space ${name} is declared or entered, so this out blocks for ever`,
    span,
    meant && `Did you mean ${meant}?`,
  );

export class Spelling {
  /** The words after `space`, whatever the parameters. */
  readonly declared = new Set<string>();
  /** Where processes use each word. */
  private readonly words = new Map<string, { readonly role: Role; readonly span: Span }[]>();
  /** The words and numbers that stand after an `in`. */
  private readonly targets = new Set<string>();
  /** The numbers that stand after an `out`. */
  private readonly exits: Literal[] = [];
  /** Whether some `in` computes its target, and whether one takes it from an argument. */
  private entersAnyNumber = false;
  private entersArguments = false;
  private entersAnyWord = false;
  /** For each name in the tree of spaces, one path that ends in it. */
  private paths: Map<string, string> | undefined;

  constructor(private readonly root: Space) {}

  word({ name, span }: Name, role: Role): void {
    if (!this.words.get(name)?.push({ role, span })) this.words.set(name, [{ role, span }]);
    if (role === "in") this.targets.add(name);
  }

  /** A move whose target is no word. In a model with data, a target that is computed can be any name. */
  move(role: "in" | "out", target: Expression, scope: Scope, hasData: boolean): void {
    if (role === "out") return void (target.kind === "literal" && this.exits.push(target));
    if (target.kind === "literal") this.targets.add(showName(target.value));
    else this.entersAnyNumber = true;
    this.entersAnyWord ||= hasData && target.kind !== "literal";
    this.entersArguments ||= target.kind === "name" && bindingOf(scope, target.name) !== undefined;
  }

  /** Of the moves and arguments in processes. */
  warnings(): InputError[] {
    const names = [...new Set([...this.declared, ...this.words.keys()])];
    const uses = (name: string): number => (this.declared.has(name) ? Infinity : this.words.get(name)!.length);
    const undeclared = [...this.words].filter(([name]) => !this.declared.has(name));
    const ofWords = undeclared.flatMap(([name, mentions], i) => {
      const suggest = (candidates: () => string[]): string | undefined =>
        i < MOST_COMPARED ? nearest(name, candidates()) : undefined;
      if (!this.isEnteredWord(name)) {
        const exit = mentions.find(({ role }) => role === "out");
        return exit === undefined
          ? []
          : noExit(
              name,
              exit.span,
              suggest(() => this.possibleWords()),
            );
      }
      const meant = suggest(() => names.filter((other) => uses(other) > uses(name) && stem(other) !== stem(name)));
      if (meant === undefined) return [];
      const message = `the space ${name} is not declared, and its name is close to ${meant}`;
      return new InputError(message, mentions[0].span, `Did you mean ${meant}? If not, declare it: space ${name} { }.`);
    });
    const ofNumbers = this.exits.flatMap(({ value, span }) =>
      this.isEntered(value) || this.declaredPaths().has(showName(value)) ? [] : noExit(showName(value), span),
    );
    return [...ofWords, ...ofNumbers];
  }

  /** For a path in a property that no run can create. A name that is not fixed is undefined. */
  ofPath(names: readonly (Term | undefined)[], spans: readonly Span[]): InputError | undefined {
    /** The declared spaces that the path may have come to. */
    let places = [this.root];
    for (const [i, name] of names.entries()) {
      const text = name === undefined ? undefined : showName(name);
      places = places.flatMap(({ children }) =>
        text === undefined ? [...children.values()] : (children.get(text) ?? []),
      );
      if (name === undefined || text === undefined || places.length > 0) continue;
      if (this.isEntered(name)) continue;
      const elsewhere = this.declaredPaths().get(text);
      const where = elsewhere === undefined ? "" : i === 0 ? " in the root" : " there";
      const hint = elsewhere
        ? `Did you mean ${elsewhere}?`
        : isQid(name)
          ? didYouMean(text, this.possibleWords())
          : undefined;
      return new InputError(
        `no space ${text} is declared or entered${where}, so its store is always empty`,
        spans[i],
        hint,
      );
    }
    return undefined;
  }

  /** For the last name of a path that starts at a quantified space. */
  ofName(name: Term, span: Span): InputError | undefined {
    const text = showName(name);
    if (this.isEntered(name) || this.declaredPaths().has(text)) return undefined;
    const hint = isQid(name) ? didYouMean(text, this.possibleWords()) : undefined;
    return new InputError(`no space ${text} is declared or entered, so its store is always empty`, span, hint);
  }

  private isEntered(name: Term): boolean {
    return isQid(name) ? this.isEnteredWord(showName(name)) : this.entersAnyNumber || this.targets.has(showName(name));
  }

  private isEnteredWord(name: string): boolean {
    const isArgument = this.words.get(name)?.some(({ role }) => role === "argument") === true;
    return this.entersAnyWord || this.targets.has(name) || (this.entersArguments && isArgument);
  }

  private possibleWords(): string[] {
    return [...this.declared, ...[...this.words.keys()].filter((name) => this.isEnteredWord(name))];
  }

  private declaredPaths(): Map<string, string> {
    if (this.paths !== undefined) return this.paths;
    this.paths = new Map();
    const open: [Space, string][] = [[this.root, ""]];
    for (const [{ children }, path] of open) {
      for (const [name, child] of children) {
        if (!this.paths.has(name)) this.paths.set(name, `${path}/${name}`);
        open.push([child, `${path}/${name}`]);
      }
    }
    return this.paths;
  }
}
