"""A branch office asks the credit policy about two applicants, and finds one of them a loan that fits."""

from credit_policy import Application, Debt, Engine, Objection, Offer


def report(policy: Engine) -> None:
    policy.run()
    for objection in policy.facts(Objection):
        print(f"applicant {objection.application} {objection.reason}")
    for offer in policy.facts(Offer):
        print(f"applicant {offer.application} can borrow at {offer.rate:g}% for {offer.monthly:.2f} a month")


policy = Engine()
policy.assert_fact(Application(id=1, age=41, income=52_000))
policy.assert_fact(Debt(application=2, monthly=300))
second = policy.assert_fact(Application(id=2, age=29, income=30_000, amount=24_000, employment="self-employed"))
report(policy)

print("over five years:")
policy.modify(second, months=60)
report(policy)
