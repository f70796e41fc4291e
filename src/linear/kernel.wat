;; The one loop in which a factorisation spends its arithmetic. kernel.ts states what it computes, in TypeScript.
;; After an edit, run `npm run build:kernel`.
(module
  (import "host" "memory" (memory 1))

  ;; The arguments count doubles. A tile of 4 by 4 stays in eight registers: the top and bottom of each column.
  (func (export "subtractProducts")
    (param $panel i32) (param $size i32) (param $tiles i32) (param $column i32) (param $depth i32)
    (local $tile i32) (local $left i32) (local $right i32) (local $end i32)
    (local $top v128) (local $bottom v128) (local $factor v128)
    (local $top0 v128) (local $top1 v128) (local $top2 v128) (local $top3 v128)
    (local $bottom0 v128) (local $bottom1 v128) (local $bottom2 v128) (local $bottom3 v128)

    (if (i32.or (i32.eqz (local.get $tiles)) (i32.eqz (local.get $depth))) (then return))
    (loop $eachTile
      ;; Addresses in bytes.
      (local.set $left (i32.shl (local.get $panel) (i32.const 3)))
      (local.set $right (i32.shl (i32.mul (local.get $size) (local.get $size)) (i32.const 3)))
      (local.set $tile (i32.add (local.get $left) (i32.shl (local.get $column) (i32.const 5))))
      (local.set $end (i32.add (local.get $left) (i32.shl (local.get $depth) (i32.const 5))))

      (local.set $top0 (v128.load offset=0 (local.get $tile)))
      (local.set $bottom0 (v128.load offset=16 (local.get $tile)))
      (local.set $top1 (v128.load offset=32 (local.get $tile)))
      (local.set $bottom1 (v128.load offset=48 (local.get $tile)))
      (local.set $top2 (v128.load offset=64 (local.get $tile)))
      (local.set $bottom2 (v128.load offset=80 (local.get $tile)))
      (local.set $top3 (v128.load offset=96 (local.get $tile)))
      (local.set $bottom3 (v128.load offset=112 (local.get $tile)))

      (loop $eachPivot
        (local.set $top (v128.load offset=0 (local.get $left)))
        (local.set $bottom (v128.load offset=16 (local.get $left)))

        (local.set $factor (v128.load64_splat offset=0 (local.get $right)))
        (local.set $top0 (f64x2.sub (local.get $top0) (f64x2.mul (local.get $top) (local.get $factor))))
        (local.set $bottom0 (f64x2.sub (local.get $bottom0) (f64x2.mul (local.get $bottom) (local.get $factor))))
        (local.set $factor (v128.load64_splat offset=8 (local.get $right)))
        (local.set $top1 (f64x2.sub (local.get $top1) (f64x2.mul (local.get $top) (local.get $factor))))
        (local.set $bottom1 (f64x2.sub (local.get $bottom1) (f64x2.mul (local.get $bottom) (local.get $factor))))
        (local.set $factor (v128.load64_splat offset=16 (local.get $right)))
        (local.set $top2 (f64x2.sub (local.get $top2) (f64x2.mul (local.get $top) (local.get $factor))))
        (local.set $bottom2 (f64x2.sub (local.get $bottom2) (f64x2.mul (local.get $bottom) (local.get $factor))))
        (local.set $factor (v128.load64_splat offset=24 (local.get $right)))
        (local.set $top3 (f64x2.sub (local.get $top3) (f64x2.mul (local.get $top) (local.get $factor))))
        (local.set $bottom3 (f64x2.sub (local.get $bottom3) (f64x2.mul (local.get $bottom) (local.get $factor))))

        (local.set $left (i32.add (local.get $left) (i32.const 32)))
        (local.set $right (i32.add (local.get $right) (i32.const 32)))
        (br_if $eachPivot (i32.ne (local.get $left) (local.get $end))))

      (v128.store offset=0 (local.get $tile) (local.get $top0))
      (v128.store offset=16 (local.get $tile) (local.get $bottom0))
      (v128.store offset=32 (local.get $tile) (local.get $top1))
      (v128.store offset=48 (local.get $tile) (local.get $bottom1))
      (v128.store offset=64 (local.get $tile) (local.get $top2))
      (v128.store offset=80 (local.get $tile) (local.get $bottom2))
      (v128.store offset=96 (local.get $tile) (local.get $top3))
      (v128.store offset=112 (local.get $tile) (local.get $bottom3))

      (local.set $panel (i32.add (local.get $panel) (i32.shl (local.get $size) (i32.const 2))))
      (br_if $eachTile (local.tee $tiles (i32.sub (local.get $tiles) (i32.const 1)))))))
