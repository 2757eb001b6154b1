;; Emscripten's `invoke` functions: each calls a function of Z3's table, and turns a C++ exception into a flag.
;; scripts/trampolines.ts fills in the words in capitals.
(module
  (import "z3" "table" (table 0 funcref))
  (import "z3" "save" (func $save (result i32)))
  ;; Restores the stack pointer, and says whether the exception was thrown by C++.
  (import "z3" "recover" (func $recover (param i32) (result i32)))
  ;; Being on the path of most calls, this is where JavaScript gets a turn during a long check.
  (import "z3" "pulse" (func $pulse))
  (global $untilPulse (mut i32) (i32.const 100000))

  ;; for each signature
  (func (export "NAME") (param $callee i32) PARAMETERS RESULT (local $stack i32)
    (global.set $untilPulse (i32.sub (global.get $untilPulse) (i32.const 1)))
    (if (i32.eqz (global.get $untilPulse))
      (then
        (global.set $untilPulse (i32.const 100000))
        (call $pulse)))
    (local.set $stack (call $save))
    (try $call RESULT
      (do (call_indirect TYPES RESULT ARGUMENTS (local.get $callee)))
      (catch_all
        (br_if $call ZERO (call $recover (local.get $stack)))
        (rethrow $call))))
  ;; end
)
