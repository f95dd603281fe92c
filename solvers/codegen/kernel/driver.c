/* Advancing a run: instants, events, quadratures and recording.
 * solvers/stepping/driver.py does the same for the solvers that run in Python.
 * A function that returns int gives 0 when the run has failed. */
#include "kernel.h"

#include <math.h>
#include <string.h>

static int keelsim_apply(keelsim_run *run, int event) {
    const keelsim_model *model = &run->model;
    keelsim_head *head = run->head;
    if (model->event_trigger[event] == KEELSIM_FAILURE)
        return keelsim_fail(head, KEELSIM_EVENT_FAILED, event);
    if (model->event_trigger[event] == KEELSIM_FINISH) head->end = head->time;
    for (long long r = model->event_first_reset[event]; r < model->event_first_reset[event + 1]; r++)
        for (int repeats = 1; !keelsim_reset_once(run, (int)r); repeats++)
            if (repeats == KEELSIM_RESET_REPEATS)
                return keelsim_fail(head, KEELSIM_EVENT_REPEATS, event);
    if (model->event_logged[event]) {
        if (run->counts[1] == KEELSIM_LOG_CAPACITY)
            return keelsim_fail(head, KEELSIM_EVENT_REPEATS, event);
        run->log[2 * run->counts[1]] = head->time;
        run->log[2 * run->counts[1]++ + 1] = event;
    }
    return 1;
}

/* Whether one of the timed events has that trigger, and is due by the last `deadlines`. */
static int keelsim_due(const keelsim_run *run, int timed, int trigger) {
    return run->deadlines[timed] <= run->head->time + keelsim_slack(run->head->time) &&
           run->model.event_trigger[run->model.timed_events[timed]] == trigger;
}

/* When the next timer or sample is due, or `latest` if that is sooner. */
double keelsim_next_deadline(keelsim_run *run, double latest) {
    keelsim_call(run, KEELSIM_DEADLINES, run->head->time, run->values, run->deadlines);
    for (int k = 0; k < run->model.timed; k++)
        if (run->deadlines[k] < latest) latest = run->deadlines[k];
    return latest;
}

/* The first event whose guard holds, or else the number of events. */
static int keelsim_first_guard(keelsim_run *run) {
    double holding;
    int event = 0;
    keelsim_call(run, KEELSIM_CROSSING, run->head->time, run->values, &holding);
    if (holding == 0) return (int)run->model.events;
    keelsim_call(run, KEELSIM_GUARDS, run->head->time, run->values, run->guards);
    while (event < run->model.events && run->guards[event] == 0) event++;
    return event;
}

/* Fires guards and timers until none is left. If `quiet`, no guard holds to begin with. */
static int keelsim_settle(keelsim_run *run, int quiet) {
    const keelsim_model *model = &run->model;
    for (int fired = 0;; fired++) {
        int event = quiet && !fired ? (int)model->events : keelsim_first_guard(run);
        keelsim_call(run, KEELSIM_DEADLINES, run->head->time, run->values, run->deadlines);
        for (int k = 0; k < model->timed && model->timed_events[k] < event; k++)
            if (keelsim_due(run, k, KEELSIM_TIMER)) event = (int)model->timed_events[k];
        if (event == model->events) return 1;
        if (fired == KEELSIM_EVENTS_PER_INSTANT)
            return keelsim_fail(run->head, KEELSIM_EVENT_REPEATS, event);
        if (!keelsim_apply(run, event)) return 0;
    }
}

int keelsim_fire_events(keelsim_run *run) {
    keelsim_notice_changes(run);
    return keelsim_settle(run, 0);
}

static void keelsim_raise_peaks(keelsim_run *run, const double *values) {
    for (int k = 0; k < run->model.peaks; k++)
        if (values[k] > run->peaks[k]) run->peaks[k] = values[k];
}

static void keelsim_peaks_at(keelsim_run *run, double time, const double *states, double *values) {
    keelsim_call(run, KEELSIM_PEAK_VALUES, time, states, values);
    keelsim_raise_peaks(run, values);
}

static double keelsim_row_time(const keelsim_head *head) {
    const double time = head->row * head->interval;
    if (time - head->interval >= head->end - keelsim_slack(head->end)) return INFINITY;
    return time < head->end ? time : head->end;
}

static void keelsim_widen(keelsim_run *run, const double *row) {
    for (int k = 0; k < run->model.columns; k++) {
        if (row[k] < run->least[k]) run->least[k] = row[k];
        if (row[k] > run->most[k]) run->most[k] = row[k];
    }
}

