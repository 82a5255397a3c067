;; Finds the rows of tab-separated text, 32 bytes at a time. The same loop in JavaScript, on 32-bit words,
;; took most of the time of reading the dump. After a change here, run `node scripts/assemble.mjs`.
(module
  (memory (export "memory") 14)

  ;; Reads the whole lines in memory from 0 up to $end, and writes three integers for each at $out:
  ;;   1. where its line feed is;
  ;;   2. its id as a key (see ids.ts), or -1 unless it has $tabsPerRow tabs and starts with the two letters
  ;;      of $prefix, one to nine digits and a tab;
  ;;   3. a bit for each tab among the 32 bytes from its start.
  ;; Returns where the output ends. It may look at 32 bytes past $end.
  (func (export "indexRows")
    (param $end i32) (param $out i32) (param $prefix i32) (param $tabsPerRow i32) (result i32)
    (local $start i32) (local $at i32) (local $key i32) (local $digit i32) (local $sound i32)
    (local $low v128) (local $high v128) (local $allTabs v128) (local $allFeeds v128)
    (local $tabs i32) (local $feeds i32) (local $tabCount i32)

    (local.set $allTabs (i8x16.splat (i32.const 9)))
    (local.set $allFeeds (i8x16.splat (i32.const 10)))

    (loop $rows
      ;; The id.
      (local.set $key (i32.const 1))
      (local.set $at (i32.add (local.get $start) (i32.const 2)))
      (local.set $sound (i32.eq (i32.load16_u (local.get $start)) (local.get $prefix)))
      (block $idRead
        (br_if $idRead (i32.eqz (local.get $sound)))
        (loop $digits
          (local.set $digit (i32.sub (i32.load8_u (local.get $at)) (i32.const 48)))
          (br_if $idRead (i32.ge_u (local.get $digit) (i32.const 10)))
          (local.set $key (i32.add (i32.mul (local.get $key) (i32.const 10)) (local.get $digit)))
          (local.set $at (i32.add (local.get $at) (i32.const 1)))
          (br $digits)))
      (local.set $sound
        (i32.and
          (i32.and (local.get $sound) (i32.eq (i32.load8_u (local.get $at)) (i32.const 9)))
          (i32.lt_u (i32.sub (i32.sub (local.get $at) (local.get $start)) (i32.const 3)) (i32.const 9))))

      ;; The line feed, and the tabs before it.
      (local.set $at (local.get $start))
      (local.set $tabCount (i32.const 0))
      (block $feedFound
        (loop $strides
          (local.set $low (v128.load (local.get $at)))
          (local.set $high (v128.load offset=16 (local.get $at)))
          (local.set $feeds
            (i32.or
              (i8x16.bitmask (i8x16.eq (local.get $low) (local.get $allFeeds)))
              (i32.shl (i8x16.bitmask (i8x16.eq (local.get $high) (local.get $allFeeds))) (i32.const 16))))
          (local.set $tabs
            (i32.and
              (i32.or
                (i8x16.bitmask (i8x16.eq (local.get $low) (local.get $allTabs)))
                (i32.shl (i8x16.bitmask (i8x16.eq (local.get $high) (local.get $allTabs))) (i32.const 16)))
              ;; The bits up to the first line feed, or all of them when there is none.
              (i32.xor (local.get $feeds) (i32.sub (local.get $feeds) (i32.const 1)))))
          (if (i32.eq (local.get $at) (local.get $start))
            (then (i32.store offset=8 (local.get $out) (local.get $tabs))))
          (local.set $tabCount (i32.add (local.get $tabCount) (i32.popcnt (local.get $tabs))))
          (br_if $feedFound (local.get $feeds))
          (local.set $at (i32.add (local.get $at) (i32.const 32)))
          (br $strides)))
      (local.set $at (i32.add (local.get $at) (i32.ctz (local.get $feeds))))

      (i32.store (local.get $out) (local.get $at))
      (i32.store offset=4 (local.get $out)
        (select
          (local.get $key)
          (i32.const -1)
          (i32.and (local.get $sound) (i32.eq (local.get $tabCount) (local.get $tabsPerRow)))))
      (local.set $out (i32.add (local.get $out) (i32.const 12)))
      (local.set $start (i32.add (local.get $at) (i32.const 1)))
      (br_if $rows (i32.lt_u (local.get $start) (local.get $end))))
    (local.get $out)))
