/* ---- Facts and rules ---- */

/* Fires rules until none is left or one halts, or until `limit` have fired. */
lib_status lib_run(lib_engine *engine, uint64_t *fired);
lib_status lib_run_at_most(lib_engine *engine, uint64_t limit, uint64_t *fired);

/* It is an error if the fact is gone already. */
lib_status lib_retract(lib_engine *engine, lib_fact_id id);

/* Asserts an ordered fact, such as (edge a b), of a relation that the program mentions. */
lib_status lib_assert_ordered(lib_engine *engine, const char *relation, const lib_value *fields, size_t count);

typedef struct lib_ordered_list {
    /* A multifield for each fact. */
    const lib_value *items;
    const lib_fact_id *ids;
    size_t count;
    void *_owner;
} lib_ordered_list;

/* The ordered facts of a relation, oldest first. */
lib_status lib_ordered_facts(lib_engine *engine, const char *relation, lib_ordered_list *list);
void lib_ordered_list_free(lib_ordered_list *list);

/* Each deftemplate has a struct, and these functions:
 *
 *   _new        a fact with the default in each slot that has one; there a void value stands for the default
 *   _assert     asserts the fact, or finds the equal one; one that breaks a constraint is refused
 *   _modify     gives the fact `id` the slots of `fact`
 *   _read       a copy of the fact `id`, for _free
 *   _facts      copies of all its facts, oldest first, for _list_free
 */
