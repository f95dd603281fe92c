/* Reading, setting and differentiating variables by their value references. */
#include "instance.h"

#include <math.h>
#include <string.h>

double *keelsim_slot(keelsim_state *state, int slot) {
    return slot < KEELSIM_VALUES ? state->values + slot : state->totals + (slot - KEELSIM_VALUES);
}

void keelsim_work_out(keelsim_unit *unit, int wanted) {
    keelsim_run *run = unit->run;
    const double time = run->head->time, *values = run->values;
    const int missing = (wanted | KEELSIM_HAS_HELD) & ~unit->known;
    if (missing & KEELSIM_HAS_HELD) keelsim_notice_changes(run);
    if (missing & KEELSIM_HAS_ROW) keelsim_call(run, KEELSIM_RECORD, time, values, unit->row);
    if (missing & KEELSIM_HAS_RATES) {
        keelsim_call(run, KEELSIM_RATES, time, values, unit->rates);
        keelsim_call(run, KEELSIM_OBSERVE, time, values, unit->rates + KEELSIM_STATES);
    }
    unit->known |= missing;
}

const double *keelsim_present_guards(keelsim_unit *unit) {
    const keelsim_state *state = &unit->now.state;
    keelsim_work_out(unit, KEELSIM_HAS_HELD);
    keelsim_call(unit->run, KEELSIM_GUARDS, state->head.time, state->values, unit->run->guards);
    return unit->run->guards;
}

static const keelsim_variable *keelsim_find(keelsim_unit *unit, int type, unsigned reference) {
    if (unit && reference < unit->variable_count && unit->variables[reference].type == type)
        return unit->variables + reference;
    keelsim_say(unit, KEELSIM_ERROR, "no variable of this type has the reference %u", reference);
    return NULL;
}

static const char *keelsim_name(const keelsim_unit *unit, unsigned reference) {
    return unit->texts[KEELSIM_VARIABLE_TEXTS + reference];
}

int keelsim_get(keelsim_unit *unit, int type, unsigned reference, double *value) {
    const keelsim_variable *variable = keelsim_find(unit, type, reference);
    if (!variable) return KEELSIM_ERROR;
    switch ((int)variable->source) {
    case KEELSIM_FROM_SLOT:
        *value = *keelsim_slot(&unit->now.state, (int)variable->index);
        break;
    case KEELSIM_FROM_ROW:
        keelsim_work_out(unit, KEELSIM_HAS_ROW);
        *value = unit->row[(int)variable->index];
        break;
    case KEELSIM_FROM_RATES:
        keelsim_work_out(unit, KEELSIM_HAS_RATES);
        *value = unit->rates[(int)variable->index];
        break;
    case KEELSIM_FROM_GUARDS:
        *value = keelsim_present_guards(unit)[(int)variable->index] != 0 ? -1 : 1;
        break;
    case KEELSIM_FROM_TIME:
        *value = keelsim_host_time(unit);
        break;
    default:
        *value = variable->index;
    }
    if (isfinite(*value)) return KEELSIM_OK;
    /* While a host still passes initial values round, the inputs may not yet make sense. */
    return keelsim_say(unit, unit->now.phase & KEELSIM_STARTING ? KEELSIM_WARNING : KEELSIM_ERROR,
                       "at %g s, %s is not a finite number", keelsim_host_time(unit),
                       keelsim_name(unit, reference));
}

/* A bad parameter is refused. An input may come from a solver's trial, so it only warns, once. */
static int keelsim_check(keelsim_unit *unit, unsigned reference, double value) {
    const keelsim_variable *variable = unit->variables + reference;
    const char *name = keelsim_name(unit, reference);
    const int is_input = variable->access == KEELSIM_SET_ALWAYS, low = value < variable->lowest;
    if (!isfinite(value))
        return keelsim_say(unit, KEELSIM_ERROR, "%s was given %g; give a finite number", name, value);
    if ((!low && value <= variable->highest) || (is_input && unit->range_warned[reference]))
        return KEELSIM_OK;
    unit->range_warned[reference] = 1;
    const double limit = low ? variable->lowest : variable->highest;
    return keelsim_say(unit, is_input ? KEELSIM_WARNING : KEELSIM_ERROR,
                       "%s was given %g, which is too %s: its limit is %g", name, value,
                       low ? "low" : "high", fabs(limit) < 1e-300 ? 0 : limit);
}

