/* Model Exchange: the host integrates the states and the sums, and the kernel does the instants.
 *
 * A guard is true or false, so its indicator is -1 or 1, and a root finder bisects as the kernel
 * does. Timers and samples are time events.
 */
#include "instance.h"

#include <math.h>
#include <string.h>

#define KEELSIM_STATE_BYTES (KEELSIM_STATES * sizeof(double))

size_t keelsim_state_count(void) { return KEELSIM_INTEGRATED; }

size_t keelsim_indicator_count(void) { return KEELSIM_INDICATORS; }

static int keelsim_fits(keelsim_unit *unit, size_t count, size_t wanted) {
    if (unit && count != wanted)
        keelsim_say(unit, KEELSIM_ERROR, "the array holds %d numbers, not %d", (int)count, (int)wanted);
    return unit && count == wanted;
}

static double keelsim_next_event(keelsim_unit *unit) {
    keelsim_work_out(unit, KEELSIM_HAS_HELD);
    return keelsim_next_deadline(unit->run, KEELSIM_NEVER);
}

int keelsim_enter_events(keelsim_unit *unit) {
    if (!keelsim_may(unit, KEELSIM_EXCHANGING, "enter event mode")) return KEELSIM_ERROR;
    unit->now.phase = KEELSIM_IN_EVENT;
    return KEELSIM_OK;
}

int keelsim_enter_continuous(keelsim_unit *unit) {
    if (!keelsim_may(unit, KEELSIM_EXCHANGING, "enter continuous-time mode")) return KEELSIM_ERROR;
    unit->now.phase = KEELSIM_CONTINUOUS;
    return KEELSIM_OK;
}

/* A host with a fixed step may come late, and then every sample that it passed is taken. */
int keelsim_update(keelsim_unit *unit, keelsim_outcome *outcome) {
    memset(outcome, 0, sizeof *outcome);
    if (!keelsim_may(unit, KEELSIM_IN_EVENT, "update the discrete states")) return KEELSIM_ERROR;
    keelsim_saved *now = &unit->now;
    keelsim_state *state = &now->state;
    int passes = 0;
    memcpy(now->before.values, state->values, KEELSIM_STATE_BYTES);
    do {
        if (++passes > KEELSIM_RESET_REPEATS)
            return keelsim_say(unit, KEELSIM_ERROR, "at %g s, too many samples are overdue",
                               keelsim_host_time(unit));
        state->head.pending = 1;
        if (keelsim_run_to(unit, state->head.time) != KEELSIM_OK) return KEELSIM_ERROR;
        now->next_event = keelsim_next_event(unit);
    } while (now->next_event <= state->head.time + keelsim_slack(state->head.time));
    outcome->finished = keelsim_finished(unit);
    outcome->states_changed = memcmp(now->before.values, state->values, KEELSIM_STATE_BYTES) != 0;
    outcome->has_next_time = now->next_event < KEELSIM_NEVER / 2;
    outcome->next_time = outcome->has_next_time ? now->origin + now->next_event : 0;
    return KEELSIM_OK;
}

/* An input can make a guard true, or move a timer, where the host's root finder does not see it. */
int keelsim_complete_step(keelsim_unit *unit, int *event_due) {
    *event_due = 0;
    if (!keelsim_may(unit, KEELSIM_EXCHANGING, "complete an integrator step")) return KEELSIM_ERROR;
    keelsim_state *state = &unit->now.state;
    const double *guards = keelsim_present_guards(unit), next = keelsim_next_event(unit);
    *event_due = next != unit->now.next_event ||
                 next <= state->head.time + keelsim_slack(state->head.time);
    for (int event = 0; event < KEELSIM_EVENTS; event++) *event_due |= guards[event] != 0;
    keelsim_work_out(unit, KEELSIM_HAS_RATES);
    for (int k = KEELSIM_SUMS; k < KEELSIM_TOTALS; k++)
        if (unit->rates[KEELSIM_STATES + k] != 0 && state->first_times[k] < 0)
            state->first_times[k] = state->head.time;
    keelsim_warn_of_ranges(unit);
    return KEELSIM_OK;
}

int keelsim_set_time(keelsim_unit *unit, double time) {
    if (!unit || unit->host.co_simulation || !isfinite(time))
        return keelsim_say(unit, KEELSIM_ERROR, "cannot set the time to %g s", time);
    keelsim_saved *now = &unit->now;
    /* Taking away a large origin must not round an event's time to just before it. */
    now->state.head.time =
        time == now->origin + now->next_event ? now->next_event : time - now->origin;
    unit->known &= KEELSIM_HAS_HELD;
    return KEELSIM_OK;
}

int keelsim_set_states(keelsim_unit *unit, const double *states, size_t count) {
    if (!keelsim_may(unit, KEELSIM_STARTING | KEELSIM_EXCHANGING, "set the states") ||
        !keelsim_fits(unit, count, KEELSIM_INTEGRATED))
        return KEELSIM_ERROR;
    for (int k = 0; k < KEELSIM_INTEGRATED; k++)
        *keelsim_slot(&unit->now.state, k < KEELSIM_STATES ? k : k + KEELSIM_HELD) = states[k];
    unit->known &= KEELSIM_HAS_HELD;
    return KEELSIM_OK;
}

int keelsim_get_states(keelsim_unit *unit, double *states, size_t count) {
    if (!keelsim_fits(unit, count, KEELSIM_INTEGRATED)) return KEELSIM_ERROR;
    for (int k = 0; k < KEELSIM_INTEGRATED; k++)
        states[k] = *keelsim_slot(&unit->now.state, k < KEELSIM_STATES ? k : k + KEELSIM_HELD);
    return KEELSIM_OK;
}

int keelsim_get_rates(keelsim_unit *unit, double *rates, size_t count) {
    if (!keelsim_fits(unit, count, KEELSIM_INTEGRATED)) return KEELSIM_ERROR;
    keelsim_work_out(unit, KEELSIM_HAS_RATES);
    for (int k = 0; k < KEELSIM_INTEGRATED; k++)
        if (!isfinite(rates[k] = unit->rates[k]))
            return keelsim_say(unit, KEELSIM_DISCARD, "at %g s, the rate of %s is not a finite number",
                               keelsim_host_time(unit), unit->texts[KEELSIM_STATE_TEXTS + k]);
    return KEELSIM_OK;
}

int keelsim_get_nominals(keelsim_unit *unit, double *nominals, size_t count) {
    if (!keelsim_fits(unit, count, KEELSIM_INTEGRATED)) return KEELSIM_ERROR;
    for (int k = 0; k < KEELSIM_INTEGRATED; k++) nominals[k] = unit->resource->scales[k];
    return KEELSIM_OK;
}

int keelsim_get_indicators(keelsim_unit *unit, double *indicators, size_t count) {
    if (!keelsim_fits(unit, count, KEELSIM_INDICATORS)) return KEELSIM_ERROR;
    const double *guards = keelsim_present_guards(unit);
    for (int event = 0; event < KEELSIM_EVENTS; event++) {
        const long long trigger = keelsim_generated.event_trigger[event];
        if (trigger != KEELSIM_TIMER && trigger != KEELSIM_SAMPLE)
            *indicators++ = guards[event] != 0 ? -1 : 1;
    }
    return KEELSIM_OK;
}
