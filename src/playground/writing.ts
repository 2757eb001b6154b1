// The left half of the page: the model, the rules, the files that they name, and their mistakes as they are typed.
import type { Source } from "../diagnostic/errors.js";
import { type LanguageName, languageOf } from "../library/language.js";
import { button, type Child, fill, html } from "../report/dom.js";
import { catalogue } from "./catalogue.js";
import { type Draft, readsAlike, rulesName } from "./draft.js";
import { Editor } from "./editor.js";
import { type GoTo, problemView } from "./problem-view.js";
import type { Pane, Problem } from "./protocol.js";
import { ReaderClient } from "./reader-client.js";
import { Tabs } from "./tabs.js";

const PANES = ["model", "rules", "files"] as const;
const PAUSE_MS = 300;
const MOST_SHOWN = 5;
const MAUDE =
  /^\s*(?:(?:[fos]?mod|[fos]?th|view)\s+\S[^\n]*\bis\b|(?:red|reduce|[fe]?rew|rewrite|search)\s[^\n]*\s\.\s*$)/m;

export const byId = <Found extends HTMLElement = HTMLElement>(id: string): Found =>
  document.getElementById(id) as Found;

export class Writing {
  private draft!: Draft;
  private pane: Pane = "model";
  /** The one of the draft's files that the third editor holds. */
  private file: string | undefined;
  private problems: readonly Problem[] = [];
  private readonly editors: Record<Pane, Editor>;
  private readonly tabs: Tabs<Pane>;
  private readonly reader = new ReaderClient();
  private pause: ReturnType<typeof setTimeout> | undefined;

  constructor(
    change: (changes: Partial<Draft>) => void,
    private readonly switchTo: (language: LanguageName) => void,
  ) {
    const editor = (pane: Pane, label: string, changes: (text: string) => Partial<Draft>): Editor =>
      new Editor(byId(pane), label, (text) => change(changes(text)), {
        complete: (offset) => this.reader.ask("complete", this.draft, { source: this.inView, offset }),
        hover: (offset) => this.reader.ask("hover", this.draft, { source: this.inView, offset }),
      });
    this.editors = {
      model: editor("model", "Model", (text) => ({ text })),
      rules: editor("rules", "Rules", (text) => ({ rules: text === this.stockRules ? undefined : text })),
      files: editor("files", "File", (text) => ({ files: { ...this.draft.files, [this.file!]: text } })),
    };
    this.tabs = new Tabs<Pane>(
      byId("panes"),
      PANES.map((pane) => [pane, pane[0].toUpperCase() + pane.slice(1)]),
      "editors",
      (pane) => this.show(pane),
    );
    byId("reset").addEventListener("click", () => {
      this.editors.rules.replace(this.stockRules);
      this.editors.rules.goTo(0);
    });
    const [list, fresh] = [byId<HTMLSelectElement>("file-list"), byId<HTMLInputElement>("file-name")];
    list.addEventListener("change", () => this.show("files", list.value));
    fresh.addEventListener("change", () => {
      const name = fresh.value.trim();
      fresh.value = "";
      if (name === "" || name === this.draft.name) return;
      change({ files: { [name]: "", ...this.draft.files } });
      this.goTo({ pane: "files", file: name, from: 0 });
    });
  }

  private get stockRules(): string {
    return catalogue.rules[this.draft.language] ?? "";
  }

  get inView(): Source {
    const { draft, pane, file } = this;
    if (pane === "rules") return { name: rulesName(draft), text: draft.rules ?? this.stockRules };
    return pane === "files" && file !== undefined
      ? { name: file, text: draft.files![file] }
      : { name: draft.name, text: draft.text };
  }

  /** A draft from a link is not even read until the user touches it. */
  open(draft: Draft, read: boolean): void {
    [this.draft, this.file] = [draft, undefined];
    this.editors.model.open(draft.text, draft.language);
    this.editors.rules.open(draft.rules ?? this.stockRules, "maude");
    this.show("model");
    this.report([]);
    clearTimeout(this.pause);
    if (read) this.readSoon();
  }

