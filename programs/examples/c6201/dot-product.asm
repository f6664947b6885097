* The dot product of two arrays of 100 halfwords, in TI's syntax.
*
*     vliwsim run -m c6201 programs/examples/c6201/dot-product.asm
*
* Each cycle of the loop loads two elements of each array, multiplies the two pairs that were
* loaded five cycles before, and adds the products of two cycles before that. From `dot` to `done`
* it takes 7 + 50 + 1 = 58 cycles. The assembler chooses the units.

COUNT   .set    100

        .asg    A4, px          ; the next elements
        .asg    B4, py
        .asg    A2, xs          ; two elements of each array
        .asg    B2, ys
        .asg    A6, even        ; their products
        .asg    B6, odd
        .asg    A7, evenSum
        .asg    B7, oddSum
        .asg    A1, left        ; the branches that are still to be taken

        .data
        .align  8
x:      .eval   1, n            ; 1, 2, 3, ...
        .loop   COUNT
        .half   n
        .eval   n + 1, n
        .endloop

* y starts two banks behind x, so the two loads of a cycle never meet.
        .align  8
        .space  4
y:      .eval   COUNT, n        ; 100, 99, 98, ...
        .loop   COUNT
        .half   n
        .eval   n - 1, n
        .endloop
        .space  28              ; the loop loads seven words more than it uses

        .text
        .def    _c_int00
_c_int00:
        MVKL    x, px
||      MVKL    y, py
        MVKH    x, px
||      MVKH    y, py

dot:    LDW     *px++, xs
||      LDW     *py++, ys
||      MVK     COUNT / 2 - 1, left
||      ZERO    evenSum
||      ZERO    oddSum

        LDW     *px++, xs
||      LDW     *py++, ys

* A branch lands six cycles later, so five are under way when the loop begins.
        .loop   3
        LDW     *px++, xs
||      LDW     *py++, ys
|| [left] SUB   left, 1, left
|| [left] B     loop
        .endloop

        .loop   2
        LDW     *px++, xs
||      LDW     *py++, ys
||      MPY     xs, ys, even
||      MPYH    xs, ys, odd
|| [left] SUB   left, 1, left
|| [left] B     loop
        .endloop

loop:   LDW     *px++, xs
||      LDW     *py++, ys
||      MPY     xs, ys, even
||      MPYH    xs, ys, odd
||      ADD     evenSum, even, evenSum
||      ADD     oddSum, odd, oddSum
|| [left] SUB   left, 1, left
|| [left] B     loop

        ADD     evenSum, oddSum, A4     ; 171700
done:   IDLE
