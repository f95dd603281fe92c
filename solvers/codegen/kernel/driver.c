/* Advancing a run: instants, events, quadratures and recording.
 * solvers/stepping/driver.py does the same for the solvers that run in Python.
 * A function that returns int gives 0 when the run has failed. */
#include "kernel.h"

#include <math.h>
#include <string.h>

static int keelsim_apply(const keelsim_run *run, int event) {
    keelsim_state *state = run->state;
    double *result = run->work->reset;
    if (keelsim_event_trigger[event] == KEELSIM_FAILURE)
        return keelsim_fail(state, KEELSIM_EVENT_FAILED, event);
    if (keelsim_event_trigger[event] == KEELSIM_FINISH) state->end = state->time;
    for (int r = keelsim_event_first_reset[event]; r < keelsim_event_first_reset[event + 1]; r++) {
        const int first = keelsim_reset_first_target[r], last = keelsim_reset_first_target[r + 1];
        int repeats = 0;
        do {
            if (++repeats > KEELSIM_RESET_REPEATS)
                return keelsim_fail(state, KEELSIM_EVENT_REPEATS, event);
            keelsim_call(run, keelsim_resets[r], state->time, state->values, result);
            for (int k = first; k < last; k++)
                state->values[keelsim_reset_targets[k]] = result[1 + k - first];
        } while (result[0] == 0);
    }
    if (keelsim_event_logged[event]) {
        if (run->counts[1] == KEELSIM_LOG_CAPACITY)
            return keelsim_fail(state, KEELSIM_EVENT_REPEATS, event);
        run->log[2 * run->counts[1]] = state->time;
        run->log[2 * run->counts[1]++ + 1] = event;
    }
    return 1;
}

static int keelsim_due(const keelsim_run *run, int event) {
    return run->work->deadlines[event] <= run->state->time + keelsim_slack(run->state->time);
}

int keelsim_fire_events(const keelsim_run *run) {
    keelsim_state *state = run->state;
    keelsim_work *work = run->work;
    for (int fired = 0;; fired++) {
        int event = 0;
        keelsim_call(run, keelsim_guards, state->time, state->values, work->guards);
        keelsim_call(run, keelsim_deadlines, state->time, state->values, work->deadlines);
        while (event < KEELSIM_EVENTS && work->guards[event] == 0 &&
               !(keelsim_event_trigger[event] == KEELSIM_TIMER && keelsim_due(run, event)))
            event++;
        if (event == KEELSIM_EVENTS) return 1;
        if (fired == KEELSIM_EVENTS_PER_INSTANT)
            return keelsim_fail(state, KEELSIM_EVENT_REPEATS, event);
        if (!keelsim_apply(run, event)) return 0;
    }
}

static void keelsim_observe_at(const keelsim_run *run, double time, const double *states,
                               double *observed) {
    double *peaks = run->state->peaks;
    keelsim_call(run, keelsim_observe, time, states, observed);
    for (int k = 0; k < KEELSIM_PEAKS; k++)
        if (observed[KEELSIM_TOTALS + k] > peaks[k]) peaks[k] = observed[KEELSIM_TOTALS + k];
}

static double keelsim_row_time(const keelsim_state *state) {
    const double time = state->row * state->interval;
    if (time - state->interval >= state->end - keelsim_slack(state->end)) return INFINITY;
    return time < state->end ? time : state->end;
}

static void keelsim_widen(keelsim_state *state, const double *row) {
    for (int k = 0; k < KEELSIM_COLUMNS; k++) {
        if (row[k] < state->least[k]) state->least[k] = row[k];
        if (row[k] > state->most[k]) state->most[k] = row[k];
    }
}

static int keelsim_write_row(const keelsim_run *run, double time, const double *states) {
    double *row = run->rows + run->counts[0] * KEELSIM_COLUMNS;
    keelsim_observe_at(run, time, states, run->work->observed[0]);
    keelsim_call(run, keelsim_record, time, states, row);
    for (int k = 0; k < KEELSIM_RECORDED_TOTALS; k++)
        row[keelsim_total_columns[k]] = run->state->totals[keelsim_column_totals[k]];
    for (int k = 0; k < KEELSIM_COLUMNS; k++)
        if (!isfinite(row[k])) return keelsim_fail(run->state, KEELSIM_SIGNAL_NOT_FINITE, k);
    if (run->state->following) keelsim_widen(run->state, row);
    run->counts[0]++;
    run->state->row++;
    return 1;
}

