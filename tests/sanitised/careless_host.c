/* A host that calls an FMU in FMI 2 and 3, and in both kinds: rightly, and then in any order with
 * any values. It is linked with the FMU's sources. Each array is exactly as long as it says.
 * Arguments: the token, the resources, and folders of damaged ones. */
#include "fmi2Functions.h"
#include "fmi3Functions.h"
#include "instance.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ANY(...) ((const double[]){__VA_ARGS__})[rand() % (sizeof (double[]){__VA_ARGS__} / 8)]
#define EITHER(second, third) (old ? (int)(second) : (int)(third))
#define BOTH(name, ...) EITHER(fmi2##name(__VA_ARGS__), fmi3##name(__VA_ARGS__))

enum { LIVES = 60, CALLS = 150 };
enum { INITIALISE, BEGIN, STEP, UPDATE, INTEGRATE, KINDS_OF_CALL = 30 };

static int old, stepping, statuses[6], moved;
static double now;
static void *saved;
static size_t variables, logged;

static void log2_(void *e, fmi2String name, fmi2Status s, fmi2String kind, fmi2String text, ...) {
    logged += strlen(name) + strlen(kind) + strlen(text);
}

static void log3_(void *e, fmi3Status s, fmi3String kind, fmi3String text) {
    logged += strlen(kind) + strlen(text);
}

static void *instantiate(const char *token, const char *folder) {
    const fmi2CallbackFunctions callbacks = {.logger = log2_};
    char *uri = folder ? strcat(strcpy(malloc(strlen(folder) + 8), "file://"), folder) : NULL;
    void *c = old ? fmi2Instantiate("a", stepping, token, uri, &callbacks, 0, 1)
              : stepping
                  ? fmi3InstantiateCoSimulation("a", token, folder, 0, 1, 0, 1, NULL, 0, 0, log3_, 0)
                  : fmi3InstantiateModelExchange("a", token, folder, 0, 1, NULL, log3_);
    free(uri);
    return c;
}

/* Serialises the saved state, perhaps cuts or damages it, and reads it back. */
static int copy_state(void *c) {
    size_t size;
    void *copy = NULL;
    EITHER(fmi2SerializedFMUstateSize(c, saved, &size), fmi3SerializedFMUStateSize(c, saved, &size));
    size = (size_t)ANY(size, size, size, size - 1, 7, 0);
    void *bytes = calloc(size, 1);
    int status = EITHER(fmi2SerializeFMUstate(c, saved, bytes, size),
                        fmi3SerializeFMUState(c, saved, bytes, size));
    const int damaged = size && rand() % 3 == 0, whole = status == 0 && !damaged;
    if (damaged) ((char *)bytes)[rand() % size] ^= 1;
    status = EITHER(fmi2DeSerializeFMUstate(c, bytes, size, &copy),
                    fmi3DeserializeFMUState(c, bytes, size, &copy));
    assert((status == 0) == whole);
    if (whole) status = EITHER(fmi2SetFMUstate(c, copy), fmi3SetFMUState(c, copy));
    EITHER(fmi2FreeFMUstate(c, &copy), fmi3FreeFMUState(c, &copy));
    free(bytes);
    return status;
}

