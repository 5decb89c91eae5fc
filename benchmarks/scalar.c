/* The baseline for λ: one sparse network at a time. Compile with -DN=… -DK=…. */
#include <math.h>

#define TRANSIENT 1000
#define STEPS 500
#define ALIGNMENT 100
#define RENORMALISE 50
#ifndef MAP /* G and its slope, of X and a */
#define MAP (1 - a * X * X)
#define SLOPE (-2 * a * X)
#define HIGH 1
#define LOW (-1)
#endif
#define X x[i]

static inline void couple(const int source[N][K], const double coupling[N][K], double keep,
                          const double *restrict in, double *restrict out) {
    for (int i = 0; i < N; i++) {
        double sum = keep * in[i];
        for (int s = 0; s < K; s++) sum += coupling[i][s] * in[source[i][s]];
        out[i] = sum;
    }
}

void lyapunov(long count, const int sources[][N][K], const double weights[][N][K], double a,
              double epsilon, double *out) {
    double x0[N], v0[N];
    for (int i = 0; i < N; i++) x0[i] = LOW + (HIGH - LOW) * (1 + sin(i + 1)) / 2, v0[i] = cos(i + 1);
    for (long n = 0; n < count; n++) {
        double coupling[N][K], x[N], v[N], g[N], u[N], growth = 0;
        for (int i = 0; i < N; i++) {
            x[i] = x0[i], v[i] = v0[i];
            for (int s = 0; s < K; s++) coupling[i][s] = epsilon * weights[n][i][s];
        }
        for (int t = 0; t < TRANSIENT - ALIGNMENT; t++) {
            for (int i = 0; i < N; i++) g[i] = MAP;
            couple(sources[n], coupling, 1 - epsilon, g, x);
        }
        for (int t = -ALIGNMENT; t < STEPS; t += RENORMALISE) {
            for (int step = 0; step < RENORMALISE; step++) {
                for (int i = 0; i < N; i++) g[i] = MAP, u[i] = SLOPE * v[i];
                for (int i = 0; i < N; i++) {
                    double sum = (1 - epsilon) * g[i], tangent = (1 - epsilon) * u[i];
                    for (int s = 0; s < K; s++) {
                        sum += coupling[i][s] * g[sources[n][i][s]];
                        tangent += coupling[i][s] * u[sources[n][i][s]];
                    }
                    x[i] = sum, v[i] = tangent;
                }
            }
            double square = 0;
            for (int i = 0; i < N; i++) square += v[i] * v[i];
            double scale = 1 / sqrt(square);
            for (int i = 0; i < N; i++) v[i] *= scale;
            if (t >= 0) growth -= log(scale);
        }
        out[n] = growth / STEPS;
    }
}
