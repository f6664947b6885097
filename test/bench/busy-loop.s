/* Keeps all eight lanes busy: two loads, two stores, four multiplies and a branch in four bundles. */
_start::
        mov $r0.2 = samples
        mov $r0.4 = results
        mov $r0.5 = 0
        mov $r0.10 = 77
;;
        .align 32
loop:
        ldw $r0.11 = 0[$r0.2]
        add $r0.12 = $r0.12, $r0.10
        ldw $r0.13 = 4[$r0.2]
        xor $r0.14 = $r0.14, $r0.12
        mpyll $r0.15 = $r0.12, $r0.10
        shl $r0.16 = $r0.14, 3
        add $r0.5 = $r0.5, 8
        sub $r0.17 = $r0.16, $r0.12
;;
        and $r0.5 = $r0.5, 248
        mpylu $r0.18 = $r0.17, $r0.14
        or $r0.19 = $r0.16, $r0.17
        shru $r0.20 = $r0.14, 5
        max $r0.21 = $r0.12, $r0.17
        sh2add $r0.22 = $r0.10, $r0.16
        mpyhs $r0.23 = $r0.17, $r0.14
        cmpne $b0.0 = $r0.10, 0
;;
        add $r0.24 = $r0.11, $r0.13
        add $r0.2 = $r0.4, $r0.5
        xor $r0.25 = $r0.15, $r0.19
        mpyl $r0.26 = $r0.11, $r0.20
        slct $r0.27 = $b0.0, $r0.21, $r0.22
        andc $r0.28 = $r0.20, $r0.21
        minu $r0.29 = $r0.19, $r0.22
        add $r0.30 = $r0.30, 1
;;
        stw 0[$r0.2] = $r0.24
        add $r0.31 = $r0.18, $r0.23
        stw 4[$r0.2] = $r0.25
        add $r0.14 = $r0.14, $r0.27
        xor $r0.32 = $r0.28, $r0.29
        sxth $r0.33 = $r0.25
        sub $r0.34 = $r0.24, $r0.30
        br $b0.0, loop
;;

        .data
samples:
        .word 3, 5
results:
        .skip 256
