/* One error-controlled step of the method in rodas.py, on the sparse LU of sparse_lu.py.
 * solvers/stepping/integrators.py holds the same method for machines with no C compiler. */
#include "kernel.h"

#include <math.h>
#include <string.h>

static const double keelsim_argument[] = KEELSIM_ARGUMENT, keelsim_coupling[] = KEELSIM_COUPLING;
static const double keelsim_nodes[] = KEELSIM_NODES, keelsim_time_weights[] = KEELSIM_TIME_WEIGHTS;
static const double keelsim_dense[] = KEELSIM_DENSE;

/* sum = base + the first `count` stages, each times its weight and `scale`, in one pass. */
static void keelsim_combine(const keelsim_run *run, double *sum, const double *base,
                            const double *weights, double scale, int count) {
    const int n = (int)run->model.states;
    const double *restrict a = run->stages[0], *restrict b = run->stages[1];
    const double *restrict c = run->stages[2], *restrict d = run->stages[3];
    const double *restrict e = run->stages[4];
    const double p = scale * weights[0], q = scale * weights[1], r = scale * weights[2];
    const double s = scale * weights[3], t = scale * weights[4];
#define KEELSIM_SUM(terms) for (int i = 0; i < n; i++) sum[i] = base[i] + terms; break
    switch (count) {
    case 1: KEELSIM_SUM(p * a[i]);
    case 2: KEELSIM_SUM(p * a[i] + q * b[i]);
    case 3: KEELSIM_SUM(p * a[i] + q * b[i] + r * c[i]);
    case 4: KEELSIM_SUM(p * a[i] + q * b[i] + r * c[i] + s * d[i]);
    case 5: KEELSIM_SUM(p * a[i] + q * b[i] + r * c[i] + s * d[i] + t * e[i]);
    }
}

/* Tries one step. Returns its error in tolerances, and names the state that has most of it. */
static double keelsim_try(keelsim_run *run, double length, int *worst) {
    const keelsim_model *model = &run->model;
    const int n = (int)model->states, unknowns = (int)model->unknowns;
    const double *by_time = run->jacobian + model->entries, *rates = by_time + unknowns;
    double *right = run->right, *next = run->next;
    keelsim_call(run, KEELSIM_FACTORISE, 1 / (KEELSIM_GAMMA * length), run->jacobian, run->matrix);
    memcpy(right, rates, (size_t)n * sizeof *right);
    for (int s = 0; s < KEELSIM_STAGES; s++) {
        const double time_weight = keelsim_time_weights[s] * length;
        if (s > 0) {
            keelsim_combine(run, next, run->values, keelsim_argument + s * KEELSIM_STAGES, 1, s);
            keelsim_call(run, KEELSIM_RATES, run->head->time + keelsim_nodes[s] * length, next,
                         run->between);
            keelsim_combine(run, right, run->between, keelsim_coupling + s * KEELSIM_STAGES,
                            1 / length, s);
        }
        for (int i = 0; i < n; i++) right[i] += time_weight * by_time[i];
        for (int i = n; i < unknowns; i++) right[i] = time_weight * by_time[i];
        model->routines[KEELSIM_SOLVE](0, right, run->matrix, &run->data, run->scratch,
                                       run->stages[s]);
    }
    const double *last = run->stages[KEELSIM_STAGES - 1];
    double sum = 0, most = -1;
    for (int i = 0; i < n; i++) next[i] += last[i];
    for (int i = 0; i < n; i++) right[i] = last[i] / (run->scales[i] + fabs(run->values[i]));
    for (int i = 0; i < n; i++) {
        const double square = right[i] * right[i];
        sum += square;
        if (square > most) most = square, *worst = i;
    }
    return sqrt(sum / (n ? n : 1)) / run->head->tolerance;
}

/* Takes one step towards `stop`, and leaves the state as it was: the caller interpolates. */
int keelsim_step(keelsim_run *run, double stop, double *reached) {
    keelsim_head *head = run->head;
    const int n = (int)run->model.states;
    const double span = stop - head->time;
    const double *rates = run->jacobian + run->model.entries + run->model.unknowns;
    double growth = 6;
    int worst = 0;
    keelsim_call(run, KEELSIM_JACOBIAN, head->time, run->values, run->jacobian);
    for (int i = 0; i < n; i++)
        if (!isfinite(rates[i])) return keelsim_fail(head, KEELSIM_STATE_NOT_FINITE, i);
    if (head->restarted) head->step = head->restart_step;
    for (;;) {
        const double pieces = ceil(span / head->step * 0.95), length = span / pieces;
        const double error = keelsim_try(run, length, &worst);
        const double factor = isfinite(error) ? 0.9 / sqrt(sqrt(error + 1e-30)) : 0;
        head->step = length * fmax(0.2, fmin(growth, factor));
        if (error <= 1) {
            run->length = length;
            *reached = pieces > 1 ? head->time + length : stop;
            break;
        }
        growth = 1;
        head->rejections++;
        if (head->step < 1e-12 + 1e-14 * head->time)
            return keelsim_fail(head, KEELSIM_STEP_TOO_SMALL, worst);
    }
    if (head->restarted) head->restart_step = head->step;
    head->culprit = worst;
    memset(run->right, 0, (size_t)n * sizeof *run->right);
    for (int d = 0; d < 2; d++)
        keelsim_combine(run, run->dense[d], run->right, keelsim_dense + d * KEELSIM_STAGES, 1,
                        KEELSIM_STAGES - 1);
    return 1;
}

void keelsim_interpolate(const keelsim_run *run, double time, double *restrict states) {
    const double *old = run->values, *next = run->next, *first = run->dense[0];
    const double *second = run->dense[1], s = (time - run->head->time) / run->length;
    const int n = (int)run->model.states;
    for (int i = 0; i < n; i++)
        states[i] = old[i] + s * (next[i] - old[i] + (1 - s) * (first[i] + s * second[i]));
}