static int keelsim_write_row(keelsim_run *run, double time, const double *states) {
    double *row = run->rows + run->counts[0] * run->model.columns;
    keelsim_peaks_at(run, time, states, run->observed[0]);
    keelsim_call(run, KEELSIM_RECORD, time, states, row);
    for (int k = 0; k < run->model.recorded_totals; k++)
        row[run->model.total_columns[k]] = run->totals[run->model.column_totals[k]];
    for (int k = 0; k < run->model.columns; k++)
        if (!isfinite(row[k])) return keelsim_fail(run->head, KEELSIM_SIGNAL_NOT_FINITE, k);
    if (run->head->following) keelsim_widen(run, row);
    run->counts[0]++;
    run->head->row++;
    return 1;
}

/* Events, controllers, events again, recording. */
static int keelsim_finish_instant(keelsim_run *run, int quiet) {
    keelsim_head *head = run->head;
    int sampled = 0;
    if (!keelsim_settle(run, quiet)) return 0;
    for (int k = 0; k < run->model.timed; k++) {
        if (!keelsim_due(run, k, KEELSIM_SAMPLE)) continue;
        if (!keelsim_apply(run, (int)run->model.timed_events[k])) return 0;
        sampled = 1;
    }
    if (sampled && !keelsim_settle(run, 0)) return 0;
    head->pending = 0;
    head->restarted = 1;
    return keelsim_row_time(head) > head->time + keelsim_slack(head->time) ||
           keelsim_write_row(run, head->time, run->values);
}

static int keelsim_any_guard(keelsim_run *run, double time) {
    double holding;
    keelsim_interpolate(run, time, run->between);
    keelsim_call(run, KEELSIM_CROSSING, time, run->between, &holding);
    return holding != 0;
}

/* If a guard turns true within the step, moves `reached` back to where it first does. */
static int keelsim_find_event(keelsim_run *run, double *reached) {
    double early = run->head->time, middle = (early + *reached) / 2;
    if (keelsim_any_guard(run, middle))
        *reached = middle;
    else if (keelsim_any_guard(run, *reached))
        early = middle;
    else
        return 0;
    while (*reached - early > keelsim_slack(early)) {
        middle = (early + *reached) / 2;
        *(keelsim_any_guard(run, middle) ? reached : &early) = middle;
    }
    return 1;
}

/* The columns at a `share` of a part of the step, whose totals' rates have just been observed. */
static void keelsim_columns_at(keelsim_run *run, double from, double length, double share,
                               double *row) {
    keelsim_interpolate(run, from + share * length, run->between);
    keelsim_call(run, KEELSIM_RECORD, from + share * length, run->between, row);
    for (int k = 0; k < run->model.recorded_totals; k++) {
        const long long total = run->model.column_totals[k];
        const double early = run->observed[0][total], late = run->observed[1][total];
        const double rate = (early + late + (share - 1) * sqrt(3.0) * (late - early)) / 2;
        row[run->model.total_columns[k]] = run->totals[total] + share * length * rate;
    }
    keelsim_widen(run, row);
}

/* Follows the columns over one of the equal `pieces` of a part of the step: their integrals by
 * Simpson's rule, and their extremes at its three points and where their parabola promises one. */
static void keelsim_follow_step(keelsim_run *run, double from, double length,
                                double piece, double pieces) {
    double *const *rows = run->followed;
    for (int point = 0; point < 3; point++)
        keelsim_columns_at(run, from, length, (piece + point / 2.0) / pieces, rows[point]);
    for (int k = 0; k < run->model.columns; k++) {
        const double first = rows[0][k], middle = rows[1][k], last = rows[2][k];
        const double bend = first - 2 * middle + last, rise = (last - first) / 2;
        run->integrals[k] += length / pieces * (middle + bend / 6);
        if (!(fabs(rise) < fabs(bend))) continue;
        const double turn = middle - rise * rise / (2 * bend), slack = 1e-9 * fabs(turn);
        if (turn < run->least[k] - slack || turn > run->most[k] + slack)
            keelsim_columns_at(run, from, length, (piece + (1 - rise / bend) / 2) / pieces, rows[3]);
    }
}

/* Whether a peak's slope between the two points just observed could carry it to a new record. */
static int keelsim_near_a_peak(keelsim_run *run) {
    const double *early = run->observed[0] + run->model.totals;
    const double *late = run->observed[1] + run->model.totals, *peaks = run->peaks;
    for (int k = 0; k < run->model.peaks; k++) {
        const double most = early[k] > late[k] ? early[k] : late[k];
        if (most + fabs(late[k] - early[k]) > peaks[k] + 1e-6 * fabs(peaks[k])) return 1;
    }
    return 0;
}

/* Looks for peaks at the ends and the middle of a part of the step, and where the parabola through
 * those promises a new one. So they do not hang on where the rows fall. */
