/* Who owns what
 *
 * - What you pass in is only read, and only during the call. Text is UTF-8 and ends with a null character.
 * - What a function writes through a pointer is yours, and outlives the engine. Give it once to the `_free`
 *   function of its type. That is also right after a failure, and does nothing to a value that you made yourself.
 * - Pass NULL for a result that you do not want. Any other null pointer is an error, unless it says otherwise.
 *
 * Threads may share an engine, and take turns. A callback runs on the thread that called the engine, and must
 * return: it may not throw or longjmp.
 */

/* ---- Errors ---- */

typedef enum lib_status {
    LIB_OK = 0,
    /* The program failed, or the engine refused. The error's code says how. */
    LIB_FAILED = 1,
    LIB_NULL_POINTER = 2,
    LIB_BAD_UTF8 = 3,
    /* A value is malformed, or C cannot hold it. */
    LIB_BAD_VALUE = 4,
    /* A bug in the library. Reset the engine before you use it again. */
    LIB_PANICKED = 5
} lib_status;

/* The code of this thread's last failure, such as "ARGACCES2". It is valid until the next one. Do not free it. */
const char *lib_error_code(void);
/* The same for its description, with the calls that it ended. The wording may change. */
const char *lib_error_message(void);

/* ---- Values ---- */

typedef enum lib_kind {
    LIB_VOID = 0,
    LIB_INTEGER = 1,
    LIB_FLOAT = 2,
    LIB_SYMBOL = 3,
    LIB_STRING = 4,
    LIB_INSTANCE_NAME = 5,
    LIB_MULTIFIELD = 6,
    LIB_FACT = 7,
    /* An instance's address, or another value that only its engine can look into. */
    LIB_ADDRESS = 8
} lib_kind;

/* Refers to a fact of the engine that gave it, until that fact is retracted. There is nothing to free. */
typedef struct lib_fact_id {
    /* The number that CLIPS shows, as in f-3. */
    int64_t index;
    uint64_t _tag;
} lib_fact_id;

typedef struct lib_value lib_value;

typedef struct lib_fields {
    const lib_value *items;
    size_t count;
} lib_fields;

struct lib_value {
    lib_kind kind;
    union {
        int64_t integer;
        double real;
        /* Of a symbol, a string or an instance name. */
        const char *text;
        lib_fields fields;
        lib_fact_id fact;
        const void *_address;
    } as;
    void *_owner;
};

/* These borrow their arguments, and allocate nothing. */

static inline lib_value lib_void(void) {
    lib_value value;
    memset(&value, 0, sizeof value);
    return value;
}

static inline lib_value lib_integer(int64_t integer) {
    lib_value value = lib_void();
    value.kind = LIB_INTEGER;
    value.as.integer = integer;
    return value;
}

static inline lib_value lib_float(double real) {
    lib_value value = lib_void();
    value.kind = LIB_FLOAT;
    value.as.real = real;
    return value;
}

static inline lib_value lib_string(const char *text) {
    lib_value value = lib_void();
    value.kind = LIB_STRING;
    value.as.text = text;
    return value;
}

static inline lib_value lib_symbol(const char *name) {
    lib_value value = lib_string(name);
    value.kind = LIB_SYMBOL;
    return value;
}

static inline lib_value lib_instance_name(const char *name) {
    lib_value value = lib_string(name);
    value.kind = LIB_INSTANCE_NAME;
    return value;
}

/* The symbol TRUE or FALSE. */
static inline lib_value lib_boolean(bool truth) {
    return lib_symbol(truth ? "TRUE" : "FALSE");
}

static inline lib_value lib_multifield(const lib_value *items, size_t count) {
    lib_value value = lib_void();
    value.kind = LIB_MULTIFIELD;
    value.as.fields.items = items;
    value.as.fields.count = count;
    return value;
}

static inline lib_value lib_fact(lib_fact_id id) {
    lib_value value = lib_void();
    value.kind = LIB_FACT;
    value.as.fact = id;
    return value;
}

/* Whether a condition accepts the value: anything but FALSE. */
static inline bool lib_is_true(lib_value value) {
    return value.kind != LIB_SYMBOL || !value.as.text || strcmp(value.as.text, "FALSE") != 0;
}

/* Makes a copy that borrows nothing. */
lib_status lib_value_copy(lib_value value, lib_value *copy);
/* Frees a value with its text and fields, and leaves it void. */
void lib_value_free(lib_value *value);

/* ---- Engines ---- */

/* One running copy of the program, with all its state. */
typedef struct lib_engine lib_engine;

/* A function that the program calls and you define. It may call `engine`. `*result` starts as void; the library
 * reads it after you return and then frees it, so use lib_value_copy for text that lies on your stack.
 * To fail, return lib_fail("why"), or the status of a call of the library that has failed.
 */
typedef lib_status lib_host_function(
    lib_engine *engine, const lib_value *arguments, size_t count, lib_value *result, void *data);

/* Makes `message` this thread's last failure, with the code "HOST1". */
lib_status lib_fail(const char *message);

/* Start from zero in every member, which asks for the default. */
typedef struct lib_options {
    /* Every callback is given this. */
    void *data;
    /* These take what is written to `t` and to `stderr`, which does not end with a null character. */
    void (*output)(const char *text, size_t length, void *data);
    void (*errors)(const char *text, size_t length, void *data);
    /* This supplies what is read from `t`, and gives the number of bytes: zero at the end. */
    size_t (*input)(char *buffer, size_t size, void *data);
    /* These make the functions that touch files, and `system`, fail with the code "DENIED1". */
    bool deny_files;
    bool deny_system;
