// The messages between the page and a worker. A worker does one job at a time.
import type { Source } from "../diagnostic/errors.js";
import type { Completions, Hover } from "../lsp/answers.js";
import type { Position } from "../library/inspection/stepper.js";
import type { ReportData, Playback } from "../report/data.js";
import type { Draft } from "./draft.js";

export type Pane = "model" | "rules" | "files";

export interface Problem {
  readonly severity: "error" | "warning" | "inconclusive";
  readonly message: string;
  readonly hint?: string;
  readonly place?: {
    /** The editor that holds the text, if one does. */
    readonly pane?: Pane;
    readonly file: string;
    readonly from: number;
    readonly to: number;
    readonly line: number;
    readonly column: number;
    /** Its line: before, at and after the place. */
    readonly excerpt: readonly [string, string, string];
  };
}

/** What the reader is asked, and what it answers to each kind. */
export interface Question {
  readonly kind: keyof Answers;
  readonly draft: Draft;
  readonly at?: { readonly source: Source; readonly offset: number };
}

export interface Answers {
  read: readonly Problem[];
  complete: Completions;
  hover: Hover | undefined;
}

export type Job =
  /** Uses the draft's tool again, for a state graph that is too large to keep with a result. */
  | { readonly kind: "dot"; readonly draft: Draft }
  /** Uses the draft's tool. `path` is for stepping. */
  | { readonly kind: "use"; readonly draft: Draft; readonly path: readonly number[] };

/** `solver` brings Z3's code, or says why it could not be fetched. */
export type Request = Job | { readonly kind: "stop" } | { readonly kind: "solver"; readonly code: Blob | string };

export type Standing = Omit<Position, "recording">;

export interface Outcome {
  readonly problems: readonly Problem[];
  readonly analysis?: { readonly report: ReportData; readonly command: string };
  readonly stepping?: { readonly position: Standing; readonly playback?: Playback };
  readonly dot?: string;
}

export type News =
  | { readonly kind: "progress"; readonly text: string; readonly fraction?: number }
  | { readonly kind: "output"; readonly text: string };

export type Reply =
  | News
  /** It needs Z3's code. The page fetches that once, for all its workers. */
  | { readonly kind: "solver" }
  /** It has heard `stop`, and will answer with what it knows. */
  | { readonly kind: "stopping" }
  /** `spoilt`: something was broken off, maybe inside Z3, so the worker must not be used again. */
  | { readonly kind: "done"; readonly outcome: Outcome; readonly spoilt: boolean };
