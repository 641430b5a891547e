/* ---- Instances ---- */

typedef struct lib_setting {
    const char *slot;
    lib_value value;
} lib_setting;

/* Makes an instance, and gives its name. With NULL for `name`, one is made up. */
lib_status lib_make_instance(
    lib_engine *engine, const char *name, const char *class_name, const lib_setting *settings, size_t count,
    lib_value *result);
/* Sends a message to an instance, by its name or its address, or to any other value. */
lib_status lib_send(
    lib_engine *engine, lib_value receiver, const char *message, const lib_value *arguments, size_t count,
    lib_value *result);
/* What a slot of an instance holds. No handler runs. */
lib_status lib_slot(lib_engine *engine, lib_value instance, const char *slot, lib_value *result);
/* A multifield with the names of the instances of a class and its subclasses. */
lib_status lib_instances(lib_engine *engine, const char *class_name, lib_value *result);
