/* Run by the build, to touch the code that most runs need. */
        .equ COUNT, 2
_start::
        mov $r0.2 = table + 4
        mov $r0.3 = COUNT
;;
1:      ldw $r0.4 = -4[$r0.2]
        mpyll $r0.5 = $r0.3, $r0.3
        cmpgt $b0.0 = $r0.3, 1
        add $r0.3 = $r0.3, -1
;;
        stw 0[$r0.2] = $r0.3
        br $b0.0, 1b
;;
        mov $r0.3 = 0
        stop
;;
;;
        .data
table:  .word 1, 2
        .asciz "text"
