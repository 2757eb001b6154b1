// A finding as elements. A report and the playground both show what this builds.
import type {
  Alternative,
  Reason,
  RunResult,
  SearchResult,
  Solution,
  StateDescription,
  Step,
  Verdict,
} from "../../index.js";
import { assignment, byQuery, clipped, counted, decimal, endingOf } from "../../library/figures.js";
import { stateLines } from "../../library/inspection/diagram.js";
import { originOf } from "../../library/inspection/film.js";
import { otherBindings, valuesAllowed } from "../../library/knowledge.js";
import { type Child, code, html, table } from "../dom.js";
import type { ReportData, Playback } from "../data.js";
import { spaceName } from "../player/details.js";
import { graphView } from "./graph.js";
import { caveat, headline } from "./headline.js";
import { knowledgeView } from "./knowledge.js";
import { estimateView, exactView } from "./numbers.js";
import { playbackView } from "./playback.js";
import { verdictsView } from "./verdicts.js";
import { verdictsOf } from "../finding.js";
import { inputsView, regionView } from "./region.js";

const MOST_REASONS = 12;
const MOST_LISTED = 200;

const brief = (text: string): HTMLElement => code(clipped(text, 400));

function reasonItem(reason: Exclude<Reason, { kind: "inconsistent" }>, own: Alternative): Child {
  const where = spaceName(clipped(reason.space, 400));
  if (reason.kind === "open") {
    const values = clipped(valuesAllowed(reason), 400);
    return html(
      "li",
      "",
      where,
      " does not know ",
      brief(reason.constraint),
      " ",
      values && html("span", "why", `its store allows ${values}`),
    );
  }
  if (reason.kind !== "entailed") return html("li", "", knowledgeView(reason, own, reasonList));
  const cited = reason.conjuncts
    .slice(0, MOST_REASONS)
    .map((each) => html("li", "", brief(each.text), " ", html("span", "why", clipped(originOf(each), 400))));
  const cause = cited.length === 0 ? ", which is always true" : ", from:";
  return html("li", "", where, " knows ", brief(reason.constraint), cause, cited.length > 0 && html("ul", "", cited));
}

/** An inconsistent store is explained by the playback, in every frame that has it. */
function reasonList(run: Alternative): Child {
  const items = (run.state.reasons ?? [])
    .filter((reason) => reason.kind !== "inconsistent")
    .slice(0, MOST_REASONS)
    .map((reason) => reasonItem(reason, run));
  return items.length > 0 && html("ul", "", items);
}

function why(state: StateDescription, trace: Step[]): Child {
  const list = reasonList({ state, trace });
  return list && html("section", "block", html("h4", "", "Why"), list);
}

function alsoWith(solution: Solution): Child {
  const items = otherBindings(solution).map((text) => html("li", "", brief(text)));
  return items.length > 0 && html("section", "block", html("h4", "", "Also with"), html("ul", "", items));
}

function runView(result: RunResult, playback: Playback, width: number): Child {
  const { outcome, reason, time, steps, seed } = result;
  const facts = [`time ${decimal(time)}`, counted(steps, "event"), `seed ${seed}`];
  return [
    // The playground shows this too, and has no flags.
    headline(
      outcome === "final" ? "good" : "warn",
      endingOf(result, result.limit === "until" ? "the time limit" : "the step limit"),
      undefined,
      facts,
    ),
    caveat(reason),
    playbackView(playback, width),
  ];
}

function solutionTitle({ bindings }: Solution, index: number): Child {
  const values = clipped(assignment(bindings), 200);
  return [`Solution ${index + 1}`, values && [", with ", code(values)]];
}

function searchView(
  query: string,
  result: SearchResult,
  { playbacks, graphs, regions }: ReportData,
  width: number,
): Child {
  const { outcome, states, solutions, reason, depth } = result;
  const facts = [
    solutions.length === 0 ? "no solution" : counted(solutions.length, "solution"),
    counted(states, "state"),
    outcome === "none" && "the search is complete",
    depth !== undefined && `covered to ${counted(depth, "event")}`,
  ];
  const told = playbacks.flatMap((playback, index) => {
    if (playback === undefined) return [];
    const summary = html("summary", "", html("h3", "", solutionTitle(solutions[index], index)));
    return html(
      "details",
      { class: "solution", open: index === 0 },
      summary,
      inputsView(solutions[index], result.condition === undefined ? regions : undefined, width),
      alsoWith(solutions[index]),
      why(solutions[index], solutions[index].trace),
      playbackView(playback, width),
    );
  });
  const rest = solutions
    .slice(told.length, MOST_LISTED)
    .map((solution, index) => [solutionTitle(solution, told.length + index), brief(stateLines(solution).join("; "))]);
  return [
    headline(({ found: "good", none: "bad", unknown: "warn" } as const)[outcome], outcome, query, facts),
    caveat(reason),
    result.condition !== undefined && [
      html("p", "", "There is a solution exactly for the inputs where ", code(result.condition), "."),
      regionView(regions?.get(result.condition), width),
    ],
    told,
    rest.length > 0 &&
      html(
        "details",
        "solution",
        html("summary", "", html("h3", "", "The other solutions, without their traces")),
        table([], rest),
      ),
    solutions.length > MOST_LISTED && html("p", "note", `Only the first ${MOST_LISTED} solutions are listed.`),
    graphView(graphs[0], "solution"),
  ];
}

function verdictView(
  verdict: Verdict,
  index: number,
  { playbacks, graphs, regions }: ReportData,
  width: number,
): Child {
  const { formula, outcome, states, reason, counterexample, loop } = verdict;
  const [lasso, playback] = [counterexample ?? loop, playbacks[index]];
  const loopsFrom = playback?.film.loopsFrom;
  const sequel =
    loopsFrom !== undefined
      ? `The events after ${loopsFrom === 0 ? "the first state" : `event ${loopsFrom}`} repeat for ever.`
      : lasso?.final
        ? "The run ends in the last state."
        : "From the last state on, the formula is false however the run goes.";
  return [
    headline(({ holds: "good", fails: "bad", unknown: "warn" } as const)[outcome], outcome, formula, [
      counted(states, "state"),
    ]),
    caveat(reason),
    lasso && [
      html("h3", "", counterexample ? "Counterexample" : "A loop that stops the clock"),
      html("p", "note", playback ? sequel : "It is left out, as there are many. Check this formula alone to see it."),
      inputsView(lasso.state, regions, width),
      why(lasso.state, lasso.prefix),
      playback && playbackView(playback, width),
    ],
    graphView(graphs[index], "counterexample"),
  ];
}

/** Its `.story` elements are in the order of the report's playbacks. `width` is the room for a chart, in pixels. */
export function findingView(report: ReportData, width: number): HTMLElement {
  const { finding, playbacks, graphs } = report;
  const answer = (...children: Child[]): Child => html("section", "answer", children);
  const body = (): Child => {
    switch (finding.analysis) {
      case "run":
        return answer(runView(finding.result, playbacks[0]!, width));
      case "search":
        return answer(searchView(finding.query, finding.result, report, width));
      case "check":
        return finding.result.results.map((verdict, index) => answer(verdictView(verdict, index, report, width)));
      case "sweep":
        return verdictsView(byQuery(verdictsOf(finding)));
      case "estimate":
        return estimateView(finding.result, width);
      case "exact":
        return answer(exactView(finding.result, width), graphView(graphs[0]));
    }
  };
  return html("div", "finding", body());
}
