/* One error-controlled step of the method in rodas.py, on the sparse LU planned by sparse_lu.py.
 * solvers/stepping/integrators.py holds the same method for machines with no C compiler. */
#include "kernel.h"

#include <math.h>
#include <string.h>

#define N KEELSIM_STATES

/* Factorises I/(gamma h) - J, whose hub rows have 1 for 1/(gamma h). Pivots are kept inverted. */
static void keelsim_factorise(keelsim_work *work, double length) {
    double *a = work->matrix;
    const int *update = keelsim_lu_updates;
    memset(a, 0, sizeof work->matrix);
    for (int k = 0; k < KEELSIM_ENTRIES; k++) a[keelsim_lu_entries[k]] = -work->jacobian[k];
    for (int row = 0; row < KEELSIM_UNKNOWNS; row++) {
        const int diagonal = keelsim_lu_diagonal[row];
        a[diagonal] += keelsim_lu_order[row] < N ? 1 / (KEELSIM_GAMMA * length) : 1;
        for (int k = keelsim_lu_row_start[row]; k < diagonal; k++) {
            const int pivot = keelsim_lu_pivots[k], last = keelsim_lu_row_start[pivot + 1];
            const double factor = a[k] *= a[keelsim_lu_diagonal[pivot]];
            for (int j = keelsim_lu_diagonal[pivot] + 1; j < last; j++) a[*update++] -= factor * a[j];
        }
        a[diagonal] = 1 / a[diagonal];
    }
}

static void keelsim_solve(const double *a, double *x) {
    for (int row = 0; row < KEELSIM_UNKNOWNS; row++) {
        double sum = x[keelsim_lu_order[row]];
        for (int k = keelsim_lu_row_start[row]; k < keelsim_lu_diagonal[row]; k++)
            sum -= a[k] * x[keelsim_lu_columns[k]];
        x[keelsim_lu_order[row]] = sum;
    }
    for (int row = KEELSIM_UNKNOWNS - 1; row >= 0; row--) {
        double sum = x[keelsim_lu_order[row]];
        for (int k = keelsim_lu_diagonal[row] + 1; k < keelsim_lu_row_start[row + 1]; k++)
            sum -= a[k] * x[keelsim_lu_columns[k]];
        x[keelsim_lu_order[row]] = sum * a[keelsim_lu_diagonal[row]];
    }
}

static void keelsim_add(double *restrict sum, double weight, const double *restrict term) {
    for (int i = 0; i < N; i++) sum[i] += weight * term[i];
}

/* Tries one step. Returns its error in tolerances, and names the state that has most of it. */
static double keelsim_try(const keelsim_run *run, double length, int *worst) {
    const keelsim_state *state = run->state;
    keelsim_work *work = run->work;
    const double *by_time = work->jacobian + KEELSIM_ENTRIES;
    keelsim_factorise(work, length);
    for (int s = 0; s < KEELSIM_STAGES; s++) {
        double *k = work->stages[s];
        const double time_weight = keelsim_rodas_time_weights[s] * length;
        memcpy(work->next, state->values, N * sizeof(double));
        for (int j = 0; j < s; j++)
            keelsim_add(work->next, keelsim_rodas_argument[s * KEELSIM_STAGES + j], work->stages[j]);
        if (s == 0)
            memcpy(k, work->rates, N * sizeof(double));
        else
            keelsim_call(run, keelsim_rates, state->time + keelsim_rodas_nodes[s] * length,
                         work->next, k);
        for (int j = 0; j < s; j++)
            keelsim_add(k, keelsim_rodas_coupling[s * KEELSIM_STAGES + j] / length, work->stages[j]);
        keelsim_add(k, time_weight, by_time);
        for (int i = N; i < KEELSIM_UNKNOWNS; i++) k[i] = time_weight * by_time[i];
        keelsim_solve(work->matrix, k);
    }
    const double *last = work->stages[KEELSIM_STAGES - 1];
    double sum = 0, most = -1;
    keelsim_add(work->next, 1, last);
    for (int i = 0; i < N; i++) {
        const double error = last[i] / (state->scales[i] + fabs(state->values[i]));
        sum += error * error;
        if (error * error > most) most = error * error, *worst = i;
    }
    return sqrt(sum / (N ? N : 1)) / state->tolerance;
}

/* Takes one step towards `stop`, and leaves the state as it was: the caller interpolates. */
int keelsim_step(const keelsim_run *run, double stop, double *reached) {
    keelsim_state *state = run->state;
    keelsim_work *work = run->work;
    const double span = stop - state->time;
    double growth = 6;
    int worst = 0;
    keelsim_call(run, keelsim_rates, state->time, state->values, work->rates);
    for (int i = 0; i < N; i++)
        if (!isfinite(work->rates[i])) return keelsim_fail(state, KEELSIM_STATE_NOT_FINITE, i);
    keelsim_call(run, keelsim_jacobian, state->time, state->values, work->jacobian);
    if (state->restarted) state->step = state->restart_step;
    for (;;) {
        const double pieces = ceil(span / state->step * 0.95), length = span / pieces;
        const double error = keelsim_try(run, length, &worst);
        const double factor = isfinite(error) ? 0.9 / sqrt(sqrt(error + 1e-30)) : 0;
        state->step = length * fmax(0.2, fmin(growth, factor));
        if (error <= 1) {
            work->length = length;
            *reached = pieces > 1 ? state->time + length : stop;
            break;
        }
        growth = 1;
        state->rejections++;
        if (state->step < 1e-12 + 1e-14 * state->time)
            return keelsim_fail(state, KEELSIM_STEP_TOO_SMALL, worst);
    }
    if (state->restarted) state->restart_step = state->step;
    state->culprit = worst;
    memset(work->dense, 0, sizeof work->dense);
    for (int d = 0; d < 2; d++)
        for (int s = 0; s < KEELSIM_STAGES - 1; s++)
            keelsim_add(work->dense[d], keelsim_rodas_dense[d * KEELSIM_STAGES + s], work->stages[s]);
    return 1;
}

void keelsim_interpolate(const keelsim_run *run, double time, double *states) {
    const keelsim_work *work = run->work;
    const double *old = run->state->values, s = (time - run->state->time) / work->length;
    for (int i = 0; i < N; i++)
        states[i] = old[i] + s * (work->next[i] - old[i] +
                                  (1 - s) * (work->dense[0][i] + s * work->dense[1][i]));
}
