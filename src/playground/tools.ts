// The right half of the page: the tools, their forms and what they gave.
import { type Child, fill, html } from "../report/dom.js";
import { enableSaving } from "../report/figure.js";
import { Client } from "./client.js";
import { type Draft, type Tool, TOOLS } from "./draft.js";
import { applies, asksAlike, type Field, fieldsOf, FORMS } from "./fields.js";
import { problemView } from "./problem-view.js";
import type { Job, News, Outcome, Standing } from "./protocol.js";
import { Tabs } from "./tabs.js";
import { byId, type Writing } from "./writing.js";

const SHORTCUT = /Mac|iP/.test(navigator.platform) ? "⌘" : "Ctrl";

/** A tool at work. Each has a worker of its own, so that one need not end for another to start. */
interface Work {
  readonly client: Client;
  progress: { readonly text: string; readonly fraction?: number };
}

export class Tools {
  private draft!: Draft;
  private readonly tabs: Tabs<Tool>;
  private readonly working = new Map<Tool, Work>();
  /** A worker that has loaded Z3 and the rules is kept for the next job. */
  private spare: Client | undefined;
  /** How each tool's last job ended. */
  private readonly endings = new Map<Tool, string>();
  /** Where Step has stood, by the length of its path then. */
  private way: Standing[] = [];
  /** What each tool gave last, and for which draft. */
  private readonly results = new Map<Tool, { readonly draft: Draft; readonly view: HTMLElement }>();

