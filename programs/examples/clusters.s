/* For vex-2c: two clusters each multiply a pair of numbers, and cluster 0 adds the products. */
_start::
        c0 ldw $r0.2 = numbers[$r0.0]
        c1 ldw $r1.2 = numbers + 4[$r1.0]
        xnop 2                                  # a load takes three instructions
;;
        c0 mpyll $r0.2 = $r0.2, 6
        c1 mpyll $r1.2 = $r1.2, -6
        xnop 1
;;
        c0=c1 mov $r0.4 = $r1.2
        c1 cmplt $b1.0 = $r1.2, 0
        xnop 1
;;
        c0 add $r0.3 = $r0.2, $r0.4
        c0 br $b1.0, done                       # a branch can test any cluster's condition
;;
        c0 mov $r0.3 = 1
;;
done:
        c0 stop
;;

        .data
numbers:
        .word 7, 7
