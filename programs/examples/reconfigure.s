/* Context 0 gives half of its eight lanes to context 1, which starts at the same address. */
_start::
        ldbu $r0.2 = CR_CID_ADDR[$r0.0]
        mov $r0.4 = 0x1100                      # a digit for each lane group names its context
;;
;;
        cmpne $b0.0 = $r0.2, 0
        mov $r0.5 = 3
;;
        br $b0.0, count
;;
        stw CR_CRR_ADDR[$r0.0] = $r0.4
;;
count:
        add $r0.5 = $r0.5, -1
        cmpgt $b0.0 = $r0.5, 1
;;
        br $b0.0, count
;;
        stop
;;
;;
