/* The baseline for a comparison's draws: λ of one draw at a time under the gene model, with the
   platform's tanh. The inputs of node i are the links from offsets[i] up to offsets[i + 1]. */
#include <math.h>

#define TRANSIENT 1000
#define STEPS 500
#define ALIGNMENT 100
#define RENORMALISE 20

void lyapunov(long count, long N, const long *offsets, const long *sources, const double *weights,
              const double *starts, double a, double *out) {
    double x[N], v[N], v0[N], g[N], u[N];
    for (long i = 0; i < N; i++) v0[i] = cos(i + 1);
    for (long n = 0; n < count; n++) {
        const double *w = weights + n * offsets[N];
        double growth = 0;
        for (long i = 0; i < N; i++) x[i] = starts[n * N + i], v[i] = v0[i];
        for (int t = 0; t < TRANSIENT - ALIGNMENT; t++) {
            for (long i = 0; i < N; i++) g[i] = tanh(a * x[i]);
            for (long i = 0; i < N; i++) {
                double sum = 0;
                for (long s = offsets[i]; s < offsets[i + 1]; s++) sum += w[s] * g[sources[s]];
                x[i] = sum;
            }
        }
        for (int t = -ALIGNMENT; t < STEPS; t += RENORMALISE) {
            for (int step = 0; step < RENORMALISE; step++) {
                for (long i = 0; i < N; i++) {
                    g[i] = tanh(a * x[i]);
                    u[i] = a * (1 - g[i] * g[i]) * v[i];
                }
                for (long i = 0; i < N; i++) {
                    double sum = 0, tangent = 0;
                    for (long s = offsets[i]; s < offsets[i + 1]; s++) {
                        sum += w[s] * g[sources[s]];
                        tangent += w[s] * u[sources[s]];
                    }
                    x[i] = sum, v[i] = tangent;
                }
            }
            double square = 0;
            for (long i = 0; i < N; i++) square += v[i] * v[i];
            double scale = 1 / sqrt(square);
            for (long i = 0; i < N; i++) v[i] *= scale;
            if (t >= 0) growth -= log(scale);
        }
        out[n] = growth / STEPS;
    }
}
