"""Tests the Python binding of shop.clp, which .ci/try-bindings builds and installs."""

import contextlib
import gc
import io
import multiprocessing
import os
import pickle
import signal
import threading
import unittest
import weakref
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import shop


def engine_with(outside: Callable[..., object] = print) -> shop.Engine:
    return shop.Engine({"outside": outside})


def discounts(quantity: int) -> list[shop.Discount]:
    engine = engine_with()
    engine.assert_fact(shop.Line(sku=7, quantity=quantity))
    engine.run()
    return engine.facts(shop.Discount)


class Case(unittest.TestCase):
    def error_of(self, call: Callable[[], object]) -> shop.Error:
        with self.assertRaises(shop.Error) as caught:
            call()
        return caught.exception


class Functions(Case):
    def test_functions_and_globals_have_the_names_of_the_rust_api(self) -> None:
        engine = engine_with()
        engine.set_global_vat(0.5)
        self.assertEqual((engine.net_price(100, 2), engine.global_vat(), engine.total(1, 2, 3)), (300, 0.5, 6))
        self.assertEqual(engine.call("net-price", 1, 2), 3)
        self.assertEqual((engine.lambda_(1, 2, 3, 4), engine.assert_fact_()), (1, "own"))
        self.assertIn("The price with tax.", shop.Engine.net_price.__doc__ or "")

    def test_values_come_back_as_they_went(self) -> None:
        engine = engine_with()
        values: list[shop.Value] = [-(2**63), 1.5, "größe", shop.Symbol("a"), shop.InstanceName("a"), True, None, (1, "a")]
        for value in values:
            self.assertEqual((engine.echo(value), type(engine.echo(value))), (value, type(value)))

    def test_what_clips_cannot_hold_is_refused(self) -> None:
        engine = engine_with()
        endless: list[shop.Value] = []
        endless.append(endless)
        self.assertRaises(OverflowError, engine.echo, 2**63)
        self.assertRaises(TypeError, engine.echo, object())
        self.assertRaises(UnicodeEncodeError, engine.echo, "\ud800")
        self.assertRaises(RecursionError, engine.echo, endless)

    def test_an_error_has_its_code_and_calls_and_can_be_pickled(self) -> None:
        error = pickle.loads(pickle.dumps(self.error_of(lambda: engine_with().share(1, 0))))
        self.assertEqual((error.code, error.frames[0].description), ("PRNTUTIL7", "deffunction share"))
        self.assertIn("shop.clp:9", str(error))

    def test_instances_take_messages(self) -> None:
        engine = engine_with()
        till = engine.make_instance("front", "till", {"cash": 5})
        self.assertEqual(engine.send(engine.address(till), "take", 2), 7)
        self.assertEqual((engine.slot(till, "cash"), engine.instances("till")), (7, ["front"]))


class Facts(Case):
    def test_facts_are_asserted_modified_and_retracted(self) -> None:
        engine = engine_with()
        line = engine.assert_fact(shop.Line(sku=7, tier="gold", weight=2, tags=["a", "nil"]))
        self.assertEqual((engine.modify(line, quantity=6), engine.run()), (line, 1))
        self.assertEqual(engine.facts(shop.Discount), [shop.Discount(sku=7, percent=12)])
        expected = shop.Line(sku=7, quantity=6, tier="gold", weight=2.0, tags=("a", "nil"), id="gen1")
        self.assertEqual((engine.fact(line), engine.fact_ids(shop.Line)), (expected, [line]))
        engine.retract(line)
        self.assertEqual(self.error_of(lambda: engine.fact(line)).code, "PRNTUTIL11")

    def test_defaults_and_awkward_names_survive(self) -> None:
        engine = engine_with()
        for fact in [shop.SymbolFact(class_=3, int_=True), shop.Empty()]:
            self.assertEqual(engine.fact(engine.assert_fact(fact)), fact)
        self.assertEqual(shop.Line(sku=1).note, 'a "note" \\')

    def test_a_fact_that_does_not_fit_is_refused(self) -> None:
        engine = engine_with()
        line = engine.assert_fact(shop.Line(sku=1))
        self.assertEqual(self.error_of(lambda: engine.modify(line, quantity=100)).code, "CSTRNCHK1")
        self.assertEqual(self.error_of(lambda: engine.modify(line, id=(1, 2))).code, "CSTRNCHK1")
        self.assertRaises(TypeError, engine.modify, line, colour="red")

    def test_ordered_facts_and_limits(self) -> None:
        engine = engine_with()
        engine.assert_ordered("tick", 0)
        self.assertEqual((engine.run_at_most(5), engine.ordered_facts("tick")), (5, [(5,)]))


