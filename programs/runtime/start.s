/*
 * Start-up code, linked where a program defines main but no _start. Each bundle holds one
 * operation, and results have time to arrive without forwarding, so it runs on every core.
 * The loader has zeroed BSS.
 */
        .section .init
_start::
        ldbu $r0.3 = CR_CID_ADDR[$r0.0]
;;
;;
;;
;;
        shl $r0.3 = $r0.3, 12                   # 4 KiB of stack for each context
;;
;;
;;
;;
        sub $r0.1 = __STACK_START - 32, $r0.3   # a callee may use 16 bytes above the pointer
;;
        mov $r0.3 = 0                           # argc
;;
;;
        call $l0.0 = main
;;
;;
;;
        stb CR_RET_ADDR[$r0.0] = $r0.3
;;
        stop
;;
;;
