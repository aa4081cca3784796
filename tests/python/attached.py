"""What docs/python.md says of threads and errors, with the example's declarations."""
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_uint, c_uint64, c_void_p

from threads import PIM_HOST, PIM_NDP, PimError, core, declare, pim

declare("pim_core_id", c_int)
declare("pim_now_ns", c_double)
declare("pim_stat", c_int, c_void_p, c_char_p, POINTER(c_double))
declare("pim_set_contains", c_int, c_void_p, c_uint64)
declare("syncron_barrier_wait_across_units", c_int, c_void_p, c_uint)


def in_threads(count, body):
    """Gives each call's result, or raises its exception. The calls must wait for each other."""
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(body, range(count)))


class AttachedThreads(unittest.TestCase):
    def open(self, settings=b""):
        machine = pim.pim_open(settings)
        self.addCleanup(pim.pim_close, machine)
        return machine

    def test_a_waiting_core_lets_other_threads_run(self):
        machine = self.open()
        barrier = pim.syncron_create(machine, 0)

        def meet(_):
            with core(machine, PIM_NDP):
                pim.syncron_barrier_wait_across_units(barrier, 8)
                return pim.pim_core_id()

        self.assertEqual(sorted(in_threads(8, meet)), list(range(8)))
        requests = c_double()
        pim.pim_stat(machine, b"sync.requests", byref(requests))
        self.assertEqual(requests.value, 8)

    def test_each_thread_has_its_own_error_text(self):
        machine = self.open()
        all_have_failed = threading.Barrier(4)

        def fail(index):
            with core(machine, PIM_HOST):
                with self.assertRaises(PimError):
                    pim.pim_stat(machine, b"absent%d" % index, byref(c_double()))
                all_have_failed.wait()
                return pim.pim_last_error()

        for index, text in enumerate(in_threads(4, fail)):
            self.assertIn(b"absent%d" % index, text)

    def test_wide_keys_arrive_whole_and_take_model_time(self):
        machine = self.open(b"preset=vault")
        keys = pim.pim_list_new(machine)
        with core(machine, PIM_HOST):
            start_ns = pim.pim_now_ns()
            self.assertEqual(pim.pim_set_add(keys, 2**63 + 5), 1)
            self.assertEqual(pim.pim_set_contains(keys, 2**63 + 5), 1)
            self.assertEqual(pim.pim_set_contains(keys, 5), 0)
            self.assertGreater(pim.pim_now_ns(), start_ns)

    def test_an_exception_gives_the_core_back(self):
        machine = self.open(b"host.cores=1")
        with self.assertRaises(KeyError), core(machine, PIM_HOST):
            raise KeyError
        with core(machine, PIM_HOST):
            self.assertEqual(pim.pim_core_id(), 0)

    def test_mistakes_are_named(self):
        with self.assertRaisesRegex(PimError, 'did you mean "units"'):
            pim.pim_open(b"unit=2")
        with self.assertRaisesRegex(PimError, "clock=native"):
            pim.pim_attach(self.open(b"clock=virtual"), PIM_HOST)
        with self.assertRaisesRegex(PimError, "syncron_lock_acquire"):
            pim.syncron_lock_acquire(pim.syncron_create(self.open(), 0))


if __name__ == "__main__":
    unittest.main()
