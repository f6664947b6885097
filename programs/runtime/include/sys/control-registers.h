/* Made from the source by `npm run generate`. Programs include <rvex.h>, and not this. */
#ifndef __SYS_CONTROL_REGISTERS_H
#define __SYS_CONTROL_REGISTERS_H

/* The assembler defines each CR_..._ADDR for its machine, so C only passes the names on. */
#ifndef __ASSEMBLER__
extern const volatile unsigned int CR_GSR __asm__("%CR_GSR_ADDR");
extern const volatile unsigned int CR_BCRR __asm__("%CR_BCRR_ADDR");
extern const volatile unsigned int CR_CC __asm__("%CR_CC_ADDR");
extern const volatile unsigned int CR_AFF __asm__("%CR_AFF_ADDR");
extern const volatile unsigned int CR_CNT __asm__("%CR_CNT_ADDR");
extern const volatile unsigned int CR_CNTH __asm__("%CR_CNTH_ADDR");
extern const volatile unsigned int CR_LIMC7 __asm__("%CR_LIMC7_ADDR");
extern const volatile unsigned short CR_BORROW15 __asm__("%CR_BORROW15_ADDR");
extern const volatile unsigned short CR_BORROW14 __asm__("%CR_BORROW14_ADDR");
extern const volatile unsigned int CR_LIMC6 __asm__("%CR_LIMC6_ADDR");
extern const volatile unsigned short CR_BORROW13 __asm__("%CR_BORROW13_ADDR");
extern const volatile unsigned short CR_BORROW12 __asm__("%CR_BORROW12_ADDR");
extern const volatile unsigned int CR_LIMC5 __asm__("%CR_LIMC5_ADDR");
extern const volatile unsigned short CR_BORROW11 __asm__("%CR_BORROW11_ADDR");
extern const volatile unsigned short CR_BORROW10 __asm__("%CR_BORROW10_ADDR");
extern const volatile unsigned int CR_LIMC4 __asm__("%CR_LIMC4_ADDR");
extern const volatile unsigned short CR_BORROW9 __asm__("%CR_BORROW9_ADDR");
extern const volatile unsigned short CR_BORROW8 __asm__("%CR_BORROW8_ADDR");
extern const volatile unsigned int CR_LIMC3 __asm__("%CR_LIMC3_ADDR");
extern const volatile unsigned short CR_BORROW7 __asm__("%CR_BORROW7_ADDR");
extern const volatile unsigned short CR_BORROW6 __asm__("%CR_BORROW6_ADDR");
extern const volatile unsigned int CR_LIMC2 __asm__("%CR_LIMC2_ADDR");
extern const volatile unsigned short CR_BORROW5 __asm__("%CR_BORROW5_ADDR");
extern const volatile unsigned short CR_BORROW4 __asm__("%CR_BORROW4_ADDR");
extern const volatile unsigned int CR_LIMC1 __asm__("%CR_LIMC1_ADDR");
extern const volatile unsigned short CR_BORROW3 __asm__("%CR_BORROW3_ADDR");
extern const volatile unsigned short CR_BORROW2 __asm__("%CR_BORROW2_ADDR");
extern const volatile unsigned int CR_LIMC0 __asm__("%CR_LIMC0_ADDR");
extern const volatile unsigned short CR_BORROW1 __asm__("%CR_BORROW1_ADDR");
extern const volatile unsigned short CR_BORROW0 __asm__("%CR_BORROW0_ADDR");
extern const volatile unsigned int CR_SIC3 __asm__("%CR_SIC3_ADDR");
extern const volatile unsigned char CR_SYL15CAP __asm__("%CR_SYL15CAP_ADDR");
extern const volatile unsigned char CR_SYL14CAP __asm__("%CR_SYL14CAP_ADDR");
extern const volatile unsigned char CR_SYL13CAP __asm__("%CR_SYL13CAP_ADDR");
extern const volatile unsigned char CR_SYL12CAP __asm__("%CR_SYL12CAP_ADDR");
extern const volatile unsigned int CR_SIC2 __asm__("%CR_SIC2_ADDR");
extern const volatile unsigned char CR_SYL11CAP __asm__("%CR_SYL11CAP_ADDR");
extern const volatile unsigned char CR_SYL10CAP __asm__("%CR_SYL10CAP_ADDR");
extern const volatile unsigned char CR_SYL9CAP __asm__("%CR_SYL9CAP_ADDR");
extern const volatile unsigned char CR_SYL8CAP __asm__("%CR_SYL8CAP_ADDR");
extern const volatile unsigned int CR_SIC1 __asm__("%CR_SIC1_ADDR");
extern const volatile unsigned char CR_SYL7CAP __asm__("%CR_SYL7CAP_ADDR");
extern const volatile unsigned char CR_SYL6CAP __asm__("%CR_SYL6CAP_ADDR");
extern const volatile unsigned char CR_SYL5CAP __asm__("%CR_SYL5CAP_ADDR");
extern const volatile unsigned char CR_SYL4CAP __asm__("%CR_SYL4CAP_ADDR");
extern const volatile unsigned int CR_SIC0 __asm__("%CR_SIC0_ADDR");
extern const volatile unsigned char CR_SYL3CAP __asm__("%CR_SYL3CAP_ADDR");
extern const volatile unsigned char CR_SYL2CAP __asm__("%CR_SYL2CAP_ADDR");
extern const volatile unsigned char CR_SYL1CAP __asm__("%CR_SYL1CAP_ADDR");
extern const volatile unsigned char CR_SYL0CAP __asm__("%CR_SYL0CAP_ADDR");
extern const volatile unsigned int CR_GPS1 __asm__("%CR_GPS1_ADDR");
extern const volatile unsigned int CR_GPS0 __asm__("%CR_GPS0_ADDR");
extern const volatile unsigned int CR_SPS1 __asm__("%CR_SPS1_ADDR");
extern const volatile unsigned int CR_SPS0 __asm__("%CR_SPS0_ADDR");
extern const volatile unsigned int CR_EXT2 __asm__("%CR_EXT2_ADDR");
extern const volatile unsigned int CR_EXT1 __asm__("%CR_EXT1_ADDR");
extern const volatile unsigned int CR_EXT0 __asm__("%CR_EXT0_ADDR");
extern const volatile unsigned int CR_DCFG __asm__("%CR_DCFG_ADDR");
extern const volatile unsigned int CR_CVER1 __asm__("%CR_CVER1_ADDR");
extern const volatile unsigned char CR_CVER __asm__("%CR_CVER_ADDR");
extern const volatile unsigned char CR_CTAG __asm__("%CR_CTAG_ADDR");
extern const volatile unsigned int CR_CVER0 __asm__("%CR_CVER0_ADDR");
extern const volatile unsigned int CR_PVER1 __asm__("%CR_PVER1_ADDR");
extern const volatile unsigned char CR_COID __asm__("%CR_COID_ADDR");
extern const volatile unsigned char CR_PTAG __asm__("%CR_PTAG_ADDR");
extern const volatile unsigned int CR_PVER0 __asm__("%CR_PVER0_ADDR");
extern volatile unsigned int CR_CCR __asm__("%CR_CCR_ADDR");
extern const volatile unsigned char CR_TC __asm__("%CR_TC_ADDR");
extern const volatile unsigned char CR_BR __asm__("%CR_BR_ADDR");
extern volatile unsigned int CR_SCCR __asm__("%CR_SCCR_ADDR");
extern const volatile unsigned char CR_CID __asm__("%CR_CID_ADDR");
extern const volatile unsigned int CR_LR __asm__("%CR_LR_ADDR");
extern const volatile unsigned int CR_PC __asm__("%CR_PC_ADDR");
extern volatile unsigned int CR_TH __asm__("%CR_TH_ADDR");
extern volatile unsigned int CR_PH __asm__("%CR_PH_ADDR");
extern volatile unsigned int CR_TP __asm__("%CR_TP_ADDR");
extern const volatile unsigned int CR_TA __asm__("%CR_TA_ADDR");
extern volatile unsigned int CR_BR0 __asm__("%CR_BR0_ADDR");
extern volatile unsigned int CR_BR1 __asm__("%CR_BR1_ADDR");
extern volatile unsigned int CR_BR2 __asm__("%CR_BR2_ADDR");
extern volatile unsigned int CR_BR3 __asm__("%CR_BR3_ADDR");
extern volatile unsigned int CR_DCR __asm__("%CR_DCR_ADDR");
extern const volatile unsigned char CR_DCRC __asm__("%CR_DCRC_ADDR");
extern volatile unsigned int CR_DCR2 __asm__("%CR_DCR2_ADDR");
extern volatile unsigned char CR_RET __asm__("%CR_RET_ADDR");
extern volatile unsigned int CR_CRR __asm__("%CR_CRR_ADDR");
extern volatile unsigned int CR_WCFG __asm__("%CR_WCFG_ADDR");
extern volatile unsigned int CR_SAWC __asm__("%CR_SAWC_ADDR");
extern volatile unsigned int CR_SCRP1 __asm__("%CR_SCRP1_ADDR");
extern volatile unsigned int CR_SCRP __asm__("%CR_SCRP_ADDR");
extern volatile unsigned int CR_SCRP2 __asm__("%CR_SCRP2_ADDR");
extern volatile unsigned int CR_SCRP3 __asm__("%CR_SCRP3_ADDR");
extern volatile unsigned int CR_SCRP4 __asm__("%CR_SCRP4_ADDR");
extern volatile unsigned int CR_RSC __asm__("%CR_RSC_ADDR");
extern volatile unsigned int CR_CSC __asm__("%CR_CSC_ADDR");
extern volatile unsigned int CR_RSC1 __asm__("%CR_RSC1_ADDR");
extern const volatile unsigned int CR_CSC1 __asm__("%CR_CSC1_ADDR");
extern volatile unsigned int CR_RSC2 __asm__("%CR_RSC2_ADDR");
extern const volatile unsigned int CR_CSC2 __asm__("%CR_CSC2_ADDR");
extern volatile unsigned int CR_RSC3 __asm__("%CR_RSC3_ADDR");
extern const volatile unsigned int CR_CSC3 __asm__("%CR_CSC3_ADDR");
extern volatile unsigned int CR_RSC4 __asm__("%CR_RSC4_ADDR");
extern const volatile unsigned int CR_CSC4 __asm__("%CR_CSC4_ADDR");
extern volatile unsigned int CR_RSC5 __asm__("%CR_RSC5_ADDR");
extern const volatile unsigned int CR_CSC5 __asm__("%CR_CSC5_ADDR");
extern volatile unsigned int CR_RSC6 __asm__("%CR_RSC6_ADDR");
extern const volatile unsigned int CR_CSC6 __asm__("%CR_CSC6_ADDR");
extern volatile unsigned int CR_RSC7 __asm__("%CR_RSC7_ADDR");
extern const volatile unsigned int CR_CSC7 __asm__("%CR_CSC7_ADDR");
extern volatile unsigned int CR_CYC __asm__("%CR_CYC_ADDR");
extern const volatile unsigned int CR_CYCH __asm__("%CR_CYCH_ADDR");
extern volatile unsigned int CR_STALL __asm__("%CR_STALL_ADDR");
extern const volatile unsigned int CR_STALLH __asm__("%CR_STALLH_ADDR");
extern volatile unsigned int CR_BUN __asm__("%CR_BUN_ADDR");
extern const volatile unsigned int CR_BUNH __asm__("%CR_BUNH_ADDR");
extern volatile unsigned int CR_SYL __asm__("%CR_SYL_ADDR");
extern const volatile unsigned int CR_SYLH __asm__("%CR_SYLH_ADDR");
extern volatile unsigned int CR_NOP __asm__("%CR_NOP_ADDR");
extern const volatile unsigned int CR_NOPH __asm__("%CR_NOPH_ADDR");
extern volatile unsigned int CR_IACC __asm__("%CR_IACC_ADDR");
extern const volatile unsigned int CR_IACCH __asm__("%CR_IACCH_ADDR");
extern volatile unsigned int CR_IMISS __asm__("%CR_IMISS_ADDR");
extern const volatile unsigned int CR_IMISSH __asm__("%CR_IMISSH_ADDR");
extern volatile unsigned int CR_DRACC __asm__("%CR_DRACC_ADDR");
extern const volatile unsigned int CR_DRACCH __asm__("%CR_DRACCH_ADDR");
extern volatile unsigned int CR_DRMISS __asm__("%CR_DRMISS_ADDR");
extern const volatile unsigned int CR_DRMISSH __asm__("%CR_DRMISSH_ADDR");
extern volatile unsigned int CR_DWACC __asm__("%CR_DWACC_ADDR");
extern const volatile unsigned int CR_DWACCH __asm__("%CR_DWACCH_ADDR");
extern volatile unsigned int CR_DWMISS __asm__("%CR_DWMISS_ADDR");
extern const volatile unsigned int CR_DWMISSH __asm__("%CR_DWMISSH_ADDR");
extern volatile unsigned int CR_DBYPASS __asm__("%CR_DBYPASS_ADDR");
extern const volatile unsigned int CR_DBYPASSH __asm__("%CR_DBYPASSH_ADDR");
extern volatile unsigned int CR_DWBUF __asm__("%CR_DWBUF_ADDR");
extern const volatile unsigned int CR_DWBUFH __asm__("%CR_DWBUFH_ADDR");

