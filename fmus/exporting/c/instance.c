/* A unit's life: making, resetting, saving and freeing it, and its messages. */
#include "instance.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Events, whose status is OK, are logged only on request. A warning goes to the log alone, and
 * gives OK, as some hosts stop at any other status. */
int keelsim_say(keelsim_unit *unit, int status, const char *format, ...) {
    static const char *const categories[] = {"logEvents", "logStatusWarning", "logStatusDiscard",
                                             "logStatusError"};
    char text[KEELSIM_LONGEST_MESSAGE];
    const int result = status == KEELSIM_WARNING ? KEELSIM_OK : status;
    va_list arguments;
    if (!unit || !unit->host.callback || (status == KEELSIM_OK && !unit->host.logging))
        return result;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    unit->host.log(&unit->host, status, categories[status], text);
    return result;
}

int keelsim_unsupported(keelsim_unit *unit, const char *function) {
    return keelsim_say(unit, KEELSIM_ERROR, "this FMU does not offer %s", function);
}

int keelsim_may(keelsim_unit *unit, int phases, const char *what) {
    if (!unit) return 0;
    const int64_t phase = unit->now.phase;
    if (phase & phases) return 1;
    keelsim_say(unit, KEELSIM_ERROR, "cannot %s %s", what,
                phase == KEELSIM_INSTANTIATED   ? "before initialisation"
                : phase == KEELSIM_INITIALISING ? "during initialisation"
                : phase == KEELSIM_STEPPING     ? "once Co-Simulation has begun"
                : phase == KEELSIM_IN_EVENT     ? "in event mode"
                : phase == KEELSIM_CONTINUOUS   ? "in continuous-time mode"
                                                : "after the run has ended; reset the FMU");
    return 0;
}

static int keelsim_load(keelsim_unit *unit, const char *token, const char *folder) {
    size_t size = 0;
    const keelsim_resource *resource = unit->resource = keelsim_read_resource(folder, &size);
    if (!resource)
        return keelsim_say(unit, KEELSIM_ERROR,
                           "cannot read model.bin in '%s'; pass the FMU's resources folder",
                           folder ? folder : "");
    if (size < sizeof *resource || !keelsim_intact(resource, size) ||
        resource->structure != KEELSIM_STRUCTURE)
        return keelsim_say(unit, KEELSIM_ERROR,
                           "model.bin in '%s' is damaged, or is another FMU's; unpack it again",
                           folder);
    unit->variables = (const keelsim_variable *)(resource + 1);
    unit->variable_count = (size_t)resource->variable_count;
    const double *data = (const double *)(unit->variables + unit->variable_count);
    const char *text = (const char *)(data + (size_t)resource->data_length);
    const size_t text_count = KEELSIM_VARIABLE_TEXTS + unit->variable_count;
    unit->texts = calloc(text_count, sizeof *unit->texts);
    unit->range_warned = calloc(unit->variable_count, 1);
    unit->run = calloc(1, keelsim_run_bytes(&keelsim_generated));
    if (!unit->run || !unit->texts || !unit->range_warned)
        return keelsim_say(unit, KEELSIM_ERROR, "out of memory");
    for (size_t k = 0; k < text_count; k++, text += strlen(text) + 1) unit->texts[k] = text;
    if (!token || strcmp(token, unit->texts[0]) != 0)
        return keelsim_say(unit, KEELSIM_ERROR, "the model description is another FMU's");
    const keelsim_data table_data = {data, resource->data_length};
    keelsim_attach(unit->run, &keelsim_generated, &unit->now.state, &table_data, unit->row,
                   unit->log, unit->counts);
    return keelsim_reset(unit);
}

keelsim_unit *keelsim_create(const keelsim_host *host, const char *token, const char *folder) {
    const char *name = host->name ? host->name : "";
    keelsim_unit *unit = calloc(1, sizeof *unit + strlen(name) + 1);
    if (!unit) return NULL;
    unit->host = *host;
    unit->host.name = strcpy((char *)(unit + 1), name);
    if (keelsim_load(unit, token, folder) == KEELSIM_OK) return unit;
    keelsim_destroy(unit);
    return NULL;
}

void keelsim_destroy(keelsim_unit *unit) {
    if (!unit) return;
    free(unit->resource);
    free((void *)unit->texts);
    free(unit->range_warned);
    free(unit->run);
    free(unit);
}

keelsim_host *keelsim_host_of(keelsim_unit *unit) { return &unit->host; }

/* As Plant.begin, but with no end, and with the first row to record out of reach. */
int keelsim_reset(keelsim_unit *unit) {
    if (!unit) return KEELSIM_ERROR;
    keelsim_saved *now = memset(&unit->now, 0, sizeof unit->now);
    keelsim_state *state = &now->state;
    now->owner = unit->resource->checksum + (unit->host.co_simulation != 0);
    now->phase = KEELSIM_INSTANTIATED;
    for (int k = 0; k < KEELSIM_EVENTS; k++) now->logged_at[k] = -1;
    for (int k = 0; k < KEELSIM_TOTALS; k++) state->first_times[k] = -1;
    memcpy(state->values, unit->resource->start, KEELSIM_VALUES * sizeof(double));
    memcpy(state->scales, unit->resource->scales, KEELSIM_STATES * sizeof(double));
    state->head.end = state->head.interval = KEELSIM_NEVER;
    state->head.row = state->head.pending = 1;
    state->head.tolerance = unit->resource->tolerance;
    state->head.step = state->head.restart_step = KEELSIM_FIRST_STEP;
    memset(unit->range_warned, 0, unit->variable_count);
    unit->known = 0;
    return KEELSIM_OK;
}

/* Fills `*saved`, which is made if it is null. */
static int keelsim_store(keelsim_unit *unit, const void *source, void **saved) {
    if (!*saved && !(*saved = malloc(sizeof(keelsim_saved))))
        return keelsim_say(unit, KEELSIM_ERROR, "out of memory");
    memcpy(*saved, source, sizeof(keelsim_saved));
    return KEELSIM_OK;
}

int keelsim_save(keelsim_unit *unit, void **saved) {
    if (!unit || !saved) return KEELSIM_ERROR;
    return keelsim_store(unit, &unit->now, saved);
}

int keelsim_restore(keelsim_unit *unit, const keelsim_saved *saved) {
    if (!unit || !saved || saved->owner != unit->now.owner)
        return keelsim_say(unit, KEELSIM_ERROR, "the state is of another FMU, or of its other kind");
    unit->now = *saved;
    unit->known = 0;
    return KEELSIM_OK;
}

int keelsim_discard_saved(void **saved) {
    if (saved) free(*saved), *saved = NULL;
    return KEELSIM_OK;
}

size_t keelsim_saved_size(void) { return sizeof(keelsim_saved); }

int keelsim_serialise(keelsim_unit *unit, const keelsim_saved *saved, void *bytes, size_t size) {
    if (!saved || size < sizeof *saved)
        return keelsim_say(unit, KEELSIM_ERROR, "there is no state, or too little room for it");
    keelsim_seal(memcpy(bytes, saved, sizeof *saved), sizeof *saved);
    return KEELSIM_OK;
}

int keelsim_deserialise(keelsim_unit *unit, const void *bytes, size_t size, void **saved) {
    if (!saved || size < sizeof(keelsim_saved) || !keelsim_intact(bytes, sizeof(keelsim_saved)))
        return keelsim_say(unit, KEELSIM_ERROR, "the state is damaged, or is another FMU's");
    *saved = NULL; /* Hosts may pass it unset. */
    return keelsim_store(unit, bytes, saved);
}
