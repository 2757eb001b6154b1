// Makes Z3 twice as fast by keeping its calls inside WebAssembly.
//
// Z3's build catches C++ exceptions in JavaScript: each call that may throw goes out to an import `invoke_SIGNATURE`,
// which calls back in through the function table, inside a `try`. Those crossings are half of a small query's time.
// Here the same imports are written in WebAssembly, with its own `try`. Z3's code is not touched.
//
// They need Z3's table, which does not exist until Z3 has its imports. So Z3 imports forwarders, whose own table is
// filled in afterwards with the real functions.
//
// Being on the path of most calls, they are also where JavaScript gets a turn during a long check.
import { pulse } from "./interruption.js";

type Bytes = readonly number[];

const VALUE_TYPES: Record<string, number> = { i: 0x7f, j: 0x7e, f: 0x7d, d: 0x7c };
const ZEROS: Record<string, Bytes> = {
  v: [],
  i: [0x41, 0],
  j: [0x42, 0],
  f: [0x43, 0, 0, 0, 0],
  d: [0x44, ...Array(8).fill(0)],
};
const [TYPE, IMPORT, FUNCTION, TABLE, GLOBAL, EXPORT, CODE] = [1, 2, 3, 4, 6, 7, 10];
const [TRY, RETHROW, END, BRANCH_IF, CALL, CALL_INDIRECT, CATCH_ALL] = [0x06, 0x09, 0x0b, 0x0d, 0x10, 0x11, 0x19];
const [GET, SET, CONSTANT, FUNCTION_REFERENCE, NO_RESULT] = [0x20, 0x21, 0x41, 0x70, 0x40];
const [IF, GET_GLOBAL, SET_GLOBAL, IS_ZERO, SUBTRACT, MUTABLE] = [0x04, 0x23, 0x24, 0x45, 0x6b, 1];
const CALLS_BETWEEN_PULSES = 100_000;

const unsigned = (n: number): Bytes => (n < 128 ? [n] : [(n & 127) | 128, ...unsigned(n >> 7)]);
const signed = (n: number): Bytes => (n < 64 ? [n] : [(n & 127) | 128, ...signed(n >> 7)]);
const sized = (bytes: Bytes): Bytes => [...unsigned(bytes.length), ...bytes];
const list = (items: readonly Bytes[]): Bytes => [...unsigned(items.length), ...items.flat()];
const text = (name: string): Bytes => sized([...name].map((letter) => letter.charCodeAt(0)));
const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, i) => from + i);
const locals = (from: number, to: number): Bytes => range(from, to).flatMap((i) => [GET, i]);

/** Emscripten writes a signature as its result and then its parameters, a letter each. */
function functionType([result, ...parameters]: string): Bytes {
  const types = (letters: string[]): Bytes => list(letters.map((letter) => [VALUE_TYPES[letter]]));
  return [0x60, ...types(parameters), ...types(result === "v" ? [] : [result])];
}

/** An `invoke` takes the callee's place in the table before the callee's own parameters. */
const invokeType = (callee: string): Bytes => functionType(`${callee[0]}i${callee.slice(1)}`);

function assemble(sections: readonly [id: number, items: readonly Bytes[]][]): BufferSource {
  const body = sections.flatMap(([id, items]) => [id, ...sized(list(items))]);
  return new Uint8Array([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, ...body]);
}

function forwarders(callees: readonly string[]): BufferSource {
  const forward = (callee: string, i: number): Bytes =>
    sized([0, ...locals(0, callee.length), CONSTANT, ...signed(i), CALL_INDIRECT, ...unsigned(i), 0, END]);
  return assemble([
    [TYPE, callees.map(invokeType)],
    [FUNCTION, callees.map((_, i) => unsigned(i))],
    [TABLE, [[FUNCTION_REFERENCE, 0, ...unsigned(callees.length)]]],
    [EXPORT, [[...text("table"), 1, 0], ...callees.map((callee, i) => [...text(callee), 0, ...unsigned(i)])]],
    [CODE, callees.map(forward)],
  ]);
}

