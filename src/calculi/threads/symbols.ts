import type { Op } from "../../term/signature.js";
import { VALUE_SYMBOLS } from "../shared/symbols.js";

/** The operators of theories/value.maude and theories/gauge.maude that a translation builds and reads. */
export const THREAD_SYMBOLS = {
  ...VALUE_SYMBOLS,
  fixed: ["fixed", "Timing", 1],
  varying: ["varying", "Timing", 2],
  plain: ["plain", "Label", 1],
  indexed: ["indexed", "Label", 2],
  fixedMention: ["mention", "Mention", 1],
  mention: ["mention", "Mention", 2],
  noMentions: ["noMentions", "Mentions", 0],
  mentions: ["mentions", "Mentions", 2],
  count: ["count", "Measure", 0],
  did: ["did", "Measure", 0],
  last: ["last", "Measure", 0],
  gauge: ["gauge", "Gauge", 2],
  each: ["each", "Gauge", 1],
  noGauges: ["noGauges", "Gauges", 0],
  gauges: ["gauges", "Gauges", 2],
  watched: ["watched", "Msg", 2],
  reading: ["reading", "Msg", 2],
  configuration: ["__", "Configuration", 2],
  after: ["after", "Delay", 2],
  paused: ["paused", "Delay", 2],
} as const;

/** Those of theories/race.maude. */
export const CHANNEL_SYMBOLS = {
  send: ["send", "Msg", 3],
  receive: ["receive", "Msg", 2],
  finishes: ["finishes", "Msg", 3],
  public: ["public", "Restriction", 0],
} as const;

export type ThreadSymbols = Readonly<Record<keyof typeof THREAD_SYMBOLS, Op>>;
export type ChannelSymbols = Readonly<Record<keyof typeof CHANNEL_SYMBOLS, Op>>;
