/* The keelsim kernel: a Rosenbrock integrator with events, quadratures and recording.
 *
 * The kernel is the same for every model. The generated model.h gives the sizes, and the generated
 * sources give the routines and tables declared here. Every array has one spare element, because
 * C has no empty arrays.
 */
#ifndef KEELSIM_KERNEL_H
#define KEELSIM_KERNEL_H

#include "model.h"

#if defined KEELSIM_IN_FMU /* An FMU shows FMI's functions alone, however it is compiled. */
#define KEELSIM_EXPORT
#elif defined _WIN32
#define KEELSIM_EXPORT __declspec(dllexport)
#else
#define KEELSIM_EXPORT __attribute__((visibility("default")))
#endif

#if defined __GNUC__ && !defined _WIN32
#pragma GCC visibility push(hidden)
#endif

#define KEELSIM_UNKNOWNS (KEELSIM_STATES + KEELSIM_HUBS)

/* All that a run remembers. It holds no pointer, so a copy of it is a saved state. */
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
    double scales[KEELSIM_STATES + 1];
    double totals[KEELSIM_TOTALS + 1];
    double first_times[KEELSIM_TOTALS + 1]; /* when each total first grew, or -1 */
    double peaks[KEELSIM_PEAKS + 1];
    double least[KEELSIM_COLUMNS + 1], most[KEELSIM_COLUMNS + 1], integrals[KEELSIM_COLUMNS + 1];
    double values[KEELSIM_STATES + KEELSIM_HELD + KEELSIM_DERIVED + 1];
} keelsim_state;

/* Scratch space, which carries nothing from one call to the next. */
typedef struct {
    double jacobian[KEELSIM_ENTRIES + KEELSIM_UNKNOWNS + 1];
    double matrix[KEELSIM_FILLED + 1];
    double stages[KEELSIM_STAGES][KEELSIM_UNKNOWNS + 1];
    double rates[KEELSIM_STATES + 1], next[KEELSIM_STATES + 1], between[KEELSIM_STATES + 1];
    double dense[2][KEELSIM_STATES + 1];
    double length; /* of the step that `next` and `dense` describe */
    double observed[4][KEELSIM_TOTALS + KEELSIM_PEAKS + 1];
    double followed[4][KEELSIM_COLUMNS + 1];
    double guards[KEELSIM_EVENTS + 1], deadlines[KEELSIM_EVENTS + 1];
    double reset[KEELSIM_WIDEST_RESET + 1];
    double scratch[KEELSIM_SCRATCH + 1]; /* of a routine */
} keelsim_work;

/* Read-only table data. */
typedef struct {
    const double *numbers;
    double length;
} keelsim_data;

/* One run, in memory that its host owns. */
typedef struct {
    keelsim_state *state;
    keelsim_work *work;
    keelsim_data data;
    double *rows; /* KEELSIM_ROW_CAPACITY rows of KEELSIM_COLUMNS */
    double *log;  /* KEELSIM_LOG_CAPACITY pairs of time and event */
    int *counts;  /* the rows and the pairs in use */
} keelsim_run;

typedef void keelsim_routine(double time, const double *states, const double *held,
                             const keelsim_data *data, double *scratch, double *out);

/* Where a routine reads `count` numbers. No index, not even NaN, leads outside the data. */
static inline double keelsim_locate(const keelsim_data *data, double index, int count) {
    return index >= 0 && index + count <= data->length ? index : 0;
}

static inline double keelsim_square(double x) { return x * x; }
static inline double keelsim_sign(double x) { return (x > 0) - (x < 0); }
static inline double keelsim_least(double x, double y) { return x < y ? x : y; }
static inline double keelsim_most(double x, double y) { return x > y ? x : y; }

/* What long routines call; see solvers/codegen/c_loops.py. */
typedef KEELSIM_INDEX keelsim_index;
void keelsim_evaluate(const int *runs, const keelsim_index *operands, const double *constants,
                      double time, const double *states, const double *held,
                      const keelsim_data *data, double *scratch, double *out);

keelsim_routine keelsim_refresh, keelsim_rates, keelsim_jacobian, keelsim_observe, keelsim_record,
    keelsim_crossing, keelsim_guards, keelsim_deadlines, keelsim_probe;
extern keelsim_routine *const keelsim_resets[];

extern const int keelsim_event_trigger[], keelsim_event_logged[], keelsim_event_first_reset[];
extern const int keelsim_reset_first_target[], keelsim_reset_targets[];
extern const int keelsim_total_columns[], keelsim_column_totals[];
extern const int keelsim_lu_order[], keelsim_lu_row_start[], keelsim_lu_diagonal[],
    keelsim_lu_columns[], keelsim_lu_pivots[], keelsim_lu_updates[], keelsim_lu_entries[];
extern const double keelsim_rodas_argument[], keelsim_rodas_coupling[], keelsim_rodas_nodes[],
    keelsim_rodas_time_weights[], keelsim_rodas_dense[];

static inline void keelsim_call(const keelsim_run *run, keelsim_routine *routine, double time,
                                const double *states, double *out) {
    routine(time, states, run->state->values + KEELSIM_STATES, &run->data, run->work->scratch, out);
}

static inline double keelsim_slack(double time) { return 5e-10 + 1e-15 * time; }

/* Records why the run stops, and returns 0. */
static inline int keelsim_fail(keelsim_state *state, int fault, int culprit) {
    state->fault = fault;
    state->culprit = culprit;
    return 0;
}

/* rosenbrock.c */
int keelsim_step(const keelsim_run *run, double stop, double *reached);
void keelsim_interpolate(const keelsim_run *run, double time, double *states);

/* driver.c */
KEELSIM_EXPORT int keelsim_fire_events(const keelsim_run *run);
KEELSIM_EXPORT int keelsim_advance(const keelsim_run *run, double until);
KEELSIM_EXPORT void keelsim_read_probe(const keelsim_run *run, double *out);
KEELSIM_EXPORT int keelsim_work_bytes(void);
KEELSIM_EXPORT int keelsim_derived_count(void);

#if defined __GNUC__ && !defined _WIN32
#pragma GCC visibility pop
#endif

#endif
