/* A branch office asks the credit policy about two applicants, and finds one of them a loan that fits. */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "credit_policy.h"

static void check(credit_policy_status status) {
    if (status != CREDIT_POLICY_OK) {
        fprintf(stderr, "%s\n", credit_policy_error_message());
        exit(EXIT_FAILURE);
    }
}

static void report(credit_policy_engine *policy) {
    check(credit_policy_run(policy, NULL));

    credit_policy_Objection_list objections;
    check(credit_policy_Objection_facts(policy, &objections));
    for (size_t at = 0; at < objections.count; at++) {
        printf("applicant %" PRId64 " %s\n", objections.items[at].application, objections.items[at].reason);
    }
    credit_policy_Objection_list_free(&objections);

    credit_policy_Offer_list offers;
    check(credit_policy_Offer_facts(policy, &offers));
    for (size_t at = 0; at < offers.count; at++) {
        const credit_policy_Offer *offer = &offers.items[at];
        printf("applicant %" PRId64 " can borrow at %g%% for %.2f a month\n", offer->application, offer->rate, offer->monthly);
    }
    credit_policy_Offer_list_free(&offers);
}

int main(void) {
    credit_policy_engine *policy;
    check(credit_policy_engine_new(NULL, &policy));

    credit_policy_Application first = credit_policy_Application_new(1);
    first.age = 41;
    first.income = 52000;
    check(credit_policy_Application_assert(policy, &first, NULL));

    credit_policy_Debt debt = credit_policy_Debt_new(2);
    debt.monthly = 300;
    check(credit_policy_Debt_assert(policy, &debt, NULL));

    credit_policy_fact_id id;
    credit_policy_Application second = credit_policy_Application_new(2);
    second.age = 29;
    second.income = 30000;
    second.amount = 24000;
    second.employment = "self-employed";
    check(credit_policy_Application_assert(policy, &second, &id));
    report(policy);

    puts("over five years:");
    second.months = 60;
    check(credit_policy_Application_modify(policy, id, &second));
    report(policy);

    check(credit_policy_engine_free(policy));
    return 0;
}
