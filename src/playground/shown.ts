import type { Child } from "../report/dom.js";

/** What a tool gave, as elements. */
export interface Shown {
  readonly content: Child;
  /** To be called once the content is in the page. */
  start(root: HTMLElement): void;
}
