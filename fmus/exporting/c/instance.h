/* What a unit holds. The generated model.h gives the sizes and the constants of variables.py. */
#ifndef KEELSIM_INSTANCE_H
#define KEELSIM_INSTANCE_H

#include "model.h"
#include "unit.h"

#include <stdint.h>

#if defined __GNUC__ && !defined _WIN32
#pragma GCC visibility push(hidden)
#endif

/* A slot is the place of a value that can be set: a state, a held value, or a sum. Sums are the
 * totals that the host can read. They come first among the totals, and it integrates them in
 * Model Exchange; the other totals are the times spent outside a model's range. */
#define KEELSIM_VALUES (KEELSIM_STATES + KEELSIM_HELD)
#define KEELSIM_SLOTS (KEELSIM_VALUES + KEELSIM_SUMS)
#define KEELSIM_INTEGRATED (KEELSIM_STATES + KEELSIM_SUMS)

/* Phases, as bits. */
enum {
    KEELSIM_INSTANTIATED = 1,
    KEELSIM_INITIALISING = 2,
    KEELSIM_STEPPING = 4,
    KEELSIM_IN_EVENT = 8,
    KEELSIM_CONTINUOUS = 16,
    KEELSIM_ENDED = 32,
    KEELSIM_STARTING = KEELSIM_INSTANTIATED | KEELSIM_INITIALISING,
    KEELSIM_EXCHANGING = KEELSIM_IN_EVENT | KEELSIM_CONTINUOUS,
    KEELSIM_ANY_PHASE = 63
};

/* The resource file: this head; the variables; the table data; and texts that each end in a zero. */
typedef struct {
    uint64_t checksum, structure;
    double variable_count, data_length, tolerance;
    double start[KEELSIM_VALUES + 1];
    double scales[KEELSIM_INTEGRATED + 1];
} keelsim_resource;

typedef struct {
    double type, access;
    double source, index; /* where it is read; a constant's index is its value */
    double slot, taken;   /* where it is set, and the slot that notes this, or -1 */
    double lowest, highest;
} keelsim_variable;

/* The texts are the token, and then the names of each of these. */
enum {
    KEELSIM_STATE_TEXTS = 1,
    KEELSIM_TOTAL_TEXTS = KEELSIM_STATE_TEXTS + KEELSIM_STATES,
    KEELSIM_EVENT_TEXTS = KEELSIM_TOTAL_TEXTS + KEELSIM_TOTALS,
    KEELSIM_COLUMN_TEXTS = KEELSIM_EVENT_TEXTS + KEELSIM_EVENTS,
    KEELSIM_VARIABLE_TEXTS = KEELSIM_COLUMN_TEXTS + KEELSIM_COLUMNS
};

/* The kernel's block, with this model's sizes. */
typedef struct {
    keelsim_head head;
    double scales[KEELSIM_STATES + 1];
    double totals[KEELSIM_TOTALS + 1], first_times[KEELSIM_TOTALS + 1];
    double peaks[KEELSIM_PEAKS + 1];
    double least[KEELSIM_COLUMNS + 1], most[KEELSIM_COLUMNS + 1], integrals[KEELSIM_COLUMNS + 1];
    double values[KEELSIM_VALUES + 1];
} keelsim_state;

/* All that a unit remembers. It holds no pointer, so its bytes are the serialised state. */
struct keelsim_saved {
    uint64_t checksum, owner;
    int64_t phase;
    int64_t redo;      /* whether an input was changed since `state` was made from `before` */
    double origin;     /* the host's time at the model's time zero */
    double next_event; /* in the model's time */
    keelsim_state state;
    keelsim_state before; /* Co-Simulation: the state before the present instant */
    double logged_at[KEELSIM_EVENTS + 1];
    int64_t warned[KEELSIM_TOTALS + 1];
};

/* What has been worked out from the present state, as bits. */
enum { KEELSIM_HAS_HELD = 1, KEELSIM_HAS_ROW = 2, KEELSIM_HAS_RATES = 4 };

struct keelsim_unit {
    keelsim_host host;
    keelsim_resource *resource;
    const keelsim_variable *variables;
    size_t variable_count;
    const char **texts;
    char *range_warned; /* for each variable */
    keelsim_run *run;
    int counts[2], known;
    keelsim_saved now;
    double row[KEELSIM_COLUMNS + 1], rates[KEELSIM_STATES + KEELSIM_TOTALS + 1];
    double seeded[KEELSIM_HELD + KEELSIM_SLOTS + 1];
    double slopes[KEELSIM_INTEGRATED + KEELSIM_COLUMNS + 1];
    double log[2 * KEELSIM_LOG_CAPACITY];
};

/* From the held values followed by a seed for each slot, the slopes of the rates and the row. */
keelsim_routine keelsim_slopes;
/* The held values, once those that are derived have followed the parameters. */
keelsim_routine keelsim_follow;

/* instance.c: whether there is a unit, in one of the phases */
int keelsim_may(keelsim_unit *unit, int phases, const char *what);

/* variables.c */
double *keelsim_slot(keelsim_state *state, int slot);
void keelsim_work_out(keelsim_unit *unit, int wanted);
const double *keelsim_present_guards(keelsim_unit *unit);

/* stepping.c */
int keelsim_run_to(keelsim_unit *unit, double until);
void keelsim_warn_of_ranges(keelsim_unit *unit);

#if defined __GNUC__ && !defined _WIN32
#pragma GCC visibility pop
#endif

#endif
