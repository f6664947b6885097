# Written for HP's tools. `make CC=vex-cc` builds it with vliwsim.
CC = /opt/vex/bin/cc
CFLAGS = -O3 -c99inline -ms -mas_G -fmm=wide.mm

edges: edges.o
	$(CC) -o $@ edges.o -lm

edges.o: edges.c wide.mm
	$(CC) $(CFLAGS) -c edges.c
