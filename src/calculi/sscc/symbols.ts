import type { Op } from "../../term/signature.js";
import { SYMBOLIC_SYMBOLS } from "../shared/symbolic.js";
import { VALUE_SYMBOLS } from "../shared/symbols.js";

/** The operators of rules/sscc.maude that the language builds and reads: each one's name, sort and arity. */
export const SYMBOLS = {
  root: ["root", "Path", 0],
  inside: ["_._", "Path", 2],
  names: ["_;_", "Names", 2],
  call: ["call", "Call", 2],
  noArguments: ["noArguments", "Arguments", 0],
  argument: ["argument", "Arguments", 2],
  nil: ["nil", "Process", 0],
  tell: ["tell", "Process", 1],
  in: ["_in_", "Process", 2],
  out: ["_out_", "Process", 2],
  ask: ["ask_->_", "Process", 2],
  timeout: ["ask_within_->_else_", "Process", 4],
  watch: ["watch_->_", "Process", 2],
  wait: ["wait_->_", "Process", 2],
  parallel: ["_||_", "Process", 2],
  branch: ["branch", "Branch", 2],
  branches: ["_|_", "Branches", 2],
  exc: ["exc", "Process", 1],
  ind: ["ind", "Process", 1],
  takes: ["takes", "Timing", 5],
  configuration: ["__", "Configuration", 2],
  object: ["<_:_|_>", "Object", 3],
  attributes: ["_,_", "AttributeSet", 2],
  agent: ["agent", "Cid", 0],
  store: ["store :_", "Attribute", 1],
  children: ["children :_", "Attribute", 1],
  timing: ["timing :_", "Attribute", 1],
  conjunction: ["_&_", "Store", 2],
  ready: ["ready", "Msg", 2],
  waiting: ["waiting", "Msg", 2],
  due: ["due", "Msg", 2],
  after: ["after", "Delay", 2],
  paused: ["paused", "Delay", 2],
} as const;

/** Those of its module SSCC-UNFOLDING. */
export const TEMPLATE_SYMBOLS = {
  ...VALUE_SYMBOLS,
  ...SYMBOLIC_SYMBOLS,
  just: ["just", "Template", 1],
  tell: ["tell", "Template", 1],
  in: ["_in_", "Template", 2],
  out: ["_out_", "Template", 2],
  ask: ["ask_->_", "Template", 2],
  timeout: ["ask_within_->_else_", "Template", 4],
  watch: ["watch_->_", "Template", 2],
  wait: ["wait_->_", "Template", 2],
  parallel: ["_||_", "Template", 2],
  conditional: ["conditional", "Template", 3],
  for: ["for", "Template", 2],
  use: ["use", "Template", 2],
  exc: ["exc", "Template", 2],
  ind: ["ind", "Template", 1],
  option: ["option", "Options", 2],
  options: ["options", "Options", 2],
  optionsFor: ["for", "Options", 2],
  range: ["range", "Range", 3],
  nil: SYMBOLS.nil,
  call: SYMBOLS.call,
  argument: SYMBOLS.argument,
  noArguments: SYMBOLS.noArguments,
  body: ["body", "Process", 1],
  instance: ["instance", "Process", 2],
} as const;

export type TemplateSymbols = Readonly<Record<keyof typeof TEMPLATE_SYMBOLS, Op>>;
export type Symbols = Readonly<Record<keyof typeof SYMBOLS, Op>>;
