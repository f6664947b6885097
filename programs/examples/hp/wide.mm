# Eight operations an instruction, two of them loads or stores.
RES: IssueWidth   8
RES: IssueWidth.0 8
RES: Alu.0        8
RES: Memory.0     2
RES: MemLoad      2
RES: MemStore     2
# A delay is the latency minus one.
DEL: Load.0       1
DEL: Restore.0    1
