// The slider through a film. A report carries this code with it, so it uses no library.
import { decimal, grouped } from "../../library/figures.js";
import { fill, html, withAttributes } from "../dom.js";
import type { Playback } from "../data.js";
import { describeScene, spacesTable, stepLine } from "./details.js";
import { sceneAt } from "./scene.js";
import { drawTree } from "./tree.js";

export type PlayerData = Pick<Playback, "film" | "tree">;

/** How the timeline maps a frame to a place, as it notes in its `data-scale`. */
export interface TimeScale {
  readonly by: "time" | "event";
  readonly domain: readonly number[];
  readonly range: readonly number[];
}

const SECONDS_TO_PLAY = 20;

function placeOn(cursor: Element, { film }: PlayerData, index: number): number {
  const { by, domain, range } = JSON.parse(cursor.getAttribute("data-scale")!) as TimeScale;
  const share = ((film.frames[index][by] ?? 0) - domain[0]) / (domain[1] - domain[0]);
  return range[0] + Math.min(share, 1) * (range[1] - range[0]);
}

/** Shows frame `index` in an element that `playbackView` has made. */
export function paint(root: Element, reel: PlayerData, index: number): void {
  const { film, tree } = reel;
  const part = (name: string): Element => root.querySelector(`.${name}`)!;
  const scene = sceneAt(film, index);
  const { event, time } = scene.frame;
  const position = `Event ${grouped(event)} of ${grouped(film.frames.at(-1)!.event)}`;
  const moment = time === undefined ? position : `${position}, time ${decimal(time)}`;
  const looping = film.loopsFrom !== undefined && event > film.loopsFrom;
  const played = (100 * index) / Math.max(film.frames.length - 1, 1);
  withAttributes(part("slider"), { value: index, "aria-valuetext": moment, style: `--played:${played.toFixed(1)}%` });
  fill(part("moment"), moment);
  fill(
    part("event"),
    looping && [html("span", "tag warn", "in the loop"), " "],
    event === 0 ? "The first state" : scene.steps.length === 0 ? "The last state" : stepLine(scene.steps[0]),
  );
  if (tree !== undefined) {
    fill(part("tree .picture"), drawTree(tree, scene));
    if (part("in-full").hasAttribute("open")) fill(part("in-full > div"), spacesTable(scene.places));
  }
  fill(part("words"), describeScene(scene, tree?.compact));
  const cursor = root.querySelector(".cursor");
  cursor?.setAttribute("transform", `translate(${placeOn(cursor, reel, index).toFixed(1)} 0)`);
}

/** A picture that is wider than its frame scrolls to where something happened. */
function follow(mark: Element | null): void {
  const frame = mark?.closest(".scrolls");
  if (!mark || !frame) return;
  const [inner, outer] = [mark.getBoundingClientRect(), frame.getBoundingClientRect()];
  if (inner.left < outer.left || inner.right > outer.right) {
    frame.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
  }
}

const spaceIn = (root: Element): Element | null => root.querySelector(".space.changed") ?? root.querySelector(".space");

/** `onMove` hears the event that the slider has moved to. */
export function activate(root: HTMLElement, reel: PlayerData, onMove?: (event: number) => void): void {
  const slider = root.querySelector<HTMLInputElement>(".slider")!;
  const play = root.querySelector<HTMLElement>(".play")!;
  const last = reel.film.frames.length - 1;
  let timer: ReturnType<typeof setInterval> | undefined;
  const show = (index: number): void => {
    slider.valueAsNumber = index;
    paint(root, reel, slider.valueAsNumber);
    follow(spaceIn(root));
    follow(root.querySelector(".cursor"));
    onMove?.(reel.film.frames[slider.valueAsNumber].event);
  };
  const pause = (): void => {
    clearInterval(timer);
    timer = undefined;
    play.textContent = "Play";
  };
  const go = (index: number): void => {
    pause();
    show(index);
  };
  slider.addEventListener("input", () => go(slider.valueAsNumber));
  root.querySelector(".back")!.addEventListener("click", () => go(slider.valueAsNumber - 1));
  root.querySelector(".forward")!.addEventListener("click", () => go(slider.valueAsNumber + 1));
  root.querySelector(".in-full")?.addEventListener("toggle", () => show(slider.valueAsNumber));
  play.addEventListener("click", () => {
    if (timer !== undefined) return pause();
    if (slider.valueAsNumber === last) show(0);
    play.textContent = "Pause";
    const tick = (): void =>
      slider.valueAsNumber < last && root.isConnected ? show(slider.valueAsNumber + 1) : pause();
    timer = setInterval(tick, Math.max(60, Math.min(700, (1000 * SECONDS_TO_PLAY) / last)));
  });
  const cursor = root.querySelector(".cursor");
  const timeline = cursor?.closest("svg");
  timeline?.addEventListener("click", ({ clientX }) => {
    const { left, width } = timeline.getBoundingClientRect();
    const x = ((clientX - left) * timeline.viewBox.baseVal.width) / width;
    const distances = reel.film.frames.map((_, index) => Math.abs(placeOn(cursor!, reel, index) - x));
    go(distances.lastIndexOf(Math.min(...distances)));
  });
  // The timeline opens at its start, where the names of its lanes are.
  follow(spaceIn(root));
}