function invokers(callees: readonly string[]): BufferSource {
  const { length } = callees;
  const [SAVE, RECOVER, PULSE] = [0, 1, 2];
  const period = [CONSTANT, ...signed(CALLS_BETWEEN_PULSES)];
  const countDown = [
    ...[GET_GLOBAL, 0, CONSTANT, 1, SUBTRACT, SET_GLOBAL, 0],
    ...[GET_GLOBAL, 0, IS_ZERO, IF, NO_RESULT, ...period, SET_GLOBAL, 0, CALL, PULSE, END],
  ];
  const invoke = (callee: string, i: number): Bytes => {
    const stack = callee.length;
    return sized([
      ...[1, 1, VALUE_TYPES.i, ...countDown, CALL, SAVE, SET, stack],
      ...[
        TRY,
        VALUE_TYPES[callee[0]] ?? NO_RESULT,
        ...locals(1, stack),
        GET,
        0,
        CALL_INDIRECT,
        ...unsigned(length + i),
        0,
      ],
      ...[CATCH_ALL, ...ZEROS[callee[0]], GET, stack, CALL, RECOVER, BRANCH_IF, 0, RETHROW, 0, END, END],
    ]);
  };
  const imported = (name: string, ...description: Bytes): Bytes => [...text("z3"), ...text(name), ...description];
  return assemble([
    [TYPE, [...callees.map(invokeType), ...callees.map(functionType), ...["i", "ii", "v"].map(functionType)]],
    [
      IMPORT,
      [
        imported("save", 0, ...unsigned(2 * length)),
        imported("recover", 0, ...unsigned(2 * length + 1)),
        imported("pulse", 0, ...unsigned(2 * length + 2)),
        imported("table", 1, FUNCTION_REFERENCE, 0, 0),
      ],
    ],
    [FUNCTION, callees.map((_, i) => unsigned(i))],
    [GLOBAL, [[VALUE_TYPES.i, MUTABLE, ...period, END]]],
    [EXPORT, callees.map((callee, i) => [...text(callee), 0, ...unsigned(3 + i)])],
    [CODE, callees.map(invoke)],
  ]);
}

/** The imports through which C++ throws. Any other exception, such as a full stack, must pass C++'s handlers by. */
const THROWERS = ["__cxa_throw", "__cxa_rethrow", "__resumeException"];

/** Instantiates Z3 as Emscripten's script would, but for its `invoke` imports. */
export async function instantiate(
  module: WebAssembly.Module,
  given: WebAssembly.Imports,
): Promise<WebAssembly.Instance> {
  const callees = Object.keys(given.env).flatMap((name) => /^invoke_([vijfd]+)$/.exec(name)?.[1] ?? []);
  const catching = invokers(callees);
  // The standard has since replaced `try`, so an engine may lack it.
  if (!WebAssembly.validate(catching)) return WebAssembly.instantiate(module, given);
  const forwarding = (await WebAssembly.instantiate(forwarders(callees))).instance.exports;
  const env = { ...given.env };
  for (const callee of callees) env[`invoke_${callee}`] = forwarding[callee];
  let thrownByCpp = false;
  for (const name of THROWERS) {
    const thrower = given.env[name] as (...args: number[]) => never;
    env[name] = (...args: number[]) => ((thrownByCpp = true), thrower(...args));
  }
  const instance = await WebAssembly.instantiate(module, { ...given, env });
  const exports = instance.exports as Record<string, (...args: number[]) => number>;
  const recover = (stack: number): boolean => {
    exports._emscripten_stack_restore(stack);
    if (!thrownByCpp) return false;
    thrownByCpp = false;
    exports.setThrew(1, 0);
    return true;
  };
  const z3 = { save: exports.emscripten_stack_get_current, recover, pulse, table: exports.__indirect_function_table };
  const real = (await WebAssembly.instantiate(catching, { z3 })).instance.exports;
  callees.forEach((callee, i) => (forwarding.table as WebAssembly.Table).set(i, real[callee]));
  return instance;
}
