;; The invokers need Z3's table, which does not exist until Z3 has its imports. So Z3 imports these forwarders, whose
;; own table is filled with the invokers afterwards. scripts/trampolines.ts fills in the words in capitals.
(module
  (table (export "table") COUNT funcref)

  ;; for each signature
  (func (export "NAME") (param $callee i32) PARAMETERS RESULT
    (call_indirect (param i32) TYPES RESULT (local.get $callee) ARGUMENTS (i32.const INDEX)))
  ;; end
)
