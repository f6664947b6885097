/* Run by the build: the routines that it calls are compiled for it, which touches the compiler. */
main::
        mov $r0.3 = text
        call $l0.0 = atoi
;;
        call $l0.0 = exit
;;
        .data
text:   .asciz "0"
