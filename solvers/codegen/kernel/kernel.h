/* The keelsim kernel: a Rosenbrock integrator with events, quadratures and recording.
 *
 * The kernel is the same for every model, so it is compiled once. A `keelsim_model` gives it one
 * model's sizes, tables and routines. The generated constants.h gives the method and the limits.
 */
#ifndef KEELSIM_KERNEL_H
#define KEELSIM_KERNEL_H

#include "constants.h"

#include <stddef.h>

#if defined KEELSIM_IN_FMU /* An FMU shows FMI's functions alone, however it is compiled. */
#define KEELSIM_EXPORT
#elif defined _WIN32
#define KEELSIM_EXPORT __declspec(dllexport)
#else
#define KEELSIM_EXPORT __attribute__((visibility("default")))
#endif

/* Routines follow the System V convention on Windows too, so one machine code serves all. */
#if defined _WIN32 && defined __x86_64__ && !defined KEELSIM_IN_FMU
#define KEELSIM_CONVENTION __attribute__((sysv_abi))
#else
#define KEELSIM_CONVENTION
#endif

#if defined __GNUC__ && !defined _WIN32
#pragma GCC visibility push(hidden)
#endif

/* Read-only table data. */
typedef struct {
    const double *numbers;
    double length;
} keelsim_data;

typedef KEELSIM_CONVENTION void keelsim_routine(double time, const double *states,
                                                const double *held, const keelsim_data *data,
                                                double *scratch, double *out);

/* The fields of `Sizes` and of `Tables` in layout.py, which says what they mean; and the routines,
 * in the order of its `Task`, followed by the resets and the batches of held work. */
typedef struct {
    long long states, unknowns, held, derived, totals, peaks, events, timed, columns;
    long long recorded_totals, widest_reset, entries, filled, first_batch;
    const long long *event_trigger, *event_logged, *event_first_reset, *timed_events;
    const long long *first_target, *targets, *total_columns, *column_totals, *needs, *spoils;
    long long scratch;
    keelsim_routine *const *routines;
} keelsim_model;

/* The head of the block that holds all that a run remembers. The arrays from `scales` to `values`
 * of `keelsim_run` follow it, each with one spare element, because C has no empty arrays. The block
 * holds no pointer, so a copy of it is a saved state. */
typedef struct {
    double time, end, interval, tolerance;
    double step;         /* the length to try next */
    double restart_step; /* the length to try after an event */
    double restarted;    /* whether no step was taken since the last event */
    double pending;      /* whether the present instant still has to be finished */
    double row;          /* the number of rows recorded */
    double steps, rejections;
    double stall_count, stall_since;
    double fault, culprit;
    double following; /* how often, at least, `least`, `most` and `integrals` are kept; or 0 */
    double spare;
} keelsim_head;

/* One run, in memory that its host owns. */
typedef struct {
    keelsim_model model;
    keelsim_data data;
    double *rows; /* KEELSIM_ROW_CAPACITY rows of the model's columns */
    double *log;  /* KEELSIM_LOG_CAPACITY pairs of time and event */
    int *counts;  /* the rows and the pairs in use */

    keelsim_head *head;
    double *scales, *totals;
    double *first_times; /* when each total first grew, or -1 */
    double *peaks, *least, *most, *integrals;
    double *values; /* the states, and then the held values */

    /* The routines read this copy of the held values, which the results of held work follow. */
    double *held;
    long long stale; /* a bit for each batch of held work whose inputs have changed */

    /* Scratch space, which carries nothing from one call to the next. */
    double *jacobian, *matrix, *right, *stages[KEELSIM_STAGES], *next, *between, *dense[2];
    double length; /* of the step that `next` and `dense` describe */
    double *observed[4], *followed[4], *guards, *deadlines, *reset;
    double *scratch; /* of a routine */
} keelsim_run;

/* Where a routine reads `count` numbers. No index, not even NaN, leads outside the data. */
static inline double keelsim_locate(const keelsim_data *data, double index, int count) {
    return index >= 0 && index + count <= data->length ? index : 0;
}

static inline double keelsim_square(double x) { return x * x; }
static inline double keelsim_sign(double x) { return (x > 0) - (x < 0); }
static inline double keelsim_least(double x, double y) { return x < y ? x : y; }
static inline double keelsim_most(double x, double y) { return x > y ? x : y; }

static inline double keelsim_slack(double time) { return 5e-10 + 1e-15 * time; }

/* Records why the run stops, and returns 0. */
static inline int keelsim_fail(keelsim_head *head, int fault, int culprit) {
    head->fault = fault;
    head->culprit = culprit;
    return 0;
}

/* run.c */
KEELSIM_EXPORT size_t keelsim_run_bytes(const keelsim_model *model);
KEELSIM_EXPORT void keelsim_attach(keelsim_run *run, const keelsim_model *model, void *block,
                                   const keelsim_data *data, double *rows, double *log, int *counts);
void keelsim_notice_changes(keelsim_run *run);
void keelsim_call(keelsim_run *run, int routine, double time, const double *states, double *out);
int keelsim_reset_once(keelsim_run *run, int reset);

/* rosenbrock.c */
int keelsim_step(keelsim_run *run, double stop, double *reached);
void keelsim_interpolate(const keelsim_run *run, double time, double *states);

/* driver.c */
double keelsim_next_deadline(keelsim_run *run, double latest);
KEELSIM_EXPORT int keelsim_fire_events(keelsim_run *run);
KEELSIM_EXPORT int keelsim_advance(keelsim_run *run, double until);
KEELSIM_EXPORT void keelsim_read_probe(keelsim_run *run, double *out);

#if defined __GNUC__ && !defined _WIN32
#pragma GCC visibility pop
#endif

#endif
