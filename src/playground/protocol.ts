// The messages between the page and a worker. A worker does one job at a time.
import type { Position } from "../library/inspection/stepper.js";
import type { ReportData, Playback } from "../report/data.js";
import type { Draft } from "./draft.js";

export interface Problem {
  readonly severity: "error" | "warning" | "inconclusive";
  readonly message: string;
  readonly hint?: string;
  readonly place?: {
    /** The editor that holds the text, if one does. */
    readonly pane?: "model" | "rules";
    readonly file: string;
    readonly from: number;
    readonly to: number;
    readonly line: number;
    readonly column: number;
    /** Its line: before, at and after the place. */
    readonly excerpt: readonly [string, string, string];
  };
}

export type Job =
  /** Only reads the model. */
  | { readonly kind: "read"; readonly draft: Draft }
  /** Uses the draft's tool. `path` is for stepping. */
  | { readonly kind: "use"; readonly draft: Draft; readonly path: readonly number[] };

export type Request = Job | { readonly kind: "stop" };

export interface Outcome {
  readonly problems: readonly Problem[];
  readonly analysis?: { readonly report: ReportData; readonly command: string };
  readonly stepping?: { readonly position: Omit<Position, "recording">; readonly playback?: Playback };
}

export type News =
  | { readonly kind: "progress"; readonly text: string; readonly fraction?: number }
  | { readonly kind: "output"; readonly text: string };

export type Reply =
  | News
  /** It has heard `stop`, and will answer with what it knows. */
  | { readonly kind: "stopping" }
  /** `spoilt`: something was broken off, maybe inside Z3, so the worker must not be used again. */
  | { readonly kind: "done"; readonly outcome: Outcome; readonly spoilt: boolean };
