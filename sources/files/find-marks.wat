;; Finds the bytes that give CSV its shape, 32 at a time. After a change here, run `node scripts/assemble.mjs`.
(module
  (memory (export "memory") 3)

  ;; Writes at $out the place of each $separator, line feed and quote in memory from 0 up to $end, plus $base.
  ;; Returns where the output ends. The 32 bytes after $end must hold none.
  (func (export "findMarks")
    (param $end i32) (param $out i32) (param $separator i32) (param $base i32) (result i32)
    (local $at i32) (local $bits i32) (local $low v128) (local $high v128)
    (local $separators v128) (local $feeds v128) (local $quotes v128)

    (local.set $separators (i8x16.splat (local.get $separator)))
    (local.set $feeds (i8x16.splat (i32.const 10)))
    (local.set $quotes (i8x16.splat (i32.const 34)))

    (loop $strides
      (local.set $low (v128.load (local.get $at)))
      (local.set $high (v128.load offset=16 (local.get $at)))
      (local.set $bits
        (i32.or
          (i8x16.bitmask
            (v128.or
              (i8x16.eq (local.get $low) (local.get $separators))
              (v128.or (i8x16.eq (local.get $low) (local.get $feeds)) (i8x16.eq (local.get $low) (local.get $quotes)))))
          (i32.shl
            (i8x16.bitmask
              (v128.or
                (i8x16.eq (local.get $high) (local.get $separators))
                (v128.or (i8x16.eq (local.get $high) (local.get $feeds)) (i8x16.eq (local.get $high) (local.get $quotes)))))
            (i32.const 16))))
      (block $written
        (loop $marks
          (br_if $written (i32.eqz (local.get $bits)))
          (i32.store (local.get $out) (i32.add (i32.add (local.get $base) (local.get $at)) (i32.ctz (local.get $bits))))
          (local.set $out (i32.add (local.get $out) (i32.const 4)))
          (local.set $bits (i32.and (local.get $bits) (i32.sub (local.get $bits) (i32.const 1))))
          (br $marks)))
      (local.set $at (i32.add (local.get $at) (i32.const 32)))
      (br_if $strides (i32.lt_u (local.get $at) (local.get $end))))
    (local.get $out)))
