/* The steps of x86.py as machine code: this chooses their registers, and encodes them.
 *
 * When no register is free, the value that is needed last gives way. The encodings are from Intel's
 * Software Developer's Manual, volume 2, chapter 2. An FMU, which is all C, goes without.
 */
#include "kernel.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { IN_MEMORY, OPERATE, READ_TABLE, CALL, SECOND_RESULT }; /* As in x86.py. */
enum { RCX = 1, RDX, RBX, INDEXED };
enum { REGISTERS = 16, BIAS = 16, FIRST_SPILL = 2, NONE = -1, UNNEEDED = INT_MAX };
/* An instruction's bytes, from the lowest: opcode, prefix, opcode table, and any immediate plus 1. */
enum { LOAD = 0x010310, STORE = 0x010311, COPY = 0x010128, COMMUTES = 1 << 30 };

/* Each step makes one value, which has the step's number. */
typedef struct {
    int kind, detail, first, second;
} step;

/* A number in an array whose address is in the register `base`. With no base, there is none. */
typedef struct {
    int base, position;
} address;

typedef struct {
    address home;
    int in_register, spilt, first_output;
    int first_use, first_later, second_later; /* The steps that next need it, and its operands. */
} value;

typedef struct {
    unsigned char *code;
    value *values;
    int *next_output; /* By position, the next one that has the same value. */
    char *spills;     /* By place in the scratch space, whether it is taken. */
    int scratch;      /* How many places have been used. */
    int index;        /* The value that rax holds. */
    int held[REGISTERS], wanted[REGISTERS]; /* A value; and the step that needs it, or NONE. */
} routine;

static void put(routine *r, const char *bytes, size_t count) {
    memcpy(r->code, bytes, count);
    r->code += count;
}

static void put_number(routine *r, int number, int bytes) {
    for (int k = 0; k < bytes; k++) *r->code++ = (unsigned char)((unsigned)number >> 8 * k);
}

/* The last operand is the register `second`, or else it is `at` that address. */
static void encode(routine *r, int how, int target, int first, int second, address at) {
    int table = how >> 16 & 255, last = how >> 24 & 63, offset = 8 * (at.position - BIAS);
    int near_target = (target < 8) << 7, rest = (15 - first) << 3 | (how >> 8 & 3);
    int is_short = offset >= -128 && offset < 128;
    int mode = second != NONE ? 0xC0 | (second & 7) : (is_short ? 0x40 : 0x80) | at.base;
    if (second >= 8 || table != 1)
        put_number(r, 0xC4 | (near_target | 0x40 | (second < 8) << 5 | table) << 8 | rest << 16, 3);
    else put_number(r, 0xC5 | (near_target | rest) << 8, 2);
    put_number(r, (how & 255) | (mode | (target & 7) << 3) << 8, 2);
    if (second == NONE && at.base == INDEXED) put(r, "\xc5", 1); /* [rbp + 8 rax + ...] */
    if (second == NONE) put_number(r, offset, is_short ? 1 : 4);
    if (last) put_number(r, last - 1, 1);
}

static void move(routine *r, int how, int reg, address at) { encode(r, how, reg, 0, NONE, at); }

static void evict(routine *r, int reg) {
    value *v = &r->values[r->held[reg]];
    v->in_register = r->wanted[reg] = NONE;
    if (v->home.base) return;
    int place = (int)strlen(r->spills); /* The first that is free. */
    if (place == r->scratch) r->scratch++;
    v->spilt = r->spills[place] = 1;
    v->home = (address){RCX, place};
    move(r, STORE, reg, v->home);
}

/* The lowest free register, or else that of the value which is needed last. */
static int take(routine *r) {
    int latest = 0;
    for (int reg = 0; reg < REGISTERS; reg++) {
        if (r->wanted[reg] == NONE) return reg;
        if (r->wanted[reg] > r->wanted[latest]) latest = reg;
    }
    evict(r, latest);
    return latest;
}

static void hold(routine *r, int number, int reg, int wanted) {
    r->values[number].in_register = reg;
    r->held[reg] = number;
    r->wanted[reg] = wanted;
}

static int load(routine *r, int number) {
    int reg = take(r);
    hold(r, number, reg, 0);
    move(r, LOAD, reg, r->values[number].home);
    return reg;
}

/* A value has been used, and is next needed at the step `later`. */
static void used(routine *r, int number, int later) {
    value *v = &r->values[number];
    if (v->in_register != NONE) r->wanted[v->in_register] = later == UNNEEDED ? NONE : later;
    if (later != UNNEEDED) return;
    if (v->spilt) v->spilt = r->spills[v->home.position] = 0;
    v->in_register = NONE;
}

static void put_out(routine *r, value *v, int reg) {
    address home = v->home;
    for (int k = v->first_output; k != NONE; k = r->next_output[k])
        move(r, STORE, reg, home = (address){RDX, k});
    if (!v->home.base) v->home = home;
}

static void made(routine *r, int number, int reg) {
    value *v = &r->values[number];
    put_out(r, v, reg);
    if (v->first_use != UNNEEDED) hold(r, number, reg, v->first_use);
}

