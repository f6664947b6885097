/* Prints a greeting on the console, one byte at a time. */
        .equ UART_DATA, 0xd1000000

        .text
_start::
        mov $r0.4 = greeting
;;
        mov $r0.5 = UART_DATA
;;
next:
        ldbu $r0.6 = 0[$r0.4]
        add $r0.4 = $r0.4, 1
;;
;;                                      # a load's result can be read two bundles later
        cmpeq $b0.0 = $r0.6, 0
;;
        br $b0.0, finished
;;
        stb 0[$r0.5] = $r0.6
;;
        goto next
;;
finished:
        mov $r0.3 = 0                   # the exit status
        stop
;;
;;

        .data
greeting:
        .asciz "Hello from the ρ-VEX!\n"