static int call(void *c, int which, int careless) {
    const size_t n = which < 20 ? (size_t)ANY(1, 1, 1, 0, 3)
                                : (size_t)ANY(KEELSIM_INTEGRATED, KEELSIM_INTEGRATED,
                                              KEELSIM_INDICATORS, 0, KEELSIM_INTEGRATED + 1);
    unsigned *names = malloc(n * sizeof *names), *others = malloc(n * sizeof *others);
    double *x = malloc(n * sizeof *x), *y = malloc(n * sizeof *y), time;
    int *integers = calloc(n, sizeof *integers), flag, status;
    bool *bools = calloc(n, sizeof *bools), b;
    const double length = careless ? ANY(0.1, 0.1, 0.3, 0, 1e-12, -1, NAN, INFINITY) : 0.1;
    const double start = careless ? ANY(0, 0, -5, 1e9, NAN) : 0, tolerance = ANY(1e-3, 0, 2, NAN);
    fmi2EventInfo info;
    for (size_t k = 0; k < n; k++) {
        names[k] = rand() % 8 ? rand() % variables : (unsigned)ANY(variables, 4294967295.0);
        others[k] = rand() % (variables + 1);
        x[k] = ANY(0, 0.5, 1, 2, -1, 300, 1e300, -1e300, NAN, INFINITY);
        bools[k] = integers[k] = rand() % 4 == 0;
    }
    switch (which) {
    case INITIALISE:
        status = EITHER(fmi2SetupExperiment(c, careless, tolerance, start, 0, 0)
                            ? fmi2Error : fmi2EnterInitializationMode(c),
                        fmi3EnterInitializationMode(c, careless, tolerance, start, 0, 0));
        break;
    case BEGIN: status = BOTH(ExitInitializationMode, c); break;
    case STEP:
        time = careless && rand() % 8 == 0 ? start : now;
        status = EITHER(fmi2DoStep(c, time, length, 0),
                        fmi3DoStep(c, time, length, 0, &b, &b, &b, &time));
        moved += status == 0;
        break;
    case UPDATE:
        BOTH(EnterEventMode, c);
        status = EITHER(fmi2NewDiscreteStates(c, &info),
                        fmi3UpdateDiscreteStates(c, &b, &b, &b, &b, &b, &time));
        break;
    case INTEGRATE:
        BOTH(EnterContinuousTimeMode, c);
        BOTH(SetTime, c, now + length);
        status = EITHER(fmi2CompletedIntegratorStep(c, 0, &flag, &flag),
                        fmi3CompletedIntegratorStep(c, 0, &b, &b));
        moved += status == 0;
        break;
    case 5: status = rand() % 4 ? BOTH(EnterEventMode, c) : BOTH(Terminate, c); break;
    case 6: status = rand() % 2 ? BOTH(SetTime, c, now + length) : BOTH(Reset, c); break;
    case 7: status = EITHER(fmi2GetReal(c, names, n, x), fmi3GetFloat64(c, names, n, x, n)); break;
    case 8:
    case 9: status = EITHER(fmi2SetReal(c, names, n, x), fmi3SetFloat64(c, names, n, x, n)); break;
    case 10:
        status = EITHER(fmi2GetBoolean(c, names, n, integers), fmi3GetBoolean(c, names, n, bools, n));
        break;
    case 11:
        status = EITHER(fmi2SetBoolean(c, names, n, integers), fmi3SetBoolean(c, names, n, bools, n));
        break;
    case 12:
        status = EITHER(fmi2GetInteger(c, names, n, integers), fmi3GetInt32(c, names, n, integers, n));
        break;
    case 13:
        status = EITHER(fmi2GetDirectionalDerivative(c, names, n, others, n, x, y),
                        fmi3GetDirectionalDerivative(c, names, n, others, n, x, n, y, n));
        break;
    case 14: status = EITHER(fmi2GetFMUstate(c, &saved), fmi3GetFMUState(c, &saved)); break;
    case 15: status = EITHER(fmi2SetFMUstate(c, saved), fmi3SetFMUState(c, saved)); break;
    case 16: status = copy_state(c); break;
    case 17: status = EITHER(fmi2CancelStep(c), fmi3GetFloat64(c, names, n, x, n + 1)); break;
    case 18: status = BOTH(SetDebugLogging, c, rand() % 2, 0, NULL); break;
    case 19:
        status = EITHER(fmi2GetRealStatus(c, rand() % 4, &time), fmi3EnterStepMode(c));
        break;
    case 20: status = BOTH(SetContinuousStates, c, x, n); break;
    case 21: status = BOTH(GetContinuousStates, c, x, n); break;
    case 22: status = BOTH(GetEventIndicators, c, x, n); break;
    case 23: status = BOTH(GetNominalsOfContinuousStates, c, x, n); break;
    case 24:
        status = EITHER(fmi2GetDerivatives(c, x, n), fmi3GetContinuousStateDerivatives(c, x, n));
        break;
    default: status = call(c, rand() % (INTEGRATE + 1), 0);
    }
    if (c) now = keelsim_host_time(c);
    free(names), free(others), free(x), free(y), free(integers), free(bools);
    statuses[status]++;
    return status;
}

/* The kernel's arrays share one block, in which the sanitiser sees no bounds. Here each is alone. */
static void call_routines(keelsim_unit *unit) {
    const struct { int routine; size_t inputs, outputs; } routines[] = {
        {KEELSIM_RATES, KEELSIM_STATES, KEELSIM_STATES},
        {KEELSIM_JACOBIAN, KEELSIM_STATES, KEELSIM_ENTRIES + KEELSIM_UNKNOWNS + KEELSIM_STATES},
        {KEELSIM_FACTORISE, KEELSIM_ENTRIES, KEELSIM_FILLED},
        {KEELSIM_OBSERVE, KEELSIM_STATES, KEELSIM_TOTALS + KEELSIM_PEAKS},
        {KEELSIM_RECORD, KEELSIM_STATES, KEELSIM_COLUMNS},
        {KEELSIM_GUARDS, KEELSIM_STATES, KEELSIM_EVENTS},
        {KEELSIM_DEADLINES, KEELSIM_STATES, KEELSIM_TIMED},
    };
    for (size_t k = 0; k < sizeof routines / sizeof *routines; k++) {
        double *inputs = calloc(routines[k].inputs, 8), *out = calloc(routines[k].outputs, 8);
        keelsim_call(unit->run, routines[k].routine, 0, inputs, out);
        free(inputs), free(out);
    }
}

static void live(const char *token, const char *folder, int careless) {
    void *c = instantiate(token, folder);
    assert(c);
    variables = ((keelsim_unit *)c)->variable_count, now = 0;
    call_routines(c);
    if (getenv("PLANT_AN_OVERFLOW")) fmi2GetReal(c, (unsigned[]){0, 0}, 2, malloc(8));
    if (!careless || rand() % 2) assert(call(c, INITIALISE, 0) == 0 && call(c, BEGIN, 0) == 0);
    for (int k = 0; k < CALLS; k++)
        if (careless)
            call(rand() % 50 ? c : NULL, rand() % KINDS_OF_CALL, 1);
        else
            assert(call(c, stepping ? STEP : UPDATE + k % 2, 0) == 0);
    if (old) fmi2FreeInstance(c); else fmi3FreeInstance(c);
}

int main(int count, char **arguments) {
    const char *token = arguments[1], *folder = arguments[2];
    for (old = 0; old < 2; old++)
        for (stepping = 0; stepping < 2; stepping++) {
            assert(!instantiate(NULL, folder) && !instantiate("", folder));
            assert(!instantiate(token, NULL) && !instantiate(token, "%4"));
            for (int k = 3; k < count; k++) assert(!instantiate(token, arguments[k]));
            for (int k = 0; k < LIVES; k++) live(token, folder, k > 0);
        }
    fmi2FreeFMUstate(NULL, &saved); /* It has outlived its instance, and met the other kind. */
    printf("%d %d %d %zu\n", statuses[0], statuses[3], moved, logged);
    return 0;
}
