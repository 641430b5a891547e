} lib_options;

/* Loads the program. `options` is copied, and may be NULL unless there are host functions.
 * If a top-level form fails, that is the result, and `*engine` is NULL.
 */
lib_status lib_engine_new(const lib_options *options, lib_engine **engine);
/* It refuses during a call of the engine, with the code "BUSY1". NULL is allowed. */
lib_status lib_engine_free(lib_engine *engine);

/* CLIPS's `reset`: globals, facts and instances start afresh. */
lib_status lib_reset(lib_engine *engine);
/* Ends the running call, and any until lib_resume, with the code "STOPPED1". A signal handler may call this. */
void lib_stop(lib_engine *engine);
void lib_resume(lib_engine *engine);

/* Calls a function by its name in the source, or as MODULE::name. */
lib_status lib_call(lib_engine *engine, const char *name, const lib_value *arguments, size_t count, lib_value *result);