#define CR_GSR_ADDR ((unsigned)&CR_GSR)
#define CR_BCRR_ADDR ((unsigned)&CR_BCRR)
#define CR_CC_ADDR ((unsigned)&CR_CC)
#define CR_AFF_ADDR ((unsigned)&CR_AFF)
#define CR_CNT_ADDR ((unsigned)&CR_CNT)
#define CR_CNTH_ADDR ((unsigned)&CR_CNTH)
#define CR_LIMC7_ADDR ((unsigned)&CR_LIMC7)
#define CR_BORROW15_ADDR ((unsigned)&CR_BORROW15)
#define CR_BORROW14_ADDR ((unsigned)&CR_BORROW14)
#define CR_LIMC6_ADDR ((unsigned)&CR_LIMC6)
#define CR_BORROW13_ADDR ((unsigned)&CR_BORROW13)
#define CR_BORROW12_ADDR ((unsigned)&CR_BORROW12)
#define CR_LIMC5_ADDR ((unsigned)&CR_LIMC5)
#define CR_BORROW11_ADDR ((unsigned)&CR_BORROW11)
#define CR_BORROW10_ADDR ((unsigned)&CR_BORROW10)
#define CR_LIMC4_ADDR ((unsigned)&CR_LIMC4)
#define CR_BORROW9_ADDR ((unsigned)&CR_BORROW9)
#define CR_BORROW8_ADDR ((unsigned)&CR_BORROW8)
#define CR_LIMC3_ADDR ((unsigned)&CR_LIMC3)
#define CR_BORROW7_ADDR ((unsigned)&CR_BORROW7)
#define CR_BORROW6_ADDR ((unsigned)&CR_BORROW6)
#define CR_LIMC2_ADDR ((unsigned)&CR_LIMC2)
#define CR_BORROW5_ADDR ((unsigned)&CR_BORROW5)
#define CR_BORROW4_ADDR ((unsigned)&CR_BORROW4)
#define CR_LIMC1_ADDR ((unsigned)&CR_LIMC1)
#define CR_BORROW3_ADDR ((unsigned)&CR_BORROW3)
#define CR_BORROW2_ADDR ((unsigned)&CR_BORROW2)
#define CR_LIMC0_ADDR ((unsigned)&CR_LIMC0)
#define CR_BORROW1_ADDR ((unsigned)&CR_BORROW1)
#define CR_BORROW0_ADDR ((unsigned)&CR_BORROW0)
#define CR_SIC3_ADDR ((unsigned)&CR_SIC3)
#define CR_SYL15CAP_ADDR ((unsigned)&CR_SYL15CAP)
#define CR_SYL14CAP_ADDR ((unsigned)&CR_SYL14CAP)
#define CR_SYL13CAP_ADDR ((unsigned)&CR_SYL13CAP)
#define CR_SYL12CAP_ADDR ((unsigned)&CR_SYL12CAP)
#define CR_SIC2_ADDR ((unsigned)&CR_SIC2)
#define CR_SYL11CAP_ADDR ((unsigned)&CR_SYL11CAP)
#define CR_SYL10CAP_ADDR ((unsigned)&CR_SYL10CAP)
#define CR_SYL9CAP_ADDR ((unsigned)&CR_SYL9CAP)
#define CR_SYL8CAP_ADDR ((unsigned)&CR_SYL8CAP)
#define CR_SIC1_ADDR ((unsigned)&CR_SIC1)
#define CR_SYL7CAP_ADDR ((unsigned)&CR_SYL7CAP)
#define CR_SYL6CAP_ADDR ((unsigned)&CR_SYL6CAP)
#define CR_SYL5CAP_ADDR ((unsigned)&CR_SYL5CAP)
#define CR_SYL4CAP_ADDR ((unsigned)&CR_SYL4CAP)
#define CR_SIC0_ADDR ((unsigned)&CR_SIC0)
#define CR_SYL3CAP_ADDR ((unsigned)&CR_SYL3CAP)
#define CR_SYL2CAP_ADDR ((unsigned)&CR_SYL2CAP)
#define CR_SYL1CAP_ADDR ((unsigned)&CR_SYL1CAP)
#define CR_SYL0CAP_ADDR ((unsigned)&CR_SYL0CAP)
#define CR_GPS1_ADDR ((unsigned)&CR_GPS1)
#define CR_GPS0_ADDR ((unsigned)&CR_GPS0)
#define CR_SPS1_ADDR ((unsigned)&CR_SPS1)
#define CR_SPS0_ADDR ((unsigned)&CR_SPS0)
#define CR_EXT2_ADDR ((unsigned)&CR_EXT2)
#define CR_EXT1_ADDR ((unsigned)&CR_EXT1)
#define CR_EXT0_ADDR ((unsigned)&CR_EXT0)
#define CR_DCFG_ADDR ((unsigned)&CR_DCFG)
#define CR_CVER1_ADDR ((unsigned)&CR_CVER1)
#define CR_CVER_ADDR ((unsigned)&CR_CVER)
#define CR_CTAG_ADDR ((unsigned)&CR_CTAG)
#define CR_CVER0_ADDR ((unsigned)&CR_CVER0)
#define CR_PVER1_ADDR ((unsigned)&CR_PVER1)
#define CR_COID_ADDR ((unsigned)&CR_COID)
#define CR_PTAG_ADDR ((unsigned)&CR_PTAG)
#define CR_PVER0_ADDR ((unsigned)&CR_PVER0)
#define CR_CCR_ADDR ((unsigned)&CR_CCR)
#define CR_TC_ADDR ((unsigned)&CR_TC)
#define CR_BR_ADDR ((unsigned)&CR_BR)
#define CR_SCCR_ADDR ((unsigned)&CR_SCCR)
#define CR_CID_ADDR ((unsigned)&CR_CID)
#define CR_LR_ADDR ((unsigned)&CR_LR)
#define CR_PC_ADDR ((unsigned)&CR_PC)
#define CR_TH_ADDR ((unsigned)&CR_TH)
#define CR_PH_ADDR ((unsigned)&CR_PH)
#define CR_TP_ADDR ((unsigned)&CR_TP)
#define CR_TA_ADDR ((unsigned)&CR_TA)
#define CR_BR0_ADDR ((unsigned)&CR_BR0)
#define CR_BR1_ADDR ((unsigned)&CR_BR1)
#define CR_BR2_ADDR ((unsigned)&CR_BR2)
#define CR_BR3_ADDR ((unsigned)&CR_BR3)
#define CR_DCR_ADDR ((unsigned)&CR_DCR)
#define CR_DCRC_ADDR ((unsigned)&CR_DCRC)
#define CR_DCR2_ADDR ((unsigned)&CR_DCR2)
#define CR_RET_ADDR ((unsigned)&CR_RET)
#define CR_CRR_ADDR ((unsigned)&CR_CRR)
#define CR_WCFG_ADDR ((unsigned)&CR_WCFG)
#define CR_SAWC_ADDR ((unsigned)&CR_SAWC)
#define CR_SCRP1_ADDR ((unsigned)&CR_SCRP1)
#define CR_SCRP_ADDR ((unsigned)&CR_SCRP)
#define CR_SCRP2_ADDR ((unsigned)&CR_SCRP2)
#define CR_SCRP3_ADDR ((unsigned)&CR_SCRP3)
#define CR_SCRP4_ADDR ((unsigned)&CR_SCRP4)
#define CR_RSC_ADDR ((unsigned)&CR_RSC)
#define CR_CSC_ADDR ((unsigned)&CR_CSC)
#define CR_RSC1_ADDR ((unsigned)&CR_RSC1)
#define CR_CSC1_ADDR ((unsigned)&CR_CSC1)
#define CR_RSC2_ADDR ((unsigned)&CR_RSC2)
#define CR_CSC2_ADDR ((unsigned)&CR_CSC2)
#define CR_RSC3_ADDR ((unsigned)&CR_RSC3)
#define CR_CSC3_ADDR ((unsigned)&CR_CSC3)
#define CR_RSC4_ADDR ((unsigned)&CR_RSC4)
#define CR_CSC4_ADDR ((unsigned)&CR_CSC4)
#define CR_RSC5_ADDR ((unsigned)&CR_RSC5)
#define CR_CSC5_ADDR ((unsigned)&CR_CSC5)
#define CR_RSC6_ADDR ((unsigned)&CR_RSC6)
#define CR_CSC6_ADDR ((unsigned)&CR_CSC6)
#define CR_RSC7_ADDR ((unsigned)&CR_RSC7)
#define CR_CSC7_ADDR ((unsigned)&CR_CSC7)
#define CR_CYC_ADDR ((unsigned)&CR_CYC)
#define CR_CYCH_ADDR ((unsigned)&CR_CYCH)
#define CR_STALL_ADDR ((unsigned)&CR_STALL)
#define CR_STALLH_ADDR ((unsigned)&CR_STALLH)
#define CR_BUN_ADDR ((unsigned)&CR_BUN)
#define CR_BUNH_ADDR ((unsigned)&CR_BUNH)
#define CR_SYL_ADDR ((unsigned)&CR_SYL)
#define CR_SYLH_ADDR ((unsigned)&CR_SYLH)
#define CR_NOP_ADDR ((unsigned)&CR_NOP)
#define CR_NOPH_ADDR ((unsigned)&CR_NOPH)
#define CR_IACC_ADDR ((unsigned)&CR_IACC)
#define CR_IACCH_ADDR ((unsigned)&CR_IACCH)
#define CR_IMISS_ADDR ((unsigned)&CR_IMISS)
#define CR_IMISSH_ADDR ((unsigned)&CR_IMISSH)
#define CR_DRACC_ADDR ((unsigned)&CR_DRACC)
#define CR_DRACCH_ADDR ((unsigned)&CR_DRACCH)
#define CR_DRMISS_ADDR ((unsigned)&CR_DRMISS)
#define CR_DRMISSH_ADDR ((unsigned)&CR_DRMISSH)
#define CR_DWACC_ADDR ((unsigned)&CR_DWACC)
#define CR_DWACCH_ADDR ((unsigned)&CR_DWACCH)
#define CR_DWMISS_ADDR ((unsigned)&CR_DWMISS)
#define CR_DWMISSH_ADDR ((unsigned)&CR_DWMISSH)
#define CR_DBYPASS_ADDR ((unsigned)&CR_DBYPASS)
#define CR_DBYPASSH_ADDR ((unsigned)&CR_DBYPASSH)
#define CR_DWBUF_ADDR ((unsigned)&CR_DWBUF)
#define CR_DWBUFH_ADDR ((unsigned)&CR_DWBUFH)
#endif