  constructor(
    private readonly change: (changes: Partial<Draft>) => void,
    private readonly writing: Writing,
  ) {
    this.tabs = new Tabs(
      byId("tools"),
      TOOLS.map((tool) => [tool, FORMS[tool].title]),
      "tool",
      (tool) => change({ tool }),
    );
    byId("form").addEventListener("submit", (event) => {
      event.preventDefault();
      void this.use(this.draft);
    });
    byId("stop").addEventListener("click", () => this.working.get(this.draft.tool)?.client.stop());
    document.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      void this.use(this.draft);
    });
    enableSaving(byId("result"));
  }

  /** It gives the names of the tools that it has had to stop. */
  open(draft: Draft): string[] {
    const stopped = [...this.working];
    for (const each of [this.working, this.results, this.endings]) each.clear();
    for (const [, { client }] of stopped) client.abandon("interrupted");
    this.draft = draft;
    this.showForm();
    this.showStatus();
    this.showResult();
    return stopped.map(([tool]) => FORMS[tool].title);
  }

  update(draft: Draft): void {
    const before = this.draft;
    this.draft = draft;
    if (draft.tool !== before.tool || draft.language !== before.language) this.showForm();
    this.showStatus();
    this.showApplicable();
    this.showResult();
  }

  private showApplicable(): void {
    for (const field of fieldsOf(this.draft)) byId(`field-${field.key}`).hidden = !applies(field, this.draft);
  }

  private fieldView({ key, label, kind, blank }: Field): Child {
    const value = this.draft.settings[key] ?? "";
    const plain = { placeholder: blank, spellcheck: "false", autocomplete: "off", autocapitalize: "off" };
    const input =
      kind === "switch"
        ? html("input", { type: "checkbox", checked: value !== "" })
        : kind === "queries"
          ? html("textarea", { ...plain, rows: 2 }, value)
          : html("input", { ...plain, type: "text", value });
    input.addEventListener("input", () => {
      const typed = kind === "switch" ? ((input as HTMLInputElement).checked ? "on" : "") : input.value;
      const entries = Object.entries({ ...this.draft.settings, [key]: typed }).filter(([, text]) => text !== "");
      this.change({ settings: Object.fromEntries(entries) });
    });
    return html(
      "label",
      { class: `field ${kind}`, id: `field-${key}` },
      kind === "switch" ? [input, label] : [html("span", "", label), input],
    );
  }

  private showForm(): void {
    const { tool, language } = this.draft;
    this.tabs.select(tool);
    this.tabs.tab("commands").hidden = language !== "maude";
    const fields = fieldsOf(this.draft).sort((a, b) => Number(a.kind === "switch") - Number(b.kind === "switch"));
    fill(
      byId("fields"),
      fields.map((field) => this.fieldView(field)),
    );
    this.showApplicable();
    fill(byId("start"), FORMS[tool].verb);
  }

  private showResult(): void {
    const { tool } = this.draft;
    const result = this.results.get(tool);
    byId("stale").hidden = result === undefined || asksAlike(result.draft, this.draft);
    const keys = html(
      "p",
      "note",
      html("kbd", "", SHORTCUT),
      " ",
      html("kbd", "", "Enter"),
      " starts it from anywhere.",
    );
    if (result === undefined) fill(byId("result"), html("div", "invitation", html("p", "", FORMS[tool].about), keys));
    else if (!result.view.isConnected) fill(byId("result"), result.view);
  }

  private showStatus(): void {
    const { progress } = this.working.get(this.draft.tool) ?? {};
    const bar = byId<HTMLProgressElement>("progress");
    if (progress === undefined && document.activeElement === byId("stop")) byId("start").focus();
    byId("stop").hidden = bar.hidden = progress === undefined;
    // A screen reader is told of the end, and not of each count on the way.
    for (const id of ["result", "status"]) byId(id).ariaBusy = progress === undefined ? null : "true";
    byId("status").textContent = progress?.text ?? this.endings.get(this.draft.tool) ?? "";
    if (Number.isFinite(progress?.fraction)) bar.value = progress!.fraction!;
    else bar.removeAttribute("value");
    for (const tool of TOOLS) {
      this.tabs.tab(tool).classList.toggle("working", this.working.has(tool));
      this.tabs.tab(tool).title = this.working.has(tool) ? "Still at work" : "";
    }
  }

  /** Does a job in place of the tool's last. Undefined if it is replaced in turn. `meanwhile` is awaited with it. */
  private async perform(
    job: Job,
    meanwhile?: Promise<unknown>,
    onOutput?: (text: string) => void,
  ): Promise<Outcome | undefined> {
    const { tool } = job.draft;
    const work: Work = {
      client: this.working.get(tool)?.client ?? this.spare ?? new Client(),
      progress: { text: "Working" },
    };
    if (work.client === this.spare) this.spare = undefined;
    this.working.set(tool, work);
    this.showStatus();
    const hear = (news: News): void => {
      if (news.kind === "output") return onOutput?.(news.text);
      work.progress = news;
      this.showStatus();
    };
    const [outcome] = await Promise.all([work.client.perform(job, hear), meanwhile]);
    if (this.working.get(tool) !== work) return undefined;
    this.working.delete(tool);
    this.spare?.abandon("interrupted");
    this.spare = work.client;
    return outcome;
  }

  private async explore(draft: Draft): Promise<string | undefined> {
    if (this.working.has(draft.tool)) return undefined;
    const outcome = await this.perform({ kind: "dot", draft });
    if (outcome?.problems.length) this.endings.set(draft.tool, `No graph: ${outcome.problems[0].message}`);
    this.showStatus();
    return outcome?.dot;
  }

  private async use(draft: Draft, path?: readonly number[]): Promise<void> {
    const started = performance.now();
    const view = html("div", "outcome-of");
    const transcript = html("pre", "transcript");
    const keep = (): void => {
      this.results.set(draft.tool, { draft, view });
      this.showResult();
    };
    const print = (text: string): void => {
      transcript.append(text);
      if (transcript.parentNode !== null) return;
      view.append(transcript);
      keep();
    };
    const loading = import("./outcome-view.js").catch(() => undefined);
    const outcome = await this.perform({ kind: "use", draft, path: path ?? [] }, loading, print);
    const views = await loading;
    if (outcome === undefined) return;
    const { analysis, stepping } = outcome;
    const problems: Outcome["problems"] = views
      ? outcome.problems
      : [{ severity: "error", message: "the charts could not be loaded; reload the page" }];
    const width = Math.max(340, Math.min(1100, byId("result").clientWidth));
    if (stepping) {
      const { length } = stepping.position.path;
      this.way = this.way.slice(0, length);
      this.way[length] = stepping.position;
    }
    const shown = analysis
      ? views?.analysisView(analysis, draft, width, () => this.explore(draft))
      : stepping && views?.steppingView(this.way, stepping.playback, (next) => void this.use(draft, next), width);
    // A page that got shorter would scroll, and move the buttons from under the pointer.
    if (path !== undefined) view.style.minHeight = `${this.results.get("step")?.view.offsetHeight ?? 0}px`;
    const silent = draft.tool === "commands" && !transcript.hasChildNodes() && problems.length === 0;
    const undid = document.activeElement?.matches(".undo") === true;
    const hadFocus = byId("result").contains(document.activeElement);
    fill(
      view,
      this.writing.languageHint(draft, problems),
      problems.map((problem) => problemView(problem, this.writing.goTo, true)),
      transcript.hasChildNodes() && transcript,
      silent && html("p", "note", "The file has no command. Add one, such as: reduce 1 + 1 ."),
      shown?.content,
    );
    keep();
    shown?.start(view);
    this.writing.reportOn(draft, problems);
    const word = problems.some(({ severity }) => severity !== "warning") ? "Ended after" : "Took";
    this.endings.set(draft.tool, stepping ? "" : `${word} ${((performance.now() - started) / 1000).toFixed(1)} s`);
    this.showStatus();
    if (draft.tool !== this.draft.tool) return;
    if (path === undefined) byId("scroller").scrollTop = 0;
    if (!hadFocus && !(stepping && document.activeElement === byId("start"))) return;
    const next = [undid && ".undo:enabled", ".option", ".undo:enabled"].map(
      (each) => each && view.querySelector<HTMLElement>(each),
    );
    (next.find(Boolean) || byId("start")).focus({ preventScroll: true });
  }
}
