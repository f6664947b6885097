/* Counts the turns of a loop until the timer interrupts it, 100 cycles after it was set. */
        .equ TIMER, 0xd3000000
        .equ INTERRUPTS_ON, 1 << 0
        .equ READY_FOR_TRAP, 1 << 2

_start::
        mov $r0.2 = handler
        mov $r0.4 = INTERRUPTS_ON | READY_FOR_TRAP
        mov $r0.5 = 100
;;
        stw CR_TH_ADDR[$r0.0] = $r0.2
;;
        stw CR_CCR_ADDR[$r0.0] = $r0.4
;;
        stw TIMER[$r0.0] = $r0.5
;;
spin:
        add $r0.3 = $r0.3, 1
        goto spin
;;
handler:
        stop
;;
;;