/* Each field's lowest bit, and its mask. */
#define CR_GSR_RID_BIT 8
#define CR_GSR_RID_MASK 0x00000f00
#define CR_GSR_B_BIT 12
#define CR_GSR_B_MASK 0x00001000
#define CR_GSR_E_BIT 13
#define CR_GSR_E_MASK 0x00002000
#define CR_GSR_R_BIT 31
#define CR_GSR_R_MASK 0x80000000
#define CR_GPS0_ALUR_BIT 0
#define CR_GPS0_ALUR_MASK 0x0000000f
#define CR_GPS0_ALUC_BIT 4
#define CR_GPS0_ALUC_MASK 0x000000f0
#define CR_GPS0_MULR_BIT 8
#define CR_GPS0_MULR_MASK 0x00000f00
#define CR_GPS0_MULC_BIT 12
#define CR_GPS0_MULC_MASK 0x0000f000
#define CR_GPS0_MEMDR_BIT 16
#define CR_GPS0_MEMDR_MASK 0x000f0000
#define CR_GPS0_MEMDC_BIT 20
#define CR_GPS0_MEMDC_MASK 0x00f00000
#define CR_GPS0_MEMAR_BIT 24
#define CR_GPS0_MEMAR_MASK 0x0f000000
#define CR_SPS0_ALUR_BIT 0
#define CR_SPS0_ALUR_MASK 0x0000000f
#define CR_SPS0_ALUC_BIT 4
#define CR_SPS0_ALUC_MASK 0x000000f0
#define CR_SPS0_BRR_BIT 8
#define CR_SPS0_BRR_MASK 0x00000f00
#define CR_SPS0_BRC_BIT 12
#define CR_SPS0_BRC_MASK 0x0000f000
#define CR_SPS0_MEMDR_BIT 16
#define CR_SPS0_MEMDR_MASK 0x000f0000
#define CR_SPS0_MEMDC_BIT 20
#define CR_SPS0_MEMDC_MASK 0x00f00000
#define CR_SPS0_MEMMR_BIT 24
#define CR_SPS0_MEMMR_MASK 0x0f000000
#define CR_SPS0_MEMMC_BIT 28
#define CR_SPS0_MEMMC_MASK 0xf0000000
#define CR_EXT0_F_BIT 0
#define CR_EXT0_F_MASK 0x00000001
#define CR_EXT0_L_BIT 1
#define CR_EXT0_L_MASK 0x00000002
#define CR_EXT0_O_BIT 2
#define CR_EXT0_O_MASK 0x00000004
#define CR_EXT0_P_BIT 16
#define CR_EXT0_P_MASK 0x00070000
#define CR_EXT0_C_BIT 19
#define CR_EXT0_C_MASK 0x00080000
#define CR_EXT0_BRK_BIT 24
#define CR_EXT0_BRK_MASK 0x07000000
#define CR_EXT0_T_BIT 27
#define CR_EXT0_T_MASK 0x08000000
#define CR_DCFG_NL_BIT 0
#define CR_DCFG_NL_MASK 0x0000000f
#define CR_DCFG_NG_BIT 4
#define CR_DCFG_NG_MASK 0x000000f0
#define CR_DCFG_NC_BIT 8
#define CR_DCFG_NC_MASK 0x00000f00
#define CR_DCFG_BA_BIT 12
#define CR_DCFG_BA_MASK 0x0000f000
#define CR_CVER1_VER_BIT 24
#define CR_CVER1_VER_MASK 0xff000000
#define CR_PVER1_COID_BIT 24
#define CR_PVER1_COID_MASK 0xff000000
#define CR_CCR_I_BIT 0
#define CR_CCR_I_MASK 0x00000003
#define CR_CCR_R_BIT 2
#define CR_CCR_R_MASK 0x0000000c
#define CR_CCR_B_BIT 4
#define CR_CCR_B_MASK 0x00000030
#define CR_CCR_C_BIT 6
#define CR_CCR_C_MASK 0x000000c0
#define CR_CCR_K_BIT 8
#define CR_CCR_K_MASK 0x00000300
#define CR_CCR_BRANCH_BIT 16
#define CR_CCR_BRANCH_MASK 0x00ff0000
#define CR_CCR_CAUSE_BIT 24
#define CR_CCR_CAUSE_MASK 0xff000000
#define CR_SCCR_I_BIT 0
#define CR_SCCR_I_MASK 0x00000003
#define CR_SCCR_R_BIT 2
#define CR_SCCR_R_MASK 0x0000000c
#define CR_SCCR_B_BIT 4
#define CR_SCCR_B_MASK 0x00000030
#define CR_SCCR_C_BIT 6
#define CR_SCCR_C_MASK 0x000000c0
#define CR_SCCR_K_BIT 8
#define CR_SCCR_K_MASK 0x00000300
#define CR_SCCR_ID_BIT 24
#define CR_SCCR_ID_MASK 0xff000000
#define CR_DCR_BR0_BIT 0
#define CR_DCR_BR0_MASK 0x00000003
#define CR_DCR_BR1_BIT 4
#define CR_DCR_BR1_MASK 0x00000030
#define CR_DCR_BR2_BIT 8
#define CR_DCR_BR2_MASK 0x00000300
#define CR_DCR_BR3_BIT 12
#define CR_DCR_BR3_MASK 0x00003000
#define CR_DCR_CAUSE_BIT 16
#define CR_DCR_CAUSE_MASK 0x00ff0000
#define CR_DCR_B_BIT 24
#define CR_DCR_B_MASK 0x01000000
#define CR_DCR_S_BIT 25
#define CR_DCR_S_MASK 0x02000000
#define CR_DCR_R_BIT 26
#define CR_DCR_R_MASK 0x04000000
#define CR_DCR_E_BIT 27
#define CR_DCR_E_MASK 0x08000000
#define CR_DCR_I_BIT 28
#define CR_DCR_I_MASK 0x10000000
#define CR_DCR_J_BIT 30
#define CR_DCR_J_MASK 0x40000000
#define CR_DCR_D_BIT 31
#define CR_DCR_D_MASK 0x80000000
#define CR_DCR2_E_BIT 0
#define CR_DCR2_E_MASK 0x00000001
#define CR_DCR2_I_BIT 3
#define CR_DCR2_I_MASK 0x00000008
#define CR_DCR2_C_BIT 4
#define CR_DCR2_C_MASK 0x00000010
#define CR_DCR2_R_BIT 5
#define CR_DCR2_R_MASK 0x00000020
#define CR_DCR2_M_BIT 6
#define CR_DCR2_M_MASK 0x00000040
#define CR_DCR2_T_BIT 7
#define CR_DCR2_T_MASK 0x00000080
#define CR_DCR2_TRCAP_BIT 8
#define CR_DCR2_TRCAP_MASK 0x0000ff00
#define CR_DCR2_RESULT_BIT 24
#define CR_DCR2_RESULT_MASK 0xff000000
#define CR_SAWC_S_BIT 0
#define CR_SAWC_S_MASK 0x00000001
#define CR_SAWC_RUN_BIT 1
#define CR_SAWC_RUN_MASK 0x000000fe

