# Right at every fixed width. It goes wrong only if the core is reconfigured in mid-bundle.
#
#   vliwsim verify programs/examples/not-generic.s
#   vliwsim verify programs/examples/not-generic.s --generic

_start::
        mov $r0.4 = 3                   # the number to square
        mov $r0.3 = 0                   # the sum
;;
        mov $r0.5 = 0                   # the square of the round before
        mov $r0.6 = 4                   # the rounds
;;
round:  mpyll $r0.5 = $r0.4, $r0.4
        add $r0.6 = $r0.6, -1
        add $r0.3 = $r0.3, $r0.5        # relies on the product being late
        add $r0.4 = $r0.4, 1
;;
        cmpne $b0.0 = $r0.6, 0
;;
        br $b0.0, round
;;
        stop
;;
;;