/* Returns whether the value is new. */
static int keelsim_write(keelsim_unit *unit, int slot, double value) {
    keelsim_saved *now = &unit->now;
    if (*keelsim_slot(&now->state, slot) == value) return 0;
    *keelsim_slot(&now->state, slot) = *keelsim_slot(&now->before, slot) = value;
    now->redo = 1;
    unit->known = 0;
    return 1;
}

static void keelsim_let_follow(keelsim_unit *unit) {
    double *values = unit->now.state.values;
    keelsim_follow(0, values, values + KEELSIM_STATES, &unit->run->data, unit->run->scratch,
                   unit->seeded);
    memcpy(values + KEELSIM_STATES, unit->seeded, KEELSIM_HELD * sizeof(double));
}

int keelsim_set(keelsim_unit *unit, int type, unsigned reference, double value) {
    const keelsim_variable *variable = keelsim_find(unit, type, reference);
    if (!variable) return KEELSIM_ERROR;
    const int access = (int)variable->access;
    const int phases = access == KEELSIM_SET_ALWAYS     ? KEELSIM_ANY_PHASE
                       : access == KEELSIM_SET_AS_STATE ? KEELSIM_STARTING | KEELSIM_EXCHANGING
                       : access == KEELSIM_SET_AT_START ? KEELSIM_STARTING
                                                        : 0;
    if (!(unit->now.phase & phases))
        return keelsim_say(unit, KEELSIM_ERROR, "%s cannot be set%s", keelsim_name(unit, reference),
                           phases ? " after initialisation" : "");
    if (keelsim_check(unit, reference, value) != KEELSIM_OK) return KEELSIM_ERROR;
    if (keelsim_write(unit, (int)variable->slot, value) && access == KEELSIM_SET_AT_START)
        keelsim_let_follow(unit);
    if (variable->taken >= 0) keelsim_write(unit, (int)variable->taken, 1);
    return KEELSIM_OK;
}

int keelsim_get_reals(keelsim_unit *unit, const unsigned *references, size_t count, double *values) {
    int status = KEELSIM_OK;
    for (size_t k = 0; k < count && status == KEELSIM_OK; k++)
        status = keelsim_get(unit, KEELSIM_REAL, references[k], values + k);
    return status;
}

int keelsim_set_reals(keelsim_unit *unit, const unsigned *references, size_t count,
                      const double *values) {
    int status = KEELSIM_OK;
    for (size_t k = 0; k < count && status == KEELSIM_OK; k++)
        status = keelsim_set(unit, KEELSIM_REAL, references[k], values[k]);
    return status;
}

int keelsim_differentiate(keelsim_unit *unit, const unsigned *unknowns, size_t unknown_count,
                          const unsigned *knowns, size_t known_count, const double *seeds,
                          double *slopes) {
    if (!unit) return KEELSIM_ERROR;
    const keelsim_state *state = &unit->now.state;
    double *by_slot = unit->seeded + KEELSIM_HELD;
    memcpy(unit->seeded, state->values + KEELSIM_STATES, KEELSIM_HELD * sizeof(double));
    memset(by_slot, 0, KEELSIM_SLOTS * sizeof(double));
    for (size_t k = 0; k < known_count; k++) {
        const keelsim_variable *known = keelsim_find(unit, KEELSIM_REAL, knowns[k]);
        if (!known) return KEELSIM_ERROR;
        if (known->access != KEELSIM_SET_ALWAYS && known->access != KEELSIM_SET_AS_STATE)
            return keelsim_say(unit, KEELSIM_ERROR, "slopes are by states and inputs, not by %s",
                               keelsim_name(unit, knowns[k]));
        by_slot[(int)known->slot] += seeds[k];
    }
    keelsim_slopes(state->head.time, state->values, unit->seeded, &unit->run->data,
                   unit->run->scratch, unit->slopes);
    for (size_t k = 0; k < unknown_count; k++) {
        const keelsim_variable *unknown = keelsim_find(unit, KEELSIM_REAL, unknowns[k]);
        if (!unknown) return KEELSIM_ERROR;
        const double *from = unknown->source == KEELSIM_FROM_SLOT    ? by_slot
                             : unknown->source == KEELSIM_FROM_RATES ? unit->slopes
                             : unknown->source == KEELSIM_FROM_ROW ? unit->slopes + KEELSIM_INTEGRATED
                                                                   : NULL;
        slopes[k] = from ? from[(int)unknown->index] : 0;
        if (!isfinite(slopes[k]))
            return keelsim_say(unit, KEELSIM_ERROR, "the slope of %s is not a finite number",
                               keelsim_name(unit, unknowns[k]));
    }
    return KEELSIM_OK;
}