/* Stored in CR_CCR or CR_SCCR, one of these sets a flag, or with _C clears it. */
#define CR_CCR_IEN 0x01
#define CR_CCR_IEN_C 0x02
#define CR_CCR_RFT 0x04
#define CR_CCR_RFT_C 0x08
#define CR_CCR_BPE 0x10
#define CR_CCR_BPE_C 0x20
#define CR_CCR_CSW 0x40
#define CR_CCR_CSW_C 0x80

/* Causes of traps. Those from TRAP_UNREACHABLE to TRAP_STRAY_INTERRUPT are the compiler's own. */
#define TRAP_NONE 0x00
#define TRAP_INVALID_OP 0x01
#define TRAP_MISALIGNED_BRANCH 0x02
#define TRAP_FETCH_FAULT 0x03
#define TRAP_MISALIGNED_ACCESS 0x04
#define TRAP_DMEM_FAULT 0x05
#define TRAP_LIMMH_FAULT 0x06
#define TRAP_EXT_INTERRUPT 0x07
#define TRAP_STOP 0x08
#define TRAP_SOFT_CTXT_SWITCH 0x09
#define TRAP_UNREACHABLE 0xe0
#define TRAP_DIVISION_BY_ZERO 0xe1
#define TRAP_BAD_FREE 0xe2
#define TRAP_BUILTIN 0xe3
#define TRAP_STRAY_INTERRUPT 0xe4
#define TRAP_SOFT_DEBUG_0 0xf8
#define TRAP_SOFT_DEBUG_1 0xf9
#define TRAP_SOFT_DEBUG_2 0xfa
#define TRAP_STEP_COMPLETE 0xfb
#define TRAP_HW_BREAKPOINT_0 0xfc
#define TRAP_HW_BREAKPOINT_1 0xfd
#define TRAP_HW_BREAKPOINT_2 0xfe
#define TRAP_HW_BREAKPOINT_3 0xff

#endif
