// A sweep of search or check.
import { clipped, counted, sweptValues, verdictTable } from "../../library/figures.js";
import { type Child, html, table } from "../dom.js";
import type { SweptVerdict } from "../finding.js";
import { caveat, headline, type Tone } from "./headline.js";

const TONES: Readonly<Record<SweptVerdict["outcome"], Tone>> = {
  found: "good",
  holds: "good",
  none: "bad",
  fails: "bad",
  unknown: "warn",
};

/** `groups` has the rows of each query. */
export function verdictsView(groups: readonly (readonly (SweptVerdict & { query: string })[])[]): Child {
  return groups.map((results) => {
    const outcomes = [...new Set(results.map(({ outcome }) => outcome))];
    const [header, ...rows] = verdictTable(results);
    const tagged = rows.map((row, i) => [
      ...row.slice(0, -2),
      html("span", `tag ${TONES[results[i].outcome]}`, row.at(-2)),
      row.at(-1),
    ]);
    const reasons = [...new Set(results.flatMap(({ reason }) => reason ?? []))];
    return html(
      "section",
      "answer",
      headline(
        outcomes.length === 1 ? TONES[outcomes[0]] : "plain",
        outcomes.length === 1 ? outcomes[0] : "it depends",
        clipped(results[0].query, 2000),
        [
          sweptValues(results),
          counted(
            results.reduce((sum, { states }) => sum + states, 0),
            "state",
          ),
        ],
      ),
      reasons.slice(0, 3).map(caveat),
      table(header, tagged, "numbers"),
      html("p", "note", "Give the parameters the values of one row to see its trace."),
    );
  });
}
