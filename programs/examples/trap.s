/* A misaligned load traps. The handler aligns the pointer, and the load is tried again. */
_start::
        mov $r0.2 = handler
        mov $r0.4 = zero + 2
;;
        stw CR_PH_ADDR[$r0.0] = $r0.2           # traps go here until a program is ready for them
;;
        ldw $r0.3 = 0[$r0.4]
;;
;;
        stop
;;
;;
handler:
        and $r0.4 = $r0.4, -4
        rfi $r0.1 = $r0.1, 0
;;

        .data
zero:
        .word 0