static void keelsim_seek_peaks(keelsim_run *run, double from, double length) {
    for (int point = 0; point < 3; point++) {
        keelsim_interpolate(run, from + point * length / 2, run->between);
        keelsim_peaks_at(run, from + point * length / 2, run->between, run->observed[point]);
    }
    for (int k = 0; k < run->model.peaks; k++) {
        const double first = run->observed[0][k], middle = run->observed[1][k];
        const double last = run->observed[2][k], peak = run->peaks[k];
        const double bend = first - 2 * middle + last, rise = (last - first) / 2;
        if (!(fabs(rise) < -bend && middle - rise / bend * rise / 2 > peak + 1e-6 * fabs(peak)))
            continue;
        const double time = from + length * (1 - rise / bend) / 2;
        keelsim_interpolate(run, time, run->between);
        keelsim_peaks_at(run, time, run->between, run->observed[3]);
    }
}

/* Adds a part of the step to the totals, by two-point Gauss quadrature. */
static int keelsim_integrate(keelsim_run *run, double from, double to) {
    keelsim_head *head = run->head;
    const double half = (to - from) / 2;
    for (int point = 0; point < 2; point++) {
        const double time = from + half * (1 + (point ? 1 : -1) / sqrt(3.0));
        keelsim_interpolate(run, time, run->between);
        keelsim_call(run, KEELSIM_OBSERVE, time, run->between, run->observed[point]);
        keelsim_raise_peaks(run, run->observed[point] + run->model.totals);
    }
    const double pieces = head->following ? ceil((to - from) / head->following) : 0;
    for (double piece = 0; piece < pieces; piece++)
        keelsim_follow_step(run, from, to - from, piece, pieces);
    for (int k = 0; k < run->model.totals; k++) {
        const double added = half * (run->observed[0][k] + run->observed[1][k]);
        if (!isfinite(added)) return keelsim_fail(head, KEELSIM_TOTAL_NOT_FINITE, k);
        if (run->first_times[k] < 0 && added != 0) run->first_times[k] = from;
        run->totals[k] += added;
    }
    if (keelsim_near_a_peak(run)) keelsim_seek_peaks(run, from, to - from);
    return 1;
}

/* Moves the state along the step to `reached`, and records the rows before it. */
static int keelsim_accept(keelsim_run *run, double reached) {
    keelsim_head *head = run->head;
    double *between = run->between, from = head->time;
    for (double row; (row = keelsim_row_time(head)) < reached - keelsim_slack(reached); from = row) {
        if (!keelsim_integrate(run, from, row)) return 0;
        keelsim_interpolate(run, row, between);
        if (!keelsim_write_row(run, row, between)) return 0;
    }
    if (!keelsim_integrate(run, from, reached)) return 0;
    keelsim_interpolate(run, reached, between);
    memcpy(run->values, between, run->model.states * sizeof(double));
    head->time = reached;
    head->restarted = 0;
    head->steps++;
    if (++head->stall_count < KEELSIM_STALL_STEPS) return 1;
    if (reached - head->stall_since < KEELSIM_STALL_TIME)
        return keelsim_fail(head, KEELSIM_STEP_TOO_SMALL, (int)head->culprit);
    head->stall_count = 0;
    head->stall_since = reached;
    return 1;
}

/* Returns 1 on reaching `until`, whose instant is left pending; 0 to be called again, or failed. */
int keelsim_advance(keelsim_run *run, double until) {
    keelsim_head *head = run->head;
    int quiet = 0; /* whether the last step ended with no guard holding */
    keelsim_notice_changes(run);
    for (int steps = 0; steps < KEELSIM_STEPS_PER_CALL; steps++) {
        if (run->counts[0] > KEELSIM_ROW_CAPACITY / 4 || run->counts[1] > KEELSIM_LOG_CAPACITY / 2)
            return 0;
        if (head->pending && !keelsim_finish_instant(run, quiet)) return 0;
        if (head->time >= until || head->time >= head->end) return 1;
        if (run->counts[1]) return 0; /* so that the host sees the totals at each logged event */
        double instant = keelsim_next_deadline(run, until), reached;
        if (instant > until - keelsim_slack(until)) instant = until;
        const double longest = head->interval * (KEELSIM_ROW_CAPACITY / 4);
        const double stop = instant - head->time > 2 * longest ? head->time + longest : instant;
        if (!keelsim_step(run, stop, &reached)) return 0;
        quiet = !keelsim_find_event(run, &reached);
        if (!keelsim_accept(run, reached)) return 0;
        head->pending = !quiet || reached == instant;
        if (reached == until) return 1;
    }
    return 0;
}

void keelsim_read_probe(keelsim_run *run, double *out) {
    const double *held = run->values + run->model.states; /* It needs no held work. */
    run->model.routines[KEELSIM_PROBE](run->head->time, run->values, held, &run->data, run->scratch,
                                       out);
}