/* Events, controllers, events again, recording. */
static int keelsim_finish_instant(const keelsim_run *run) {
    keelsim_state *state = run->state;
    if (!keelsim_fire_events(run)) return 0;
    for (int event = 0; event < KEELSIM_EVENTS; event++)
        if (keelsim_event_trigger[event] == KEELSIM_SAMPLE && keelsim_due(run, event) &&
            !keelsim_apply(run, event))
            return 0;
    if (!keelsim_fire_events(run)) return 0;
    keelsim_call(run, keelsim_refresh, state->time, state->values,
                 state->values + KEELSIM_STATES + KEELSIM_HELD);
    state->pending = 0;
    state->restarted = 1;
    return keelsim_row_time(state) > state->time + keelsim_slack(state->time) ||
           keelsim_write_row(run, state->time, state->values);
}

static int keelsim_any_guard(const keelsim_run *run, double time) {
    double holding;
    keelsim_interpolate(run, time, run->work->between);
    keelsim_call(run, keelsim_crossing, time, run->work->between, &holding);
    return holding != 0;
}

/* If a guard turns true within the step, moves `reached` back to where it first does. */
static int keelsim_find_event(const keelsim_run *run, double *reached) {
    double early = run->state->time, middle = (early + *reached) / 2;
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
static void keelsim_columns_at(const keelsim_run *run, double from, double length, double share,
                               double *row) {
    keelsim_work *work = run->work;
    keelsim_interpolate(run, from + share * length, work->between);
    keelsim_call(run, keelsim_record, from + share * length, work->between, row);
    for (int k = 0; k < KEELSIM_RECORDED_TOTALS; k++) {
        const int total = keelsim_column_totals[k];
        const double early = work->observed[0][total], late = work->observed[1][total];
        const double rate = (early + late + (share - 1) * sqrt(3.0) * (late - early)) / 2;
        row[keelsim_total_columns[k]] = run->state->totals[total] + share * length * rate;
    }
    keelsim_widen(run->state, row);
}

/* Follows the columns over one of the equal `pieces` of a part of the step: their integrals by
 * Simpson's rule, and their extremes at its three points and where their parabola promises one. */
static void keelsim_follow_step(const keelsim_run *run, double from, double length,
                                double piece, double pieces) {
    keelsim_state *state = run->state;
    double(*rows)[KEELSIM_COLUMNS + 1] = run->work->followed;
    for (int point = 0; point < 3; point++)
        keelsim_columns_at(run, from, length, (piece + point / 2.0) / pieces, rows[point]);
    for (int k = 0; k < KEELSIM_COLUMNS; k++) {
        const double first = rows[0][k], middle = rows[1][k], last = rows[2][k];
        const double bend = first - 2 * middle + last, rise = (last - first) / 2;
        state->integrals[k] += length / pieces * (middle + bend / 6);
        if (!(fabs(rise) < fabs(bend))) continue;
        const double turn = middle - rise * rise / (2 * bend), slack = 1e-9 * fabs(turn);
        if (turn < state->least[k] - slack || turn > state->most[k] + slack)
            keelsim_columns_at(run, from, length, (piece + (1 - rise / bend) / 2) / pieces, rows[3]);
    }
}

/* Whether a peak's slope between the two points just observed could carry it to a new record. */
static int keelsim_near_a_peak(const keelsim_run *run) {
    const double *early = run->work->observed[0] + KEELSIM_TOTALS;
    const double *late = run->work->observed[1] + KEELSIM_TOTALS, *peaks = run->state->peaks;
    for (int k = 0; k < KEELSIM_PEAKS; k++) {
        const double most = early[k] > late[k] ? early[k] : late[k];
        if (most + fabs(late[k] - early[k]) > peaks[k] + 1e-6 * fabs(peaks[k])) return 1;
    }
    return 0;
}

/* Looks for peaks at the ends and the middle of a part of the step, and where the parabola through
 * those promises a new one. So they do not hang on where the rows fall. */
static void keelsim_seek_peaks(const keelsim_run *run, double from, double length) {
    keelsim_work *work = run->work;
    for (int point = 0; point < 3; point++) {
        keelsim_interpolate(run, from + point * length / 2, work->between);
        keelsim_observe_at(run, from + point * length / 2, work->between, work->observed[point]);
    }
    for (int k = 0; k < KEELSIM_PEAKS; k++) {
        const int at = KEELSIM_TOTALS + k;
        const double first = work->observed[0][at], middle = work->observed[1][at];
        const double last = work->observed[2][at], peak = run->state->peaks[k];
        const double bend = first - 2 * middle + last, rise = (last - first) / 2;
        if (!(fabs(rise) < -bend && middle - rise / bend * rise / 2 > peak + 1e-6 * fabs(peak)))
            continue;
        const double time = from + length * (1 - rise / bend) / 2;
        keelsim_interpolate(run, time, work->between);
        keelsim_observe_at(run, time, work->between, work->observed[3]);
    }
}

/* Adds a part of the step to the totals, by two-point Gauss quadrature. */
static int keelsim_integrate(const keelsim_run *run, double from, double to) {
    keelsim_state *state = run->state;
    keelsim_work *work = run->work;
    const double half = (to - from) / 2;
    for (int point = 0; point < 2; point++) {
        const double time = from + half * (1 + (point ? 1 : -1) / sqrt(3.0));
        keelsim_interpolate(run, time, work->between);
        keelsim_observe_at(run, time, work->between, work->observed[point]);
    }
    const double pieces = state->following ? ceil((to - from) / state->following) : 0;
    for (double piece = 0; piece < pieces; piece++)
        keelsim_follow_step(run, from, to - from, piece, pieces);
    for (int k = 0; k < KEELSIM_TOTALS; k++) {
        const double added = half * (work->observed[0][k] + work->observed[1][k]);
        if (!isfinite(added)) return keelsim_fail(state, KEELSIM_TOTAL_NOT_FINITE, k);
        if (state->first_times[k] < 0 && added != 0) state->first_times[k] = from;
        state->totals[k] += added;
    }
    if (keelsim_near_a_peak(run)) keelsim_seek_peaks(run, from, to - from);
    return 1;
}

/* Moves the state along the step to `reached`, and records the rows before it. */
static int keelsim_accept(const keelsim_run *run, double reached) {
    keelsim_state *state = run->state;
    double *between = run->work->between, from = state->time;
    for (double row; (row = keelsim_row_time(state)) < reached - keelsim_slack(reached); from = row) {
        if (!keelsim_integrate(run, from, row)) return 0;
        keelsim_interpolate(run, row, between);
        if (!keelsim_write_row(run, row, between)) return 0;
    }
    if (!keelsim_integrate(run, from, reached)) return 0;
    keelsim_interpolate(run, reached, between);
    memcpy(state->values, between, KEELSIM_STATES * sizeof(double));
    state->time = reached;
    state->restarted = 0;
    state->steps++;
    if (++state->stall_count < KEELSIM_STALL_STEPS) return 1;
    if (reached - state->stall_since < KEELSIM_STALL_TIME)
        return keelsim_fail(state, KEELSIM_STEP_TOO_SMALL, (int)state->culprit);
    state->stall_count = 0;
    state->stall_since = reached;
    return 1;
}

/* Returns 1 on reaching `until`, whose instant is left pending; 0 to be called again, or failed. */
int keelsim_advance(const keelsim_run *run, double until) {
    keelsim_state *state = run->state;
    keelsim_work *work = run->work;
    for (int steps = 0; steps < KEELSIM_STEPS_PER_CALL; steps++) {
        if (run->counts[0] > KEELSIM_ROW_CAPACITY / 4 || run->counts[1] > KEELSIM_LOG_CAPACITY / 2)
            return 0;
        if (state->pending && !keelsim_finish_instant(run)) return 0;
        if (state->time >= until || state->time >= state->end) return 1;
        if (run->counts[1]) return 0; /* so that the host sees the totals at each logged event */
        double instant = until, reached;
        keelsim_call(run, keelsim_deadlines, state->time, state->values, work->deadlines);
        for (int event = 0; event < KEELSIM_EVENTS; event++)
            if (work->deadlines[event] < instant) instant = work->deadlines[event];
        if (instant > until - keelsim_slack(until)) instant = until;
        const double longest = state->interval * (KEELSIM_ROW_CAPACITY / 4);
        const double stop = instant - state->time > 2 * longest ? state->time + longest : instant;
        if (!keelsim_step(run, stop, &reached)) return 0;
        const int crossed = keelsim_find_event(run, &reached);
        if (!keelsim_accept(run, reached)) return 0;
        state->pending = crossed || reached == instant;
        if (reached == until) return 1;
    }
    return 0;
}

void keelsim_read_probe(const keelsim_run *run, double *out) {
    keelsim_call(run, keelsim_probe, run->state->time, run->state->values, out);
}

int keelsim_work_bytes(void) { return sizeof(keelsim_work); }

int keelsim_derived_count(void) { return KEELSIM_DERIVED; }
