/* Tests the C binding of shop.clp, with a second library in the same program. It is C++ too. */

#include <assert.h>
#include <string.h>

#include "credit_policy.h"
#include "shop.h"

#define OK(call) assert((call) == SHOP_OK)
#define FAILS(call, status, code) assert((call) == (status) && strcmp(shop_error_code(), code) == 0)

static char printed[100];

static void print(const char *text, size_t length, void *data) {
    strncat((char *)data, text, length);
}

static size_t type(char *buffer, size_t size, void *data) {
    (void)size, (void)data;
    memcpy(buffer, "Ann\n", 4);
    return 4;
}

/* Counts down through the engine, hands back anything but an integer, and fails for the symbol `fail`. */
static shop_status outside(shop_engine *engine, const shop_value *arguments, size_t count, shop_value *result, void *data) {
    assert(count == 1 && data == printed);
    FAILS(shop_engine_free(engine), SHOP_FAILED, "BUSY1");
    if (arguments[0].kind == SHOP_SYMBOL && strcmp(arguments[0].as.text, "fail") == 0) return shop_fail("as asked");
    if (arguments[0].kind != SHOP_INTEGER) {
        *result = arguments[0];
        return SHOP_OK;
    }
    if (arguments[0].as.integer == 0) return shop_call_echo(engine, shop_string("the end of the count"), result);
    return shop_call_ask(engine, shop_integer(arguments[0].as.integer - 1), result);
}

static void functions(shop_engine *engine) {
    shop_value result, fields[2];
    OK(shop_set_global_vat(engine, shop_float(0.5)));
    OK(shop_call_net_price(engine, shop_integer(100), shop_integer(2), &result));
    assert(result.kind == SHOP_FLOAT && result.as.real == 300);
    fields[0] = fields[1] = shop_integer(2);
    OK(shop_call_total(engine, shop_integer(1), fields, 2, &result));
    assert(result.as.integer == 5);

    fields[1] = shop_symbol("a-rather-long-symbol");
    OK(shop_call_ask(engine, shop_multifield(fields, 2), &result));
    assert(result.as.fields.count == 2 && strcmp(result.as.fields.items[1].as.text, fields[1].as.text) == 0);
    shop_value_free(&result);
    OK(shop_call_ask(engine, shop_integer(50), &result));
    assert(strcmp(result.as.text, "the end of the count") == 0);
    shop_value_free(&result);

    OK(shop_call(engine, "greet", NULL, 0, NULL));
    assert(strcmp(printed, "Name? Hello, Ann\n") == 0);
}

static void failures(shop_engine *engine) {
    shop_value result, nested = shop_multifield(NULL, 0);
    shop_engine *unmade = engine;
    FAILS(shop_call_share(engine, shop_integer(1), shop_integer(0), &result), SHOP_FAILED, "PRNTUTIL7");
    assert(result.kind == SHOP_VOID && strstr(shop_error_message(), "in deffunction share"));
    FAILS(shop_call_ask(engine, shop_symbol("fail"), NULL), SHOP_FAILED, "HOST1");
    assert(strstr(shop_error_message(), "as asked"));
    FAILS(shop_call_peek(engine, NULL), SHOP_FAILED, "DENIED1");
    FAILS(shop_reset(NULL), SHOP_NULL_POINTER, "NULL1");
    FAILS(shop_call(engine, NULL, NULL, 0, NULL), SHOP_NULL_POINTER, "NULL1");
    FAILS(shop_call(engine, "echo", NULL, 1, NULL), SHOP_NULL_POINTER, "NULL1");
    FAILS(shop_Line_assert(engine, NULL, NULL), SHOP_NULL_POINTER, "NULL1");
    FAILS(shop_engine_new(NULL, &unmade), SHOP_NULL_POINTER, "NULL1");
    assert(!unmade);
    FAILS(shop_call_echo(engine, shop_string("\xff"), NULL), SHOP_BAD_UTF8, "CONVERT1");
    FAILS(shop_call_echo(engine, shop_multifield(&nested, 1), NULL), SHOP_BAD_VALUE, "CONVERT1");
    shop_stop(engine);
    FAILS(shop_call_spin(engine, NULL), SHOP_FAILED, "STOPPED1");
    shop_resume(engine);
}

static void facts(shop_engine *engine) {
    shop_Line line = shop_Line_new(7), copy;
    shop_Discount_list discounts;
    shop_ordered_list ticks;
    shop_value zero = shop_integer(0);
    shop_fact_id id;
    uint64_t fired;
    line.tier = "gold";
    OK(shop_Line_assert(engine, &line, &id));
    OK(shop_Line_read(engine, id, &copy));
    assert(strcmp(copy.note, "a \"note\" \\") == 0 && copy.tags.as.fields.count == 1 && copy.weight == 1.5);
    copy.quantity = 100;
    FAILS(shop_Line_modify(engine, id, &copy), SHOP_FAILED, "CSTRNCHK1");
    copy.quantity = 6;
    OK(shop_Line_modify(engine, id, &copy));
    shop_Line_free(&copy);
    OK(shop_run(engine, &fired));
    OK(shop_Discount_facts(engine, &discounts));
    assert(fired == 1 && discounts.count == 1 && discounts.items[0].percent == 12);
    FAILS(shop_Line_read(engine, discounts.ids[0], &copy), SHOP_FAILED, "PRNTUTIL11");
    shop_Discount_list_free(&discounts);
    OK(shop_retract(engine, id));
    id._tag = UINT64_MAX;
    FAILS(shop_retract(engine, id), SHOP_FAILED, "PRNTUTIL11");

    OK(shop_assert_ordered(engine, "tick", &zero, 1));
    OK(shop_run_at_most(engine, 5, NULL));
    OK(shop_ordered_facts(engine, "tick", &ticks));
    assert(ticks.count == 1 && ticks.items[0].as.fields.items[0].as.integer == 5);
    shop_ordered_list_free(&ticks);
}

static void instances(shop_engine *engine) {
    shop_setting cash = {"cash", shop_integer(5)};
    shop_value address, result, sum = shop_integer(2), name = shop_instance_name("front");
    OK(shop_make_instance(engine, "front", "till", &cash, 1, NULL));
    OK(shop_call_address(engine, name, &address));
    OK(shop_send(engine, address, "take", &sum, 1, NULL));
    shop_value_free(&address);
    OK(shop_slot(engine, name, "cash", &result));
    assert(result.as.integer == 7);
}

int main(void) {
    static shop_options options;
    shop_engine *engine;
    credit_policy_engine *other;
    options.data = printed;
    options.output = print;
    options.input = type;
    options.deny_files = true;
    options.host.outside = outside;
    OK(shop_engine_new(&options, &engine));
    assert(credit_policy_engine_new(NULL, &other) == CREDIT_POLICY_OK);
    functions(engine);
    failures(engine);
    facts(engine);
    instances(engine);
    assert(credit_policy_run(other, NULL) == CREDIT_POLICY_OK && credit_policy_engine_free(other) == CREDIT_POLICY_OK);
    OK(shop_engine_free(engine));
    return 0;
}
