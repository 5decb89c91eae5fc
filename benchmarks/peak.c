/* As many independent fused multiply-adds as the core can start. Returns how many it did. */
#ifdef __AVX512F__
#define LANES 8
#else
#define LANES 4
#endif
#define CHAINS 12
#define TURNS 500000

typedef double vector __attribute__((vector_size(8 * LANES)));
volatile double sink = 0.5;

long peak(void) {
    vector x[CHAINS], half = sink - (vector){0};
    for (int i = 0; i < CHAINS; i++) x[i] = half + (double)i;
    for (long turn = 0; turn < TURNS; turn++)
        for (int i = 0; i < CHAINS; i++) x[i] = x[i] * half + half;
    for (int i = 1; i < CHAINS; i++) x[0] += x[i];
    sink = x[0][0] / (2 * CHAINS);
    return (long)LANES * CHAINS * TURNS;
}
