/* On rvex-cached, the first load misses in the data cache and the second hits. */
_start::
        ldw $r0.4 = value[$r0.0]
;;
        ldw $r0.5 = value[$r0.0]
;;
;;
        sub $r0.3 = $r0.4, $r0.5
        stop
;;
;;

        .data
value:
        .word 42
