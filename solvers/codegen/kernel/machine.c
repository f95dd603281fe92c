/* What the machine code of x86.py asks of the kernel. An FMU, which is all C, goes without. */
#include "kernel.h"

#if defined __x86_64__ && defined __GNUC__
#include <cpuid.h>
#include <math.h>

/* Whether the processor has AVX, and the system keeps its registers. */
KEELSIM_EXPORT int keelsim_runs_machine_code(void) {
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_AVX) || !(c & bit_OSXSAVE)) return 0;
    __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    return (a & 6) == 6;
}

/* Each function takes and gives two numbers, in the first two vector registers. */
typedef struct {
    double first, second;
} keelsim_pair;

#define KEELSIM_DEFINE(name, first, second)                                                        \
    static KEELSIM_CONVENTION keelsim_pair keelsim_##name(double x, double y) {                    \
        return (keelsim_pair){first, second};                                                      \
    }
#define KEELSIM_LIST(name, first, second) keelsim_##name,
KEELSIM_FUNCTIONS(KEELSIM_DEFINE)

typedef KEELSIM_CONVENTION keelsim_pair keelsim_function(double, double);
KEELSIM_EXPORT keelsim_function *const keelsim_functions[] = {KEELSIM_FUNCTIONS(KEELSIM_LIST)};
#else
KEELSIM_EXPORT int keelsim_runs_machine_code(void) { return 0; }
#endif