  update(draft: Draft): void {
    const before = this.draft;
    this.draft = draft;
    if (draft.language !== before.language) {
      this.editors.model.highlightAs(draft.language);
      this.editors.rules.open(draft.rules ?? this.stockRules, "maude");
      this.report([]);
    }
    this.show(draft.language === "maude" && this.pane === "rules" ? "model" : this.pane);
    if (!readsAlike(draft, before) || draft.name !== before.name) this.readSoon();
  }

  readonly goTo: GoTo = ({ pane = "model", file, from }) => {
    this.show(pane, pane === "files" ? file : undefined);
    this.editors[pane].goTo(from);
  };

  /** Marks what a tool found in `draft`, unless the text has changed since. */
  reportOn(draft: Draft, problems: readonly Problem[]): void {
    if (readsAlike(draft, this.draft) && problems.some(({ place }) => place?.pane)) this.mark(problems);
  }

  /** For Maude's text under another language, where every message would be beside the point. */
  languageHint({ language, text }: Draft, problems: readonly Problem[]): Child {
    if (language === "maude" || !problems.some(({ severity }) => severity === "error") || !MAUDE.test(text))
      return false;
    const change = button({ class: "link" }, () => this.switchTo("maude"), "Switch to Maude");
    return html("p", "block problem warn", `This looks like Maude, and the language is set to ${language}. `, change);
  }

  show(pane: Pane, file = this.file): void {
    const { language, rules, files = {} } = this.draft;
    const names = Object.keys(files).sort();
    const chosen = names.find((name) => name === file) ?? names.at(0);
    this.pane = pane;
    if (chosen !== this.file) {
      this.file = chosen;
      if (chosen !== undefined) this.editors.files.open(files[chosen], languageOf(chosen));
      if (chosen !== undefined) this.mark(this.problems, ["files"]);
    }
    this.tabs.select(pane);
    for (const each of PANES) byId(each).hidden = each !== pane || (each === "files" && chosen === undefined);
    byId("filing").hidden = pane !== "files";
    byId("no-files").hidden = pane !== "files" || chosen !== undefined;
    byId("file-list").hidden = byId("detach").hidden = chosen === undefined;
    fill(
      byId("file-list"),
      names.map((name) => html("option", { value: name, selected: name === chosen }, name)),
    );
    byId("reset").hidden = pane !== "rules" || rules === undefined;
    this.tabs.tab("rules").hidden = language === "maude";
    fill(this.tabs.tab("rules"), "Rules", rules !== undefined && [" ", html("span", "tag warn", "edited")]);
    fill(this.tabs.tab("files"), "Files", names.length > 0 && [" ", html("span", "tag", String(names.length))]);
  }

  private mark(problems: readonly Problem[], panes: readonly Pane[] = PANES): void {
    this.problems = problems;
    for (const pane of panes) {
      const own = problems.filter(
        ({ place }) => place?.pane === pane && (pane !== "files" || place.file === this.file),
      );
      this.editors[pane].mark(own);
    }
  }

  private report(problems: readonly Problem[]): void {
    this.mark(problems);
    const more = problems.length - MOST_SHOWN;
    fill(
      byId("problems"),
      this.languageHint(this.draft, problems),
      problems.slice(0, MOST_SHOWN).map((problem) => problemView(problem, this.goTo, false)),
      more > 0 && html("p", "block note", `And ${more} more.`),
    );
  }

  private readSoon(): void {
    clearTimeout(this.pause);
    this.pause = setTimeout(() => void this.read(), PAUSE_MS);
  }

  private async read(): Promise<void> {
    if (this.reader.busy) return this.readSoon();
    const { draft } = this;
    const problems = draft.text.trim() === "" ? [] : await this.reader.ask("read", draft);
    const failure: Problem = { severity: "inconclusive", message: "the model could not be read as you type" };
    if (readsAlike(draft, this.draft)) this.report(problems ?? [failure]);
  }
}
