import { expect, test } from "vitest";
import { enter } from "../module/harness.js";

const parcel = (body: string): string => `fmod PARCEL is pr CONVERSION . sort Label .
  op size:_ colour:_ : Nat Nat -> Label . ops weight height : -> Nat . op eight : -> Label . var N : Nat .
  ${body}
  endfm`;

/** Does what the first error says, until there is no error or no such advice. */
function follow(text: string): { text: string; followed: number } {
  for (let followed = 0; ; followed++) {
    const [error] = enter(text).errors;
    const advice = /^(?:Write it with spaces: |Did you mean |Write )(.*?)\??$/.exec(error?.hint ?? "")?.[1];
    if (advice === undefined) return { text, followed };
    text = text.slice(0, error.span!.start) + advice + text.slice(error.span!.end);
  }
}

test.each([
  ["eq weight = height+1 .", 1],
  ["eq weight = N+1 * N+2 [nonexec] .", 2],
  ["eq weight = 2 * wight + heigth .", 2],
  ["eq eight = size: 1 color: 2 .", 1],
  ["eq weight = length(“abc”) .", 1],
  ["op f:Nat Nat->Nat .", 2],
])("the advice on %s mends it", (body, steps) => {
  const { text, followed } = follow(parcel(body));
  expect({ errors: enter(text).errors, followed }).toEqual({ errors: [], followed: steps });
});

test.each([
  "eq eight = size: 1 weight: 2 .",
  "eq weight = height+eight .",
  "eq weight = heigth(1) .",
  "eq weight = “abc” .",
  "op f:Nat .",
])("no spelling is advised for %s, as none would mend it", (body) => {
  expect(enter(parcel(body)).errors).toHaveLength(1);
  expect(follow(parcel(body)).followed).toBe(0);
});