static void operate(routine *r, int number, step s) {
    value *values = r->values;
    int first_later = values[number].first_later, second_later = values[number].second_later;
    int left = values[s.first].in_register, right = values[s.second].in_register;
    if (s.detail & COMMUTES && right != NONE && (left == NONE || (left < 8 && right >= 8))) {
        s = (step){s.kind, s.detail, s.second, s.first};
        first_later = second_later, second_later = values[number].first_later, left = right;
    }
    if (left == NONE) left = load(r, s.first);
    right = values[s.second].in_register;
    address home = values[s.second].home;
    /* To read a whole register where half of one was just stored would stall. */
    if (right == NONE && (s.detail >> 8 & 3) == 1 && home.base != RBX) {
        r->wanted[left] = 0;
        right = load(r, s.second);
    }
    used(r, s.first, first_later);
    if (right != NONE) used(r, s.second, second_later);
    int target = take(r);
    /* Only now, or what gave way to the target could take its place in memory. */
    if (right == NONE) used(r, s.second, second_later);
    encode(r, s.detail, target, left, right, home);
    made(r, number, target);
}

static void read_table(routine *r, int number, step s) {
    if (r->index != s.first) {
        int source = r->values[r->index = s.first].in_register;
        if (source == NONE) source = load(r, s.first);
        put_number(r, 0x2CFBC1C4 | (source < 8) << 13, 4); /* vcvttsd2si rax, source */
        put_number(r, 0xC0 | (source & 7), 1);
    }
    used(r, s.first, r->values[number].first_later);
    int target = take(r);
    move(r, LOAD, target, (address){INDEXED, s.detail + BIAS});
    made(r, number, target);
}

/* A function may use every vector register, so all that is still wanted goes to memory. */
static void call(routine *r, int number, step s) {
    value *v = &r->values[number];
    int source = s.first == s.second ? r->values[s.first].in_register : NONE;
    if (source != NONE) used(r, s.first, v->first_later);
    for (int reg = 0; reg < REGISTERS; reg++)
        if (r->wanted[reg] != NONE) evict(r, reg);
    if (source != NONE) {
        encode(r, COPY, 0, 0, source, v->home);
        encode(r, COPY, 1, 0, 0, v->home);
    } else {
        move(r, LOAD, 0, r->values[s.first].home);
        move(r, LOAD, 1, r->values[s.second].home);
        used(r, s.first, v->first_later);
        used(r, s.second, v->second_later);
    }
    put(r, "\x51\x52\x56\x57\xff\x93", 6); /* push rcx, rdx, rsi and rdi; call [rbx + ...] */
    put_number(r, 8 * (s.detail - BIAS), 4);
    put(r, "\x5f\x5e\x5a\x59", 4); /* pop them */
    r->index = NONE;
    made(r, number, 0);
}

static void plan(routine *r, const step *steps, int count, const int *outputs, int width) {
    value *values = r->values;
    for (int k = 0; k < count; k++) {
        values[k] = (value){.in_register = NONE, .first_output = NONE, .first_use = UNNEEDED};
        if (steps[k].kind == IN_MEMORY) values[k].home = (address){steps[k].detail, steps[k].first};
    }
    for (int k = count - 1; k >= 0; k--) {
        if (steps[k].kind == IN_MEMORY || steps[k].kind == SECOND_RESULT) continue;
        value *first = &values[steps[k].first], *second = &values[steps[k].second];
        values[k].first_later = first->first_use, values[k].second_later = second->first_use;
        first->first_use = second->first_use = k;
    }
    for (int k = width - 1; k >= 0; k--) {
        r->next_output[k] = values[outputs[k]].first_output;
        values[outputs[k]].first_output = k;
    }
    for (int reg = 0; reg < REGISTERS; reg++) r->wanted[reg] = NONE;
    memset(r->spills, 1, FIRST_SPILL);
}

/* Writes at most 64 bytes of `code` for each step and each output. Returns how many it wrote, or -1
 * if there is no memory. `scratch` is set to how many numbers of scratch space the code needs.
 */
KEELSIM_EXPORT int keelsim_machine_code(const step *steps, int count, const int *outputs, int width,
                                        unsigned char *code, int *scratch) {
    routine r = {.code = code, .scratch = FIRST_SPILL, .index = NONE};
    r.values = calloc((size_t)count + 1, sizeof(value));
    r.next_output = calloc((size_t)width + 1, sizeof(int));
    r.spills = calloc((size_t)count + FIRST_SPILL + 1, 1);
    int has_memory = r.values && r.next_output && r.spills;
    if (has_memory) {
        plan(&r, steps, count, outputs, width);
        for (int k = 0; k < width; k++) { /* The outputs that are only copied. */
            value *v = &r.values[outputs[k]];
            if (!v->home.base || v->first_output != k) continue;
            put_out(&r, v, load(&r, outputs[k]));
            used(&r, outputs[k], UNNEEDED);
        }
        for (int k = 0; k < count; k++) {
            if (steps[k].kind == OPERATE) operate(&r, k, steps[k]);
            if (steps[k].kind == READ_TABLE) read_table(&r, k, steps[k]);
            if (steps[k].kind == CALL) call(&r, k, steps[k]);
            if (steps[k].kind == SECOND_RESULT) made(&r, k, 1);
        }
    }
    free(r.values), free(r.next_output), free(r.spills);
    *scratch = r.scratch;
    return has_memory ? (int)(r.code - code) : -1;
}
