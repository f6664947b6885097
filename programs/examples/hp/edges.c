/* Counts the steps in a sawtooth signal that are larger than the first argument. */
#include <stdio.h>
#include <stdlib.h>

#define SAMPLES 1024

int samples[SAMPLES];

void fill(void)
{
    int i;
    for (i = 0; i < SAMPLES; i++)
        samples[i] = i * 7 & 63;
}

int count_edges(int threshold)
{
    int i, edges = 0;
    for (i = 1; i < SAMPLES; i++)
        edges += abs(samples[i] - samples[i - 1]) > threshold;
    return edges;
}

int main(int argc, char **argv)
{
    fill();
    printf("%d edges\n", count_edges(argc > 1 ? atoi(argv[1]) : 0));
    return 0;
}
