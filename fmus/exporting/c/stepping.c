/* Starting and ending a run, and Co-Simulation, on keelsim's own kernel.
 *
 * A host reads the outputs at the end of a step, and only then sets the inputs for that instant.
 * The outputs should show the instant's events and samples, yet these should see the new inputs.
 * So a step finishes its last instant, and the next step does it again if an input has changed.
 */
#include "instance.h"

#include <math.h>

double keelsim_host_time(const keelsim_unit *unit) {
    return unit->now.origin + unit->now.state.head.time;
}

int keelsim_finished(const keelsim_unit *unit) { return unit->now.state.head.end < KEELSIM_NEVER; }

static void keelsim_log_events(keelsim_unit *unit) {
    for (int k = 0; k < unit->counts[1]; k++) {
        const double time = unit->log[2 * k];
        const int event = (int)unit->log[2 * k + 1];
        if (unit->now.logged_at[event] == time) continue;
        unit->now.logged_at[event] = time;
        keelsim_say(unit, KEELSIM_OK, "at %g s, %s", unit->now.origin + time,
                    unit->texts[KEELSIM_EVENT_TEXTS + event]);
    }
    unit->counts[0] = unit->counts[1] = 0;
}

void keelsim_warn_of_ranges(keelsim_unit *unit) {
    keelsim_saved *now = &unit->now;
    for (int k = KEELSIM_SUMS; k < KEELSIM_TOTALS; k++) {
        if (now->state.first_times[k] < 0 || now->warned[k]) continue;
        now->warned[k] = 1;
        keelsim_say(unit, KEELSIM_WARNING, "from %g s, %s", now->origin + now->state.first_times[k],
                    unit->texts[KEELSIM_TOTAL_TEXTS + k]);
    }
}

static int keelsim_explain_fault(keelsim_unit *unit) {
    const keelsim_state *state = &unit->now.state;
    const char *format = "at %g s, %s is not a finite number";
    int first = KEELSIM_STATE_TEXTS;
    switch ((int)state->head.fault) {
    case KEELSIM_STATE_NOT_FINITE:
        format = "at %g s, the rate of %s is not a finite number";
        break;
    case KEELSIM_STEP_TOO_SMALL:
        format = KEELSIM_STATES ? "at %g s, %s changes too fast to follow; it is probably unstable"
                                : "at %g s, the events follow each other too fast";
        break;
    case KEELSIM_EVENT_FAILED:
        format = "at %g s, %s", first = KEELSIM_EVENT_TEXTS;
        break;
    case KEELSIM_EVENT_REPEATS:
        format = "at %g s, an event fires without end (%s)", first = KEELSIM_EVENT_TEXTS;
        break;
    default:
        first = state->head.fault == KEELSIM_TOTAL_NOT_FINITE ? KEELSIM_TOTAL_TEXTS
                                                              : KEELSIM_COLUMN_TEXTS;
    }
    unit->now.phase = KEELSIM_ENDED;
    return keelsim_say(unit, KEELSIM_ERROR, format, keelsim_host_time(unit),
                       unit->texts[first + (int)state->head.culprit]);
}

/* Finishes the present instant, if it is pending, and goes on to `until`. */
int keelsim_run_to(keelsim_unit *unit, double until) {
    unit->known = 0;
    for (int reached = 0; !reached;) {
        reached = keelsim_advance(unit->run, until);
        keelsim_log_events(unit);
        if (unit->now.state.head.fault) return keelsim_explain_fault(unit);
    }
    unit->known = KEELSIM_HAS_HELD;
    return KEELSIM_OK;
}

static int keelsim_show_instant(keelsim_unit *unit) {
    unit->now.before = unit->now.state;
    unit->now.before.head.pending = 1;
    unit->now.redo = 0;
    return keelsim_run_to(unit, unit->now.state.head.time);
}

/* A tolerance of zero keeps the scenario's. */
int keelsim_set_up(keelsim_unit *unit, double start_time, double tolerance) {
    if (!keelsim_may(unit, KEELSIM_STARTING, "set up the experiment")) return KEELSIM_ERROR;
    if (!isfinite(start_time) || !(tolerance >= 0 && tolerance < 1))
        return keelsim_say(unit, KEELSIM_ERROR, "give a finite start, and a tolerance below 1");
    unit->now.origin = start_time;
    if (tolerance > 0) unit->now.state.head.tolerance = tolerance;
    return KEELSIM_OK;
}

int keelsim_enter_initialisation(keelsim_unit *unit) {
    if (!keelsim_may(unit, KEELSIM_INSTANTIATED, "begin initialisation")) return KEELSIM_ERROR;
    unit->now.phase = KEELSIM_INITIALISING;
    return KEELSIM_OK;
}

int keelsim_exit_initialisation(keelsim_unit *unit) {
    if (!keelsim_may(unit, KEELSIM_INITIALISING, "end initialisation")) return KEELSIM_ERROR;
    unit->now.phase = unit->host.co_simulation ? KEELSIM_STEPPING : KEELSIM_IN_EVENT;
    return unit->host.co_simulation ? keelsim_show_instant(unit) : KEELSIM_OK;
}

int keelsim_terminate(keelsim_unit *unit) {
    if (!unit) return KEELSIM_ERROR;
    unit->now.phase = KEELSIM_ENDED;
    return KEELSIM_OK;
}

/* If an event ends the run, the step stops there, and `keelsim_finished` says so. */
int keelsim_do_step(keelsim_unit *unit, double from, double length) {
    if (!keelsim_may(unit, KEELSIM_STEPPING, "take a step")) return KEELSIM_ERROR;
    keelsim_saved *now = &unit->now;
    if (keelsim_finished(unit)) return KEELSIM_OK;
    const double present = keelsim_host_time(unit), until = from + length - now->origin;
    if (!(length >= 0 && isfinite(length) &&
          fabs(from - present) <= 1e-6 * (1 + now->state.head.time)))
        return keelsim_say(unit, KEELSIM_ERROR,
                           "cannot step by %g s from %.12g s: the FMU is at %.12g s", length, from,
                           present);
    if (now->redo) now->state = now->before;
    const int moves = until > now->state.head.time + keelsim_slack(until);
    if ((moves && keelsim_run_to(unit, until) != KEELSIM_OK) ||
        ((moves || now->redo) && keelsim_show_instant(unit) != KEELSIM_OK))
        return KEELSIM_ERROR;
    keelsim_warn_of_ranges(unit);
    return KEELSIM_OK;
}
