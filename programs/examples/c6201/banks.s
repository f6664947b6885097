# A bank conflict, and the delay slots of a branch. Run it with -m c6201.
        .text
        .global _start
_start:
        MVKL .S1 samples, A4
||      MVKL .S2 samples + 8, B4
        MVKH .S1 samples, A4
||      MVKH .S2 samples + 8, B4

        LDH .D1T1 *A4, A5               ; bank 0
||      LDH .D2T2 *B4, B5               ; bank 0 as well: one stall
        LDH .D1T1 *+A4[1], A6           ; bank 1
||      LDH .D2T2 *+B4[2], B6           ; bank 2: none
||      B .S1 sum
        NOP 3
        MPY .M1X A5, B5, A7             ; the last two of its five delay slots
        MPY .M2X B6, A6, B7
        ZERO .L1 A7                     ; never runs

sum:    NOP
        ADD .L1X A7, B7, A8             ; 1 * 5 + 2 * 7
||      ZERO .S1 A4                     ; the exit code
        IDLE

        .data
        .align 3
samples:
        .short 1, 2, 3, 4, 5, 6, 7, 8