class Hosts(Case):
    def test_a_host_function_can_call_the_engine(self) -> None:
        engine: shop.Engine = engine_with(lambda n: n and n + engine.ask(n - 1))
        self.assertEqual(engine.ask(100), 5050)
        self.assertRaises(RecursionError, engine.ask, 10**6)
        self.assertRaises(TypeError, shop.Engine, {})

    def test_its_exception_comes_back_as_itself(self) -> None:
        def outside(_: object) -> None:
            raise raised

        engine = shop.Engine({"outside": outside}, output={"stderr": io.StringIO()})
        raised: BaseException = LookupError()
        with self.assertRaises(LookupError) as caught:
            engine.ask(1)
        self.assertIs(caught.exception, raised)
        self.assertEqual(engine.careful(), "recovered")
        raised = KeyboardInterrupt()
        self.assertRaises(KeyboardInterrupt, engine.careful)

    def test_an_engine_that_its_host_refers_to_is_collected(self) -> None:
        class Host:
            def __init__(self) -> None:
                self.engine = shop.Engine(self)

            def outside(self) -> None: ...

        engine = weakref.ref(Host().engine)
        gc.collect()
        self.assertIsNone(engine())

    def test_streams_are_pythons(self) -> None:
        output = io.StringIO()
        engine = shop.Engine({"outside": print}, output=output, input=io.StringIO("Zoë\n"), deny_files=True)
        engine.greet()
        self.assertEqual((output.getvalue(), self.error_of(engine.peek).code), ("Name? Hello, Zoë\n", "DENIED1"))
        output.close()
        self.assertRaises(ValueError, engine.greet)
        with contextlib.redirect_stdout(io.StringIO()) as redirected:
            shop.Engine({"outside": print}, input=io.StringIO("a\n")).greet()
        self.assertEqual(redirected.getvalue(), "Name? Hello, a\n")


class Threads(Case):
    def test_ctrl_c_stops_a_run_and_a_call(self) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        engine = engine_with()
        engine.assert_ordered("tick", 0)
        for call in [engine.run, engine.spin]:
            threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
            self.assertRaises(KeyboardInterrupt, call)
        engine.reset()
        self.assertEqual(engine.run(), 0)

    def test_another_thread_can_stop_a_call(self) -> None:
        stopper = shop.Stopper()
        threading.Timer(0.05, stopper.stop).start()
        self.assertEqual(self.error_of(shop.Engine({"outside": print}, stopper=stopper).spin).code, "STOPPED1")

    def test_threads_take_turns(self) -> None:
        engine: shop.Engine = engine_with(lambda sku: engine.assert_fact(shop.Line(sku=sku, quantity=6)))
        with ThreadPoolExecutor(4) as pool:
            fired = pool.map(lambda sku: engine.ask(sku) and engine.run(), range(2000))
            self.assertEqual(sum(fired), 2000)

    def test_a_callback_that_waits_for_a_thread_that_waits_for_it_is_no_deadlock(self) -> None:
        with ThreadPoolExecutor(1) as pool:
            engine: shop.Engine = engine_with(lambda _: pool.submit(engine.run).result())
            self.assertEqual(self.error_of(lambda: engine.ask(1)).code, "BUSY1")

    def test_each_worker_process_has_an_engine(self) -> None:
        with multiprocessing.Pool(2) as pool:
            self.assertEqual(pool.map(discounts, [1, 6]), [[], [shop.Discount(sku=7, percent=12)]])


if __name__ == "__main__":
    unittest.main()
