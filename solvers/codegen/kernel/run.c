/* A run's memory, and calls of its routines, which redo held work only where its inputs changed. */
#include "kernel.h"

#include <string.h>

#define KEELSIM_COMPARED_AT_ONCE 64

/* Gives an array its place, if there is memory yet, and returns how much is then in use. */
static size_t keelsim_place(double **array, long long size, double *memory, size_t used) {
    if (memory) *array = memory + used;
    return used + (size_t)size + 1;
}

static void keelsim_lay_out_block(keelsim_run *run, const keelsim_model *model, double *memory) {
    size_t used = keelsim_place(&run->scales, model->states, memory, 0);
    used = keelsim_place(&run->totals, model->totals, memory, used);
    used = keelsim_place(&run->first_times, model->totals, memory, used);
    used = keelsim_place(&run->peaks, model->peaks, memory, used);
    used = keelsim_place(&run->least, model->columns, memory, used);
    used = keelsim_place(&run->most, model->columns, memory, used);
    used = keelsim_place(&run->integrals, model->columns, memory, used);
    keelsim_place(&run->values, model->states + model->held, memory, used);
}

static size_t keelsim_lay_out_work(keelsim_run *run, const keelsim_model *model, double *memory) {
    const long long slopes = model->entries + model->unknowns + model->states;
    size_t used = keelsim_place(&run->held, model->held + model->derived, memory, 0);
    used = keelsim_place(&run->jacobian, slopes, memory, used);
    used = keelsim_place(&run->matrix, model->filled, memory, used);
    used = keelsim_place(&run->right, model->unknowns, memory, used);
    for (int k = 0; k < KEELSIM_STAGES; k++)
        used = keelsim_place(run->stages + k, model->unknowns, memory, used);
    used = keelsim_place(&run->next, model->states, memory, used);
    used = keelsim_place(&run->between, model->states, memory, used);
    for (int k = 0; k < 2; k++) used = keelsim_place(run->dense + k, model->states, memory, used);
    for (int k = 0; k < 4; k++) {
        used = keelsim_place(run->observed + k, model->totals + model->peaks, memory, used);
        used = keelsim_place(run->followed + k, model->columns, memory, used);
    }
    used = keelsim_place(&run->guards, model->events, memory, used);
    used = keelsim_place(&run->deadlines, model->timed, memory, used);
    used = keelsim_place(&run->reset, model->widest_reset, memory, used);
    return keelsim_place(&run->scratch, model->scratch, memory, used);
}

size_t keelsim_run_bytes(const keelsim_model *model) {
    keelsim_run unused;
    return sizeof unused + keelsim_lay_out_work(&unused, model, NULL) * sizeof(double);
}

/* `run` is the start of `keelsim_run_bytes` bytes of zeros. */
void keelsim_attach(keelsim_run *run, const keelsim_model *model, void *block,
                    const keelsim_data *data, double *rows, double *log, int *counts) {
    run->model = *model;
    run->data = *data;
    run->rows = rows, run->log = log, run->counts = counts;
    run->head = block;
    run->stale = -1;
    keelsim_lay_out_block(run, model, (double *)(run->head + 1));
    keelsim_lay_out_work(run, model, (double *)(run + 1));
}

/* Values are compared by their bits, so that -0 differs from 0, and NaN not from itself. */
static void keelsim_hold(keelsim_run *run, long long slot, const double *value) {
    if (memcmp(run->held + slot, value, sizeof *value) == 0) return;
    run->held[slot] = *value;
    run->stale |= run->model.spoils[slot];
}

/* The host may have written anything into the block since it last called. */
void keelsim_notice_changes(keelsim_run *run) {
    const double *given = run->values + run->model.states;
    for (long long first = 0, last; first < run->model.held; first = last) {
        last = first + KEELSIM_COMPARED_AT_ONCE;
        if (last > run->model.held) last = run->model.held;
        if (memcmp(run->held + first, given + first, (size_t)(last - first) * sizeof *given) != 0)
            for (long long slot = first; slot < last; slot++) keelsim_hold(run, slot, given + slot);
    }
}

static void keelsim_redo(keelsim_run *run, long long needs) {
    const keelsim_model *model = &run->model;
    for (int batch = 0; needs & run->stale; batch++) {
        if (!((needs & run->stale) >> batch & 1)) continue;
        const int routine = (int)model->first_batch + batch;
        keelsim_call(run, routine, 0, run->values, run->reset);
        const double *result = run->reset;
        for (long long k = model->first_target[routine]; k < model->first_target[routine + 1]; k++)
            run->held[model->targets[k]] = *result++;
        run->stale &= ~(1LL << batch);
    }
}

void keelsim_call(keelsim_run *run, int routine, double time, const double *states, double *out) {
    if (run->model.needs[routine] & run->stale) keelsim_redo(run, run->model.needs[routine]);
    run->model.routines[routine](time, states, run->held, &run->data, run->scratch, out);
}

/* Applies a reset, and returns whether it is done. */
int keelsim_reset_once(keelsim_run *run, int reset) {
    const keelsim_model *model = &run->model;
    const int routine = KEELSIM_FIRST_RESET + reset;
    const double *result = run->reset;
    keelsim_call(run, routine, run->head->time, run->values, run->reset);
    for (long long k = model->first_target[routine]; k < model->first_target[routine + 1]; k++) {
        const long long target = model->targets[k];
        run->values[target] = *++result;
        if (target >= model->states) keelsim_hold(run, target - model->states, result);
    }
    return run->reset[0] != 0;
}
