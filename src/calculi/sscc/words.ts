// Any word that stands for nothing else is a name, so a misspelt cell or parameter could pass for one. A word counts
// as a name where a name can stand, and this warns of those that look like slips.
import { InputError } from "../../diagnostic/errors.js";
import { didYouMean, nearest } from "../../diagnostic/suggest.js";
import { bindingsIn } from "../../property/scope.js";
import type { Name } from "../../syntax/expression.js";
import type { DeclaredData } from "./declared-data.js";
import type { Mention, Survey } from "./survey.js";

/** Each word that is looked at is compared with all the others. */
const MOST_COMPARED = 200;

type Word = Mention & { readonly expression: Name };

export class Words {
  /** The names that a space, a cell, a message or an argument can have, apart from those in tables. */
  readonly known = new Set<string>();
  /** Those that are only compared with others. */
  private readonly compared = new Map<string, Word>();
  private readonly stored: Word[] = [];

  constructor(
    private readonly survey: Survey,
    private readonly data: DeclaredData,
    /** Such a word may be a cell or a parameter, so it is not taken for a name. */
    private readonly hasFaultyDeclaration: (word: string) => boolean,
  ) {
    const { lexicon, mentions, quoted, hasData } = survey;
    for (const mention of mentions) {
      const { expression, usage, scope } = mention;
      if (expression.kind !== "name" || !lexicon.isWord(expression, scope)) continue;
      if (["in", "out", "space", "argument", "value"].includes(usage)) this.known.add(expression.name);
      if (usage === "value" || (usage === "argument" && hasData)) this.stored.push(mention as Word);
      if (usage === "pattern" && hasData && !this.compared.has(expression.name))
        this.compared.set(expression.name, mention as Word);
    }
    for (const name of quoted) if (lexicon.declarations.get(name) !== "param") this.known.add(name);
  }

  has(word: string): boolean {
    return (this.isKnown(word) || this.compared.has(word)) && !this.hasFaultyDeclaration(word);
  }

  /** Whether the model says that the word is a name, by more than using it. */
  isDeclared(word: string): boolean {
    const { types, tables } = this.data;
    if ([...types.values()].some((members) => members.includes(word))) return true;
    return this.survey.lexicon.names.has(word) || [...tables.values()].some(({ names }) => names.has(word));
  }

  private isKnown(word: string): boolean {
    const what = this.survey.lexicon.declarations.get(word);
    return this.known.has(word) || (what !== "param" && what !== "var" && this.hasData && this.isDeclared(word));
  }

  private get hasData(): boolean {
    return this.survey.hasData;
  }

  warnings(): InputError[] {
    const { declarations, cells } = this.survey.lexicon;
    const values = [...declarations].flatMap(([name, what]) => (what === "cell" || what === "param" ? name : []));
    const around = ({ scope }: Word): string[] => [...bindingsIn(scope).map(({ name }) => name), ...values];
    const unmatched = [...this.compared.values()].filter(({ expression }) => !this.isKnown(expression.name));
    const ofCompared = unmatched.slice(0, MOST_COMPARED).map((word) => {
      const { name, span } = word.expression;
      const hint = didYouMean(name, [...around(word), ...this.known]) ?? `If it is meant as a name, write "${name}".`;
      return new InputError(`${name} is not declared, and no value of the model is that name`, span, hint);
    });
    const undeclared = this.stored.filter(({ expression: { name } }) => name.length > 3 && !this.isDeclared(name));
    const ofStored = undeclared.slice(0, MOST_COMPARED).flatMap((word) => {
      const { name, span } = word.expression;
      const meant = nearest(name, around(word));
      if (meant === undefined || this.survey.quoted.has(name)) return [];
      const hint = `Did you mean ${meant}? If not, write "${name}".`;
      return new InputError(`${name} is not declared, so it is a name`, span, hint);
    });
    const ofCells = this.survey.mentions.flatMap(({ expression, usage, scope }) => {
      if (usage === "space" || expression.kind !== "name" || !expression.bare || !cells.has(expression.name)) return [];
      const { name, span } = expression;
      if (this.isDeclared(name) || !this.survey.lexicon.isWord(expression, scope)) return [];
      const hint = `For the value of the cell, write (${name}). For the name, write "${name}".`;
      return new InputError(`${name} is the name of a space here, and not the cell`, span, hint);
    });
    return [...ofCompared, ...ofStored, ...ofCells];
  }
}
