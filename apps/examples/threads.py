#!/usr/bin/env python3
"""Python threads become cores. They count under a SynCron lock and fill a PIM-managed list."""
import contextlib
import ctypes
import sys
import threading
from ctypes import c_char_p, c_int, c_int64, c_size_t, c_uint, c_uint64, c_void_p

PIM_HOST, PIM_NDP = 0, 1
CORES, ROUNDS = 4, 25

# CDLL lets go of the interpreter's lock during a call, so a core that waits holds up no other.
pim = ctypes.CDLL("libpimrt.so.0")
pim.pim_last_error.restype = c_char_p


class PimError(Exception):
    """A failed call, with the text of pim_last_error()."""


def raise_on_failure(result, _function, _arguments):
    if result is None or result < 0:
        raise PimError(pim.pim_last_error().decode(errors="replace"))
    return result


def declare(name, result, *arguments):
    """Without this, ctypes would cut pointers and 64-bit values down to an int."""
    function = getattr(pim, name)
    function.restype, function.argtypes = result, arguments
    if result in (c_int, c_int64, c_void_p):
        function.errcheck = raise_on_failure


declare("pim_open", c_void_p, c_char_p)
declare("pim_close", None, c_void_p)
declare("pim_attach", c_int, c_void_p, c_int)
declare("pim_detach", None)
declare("pim_alloc", c_void_p, c_void_p, c_uint, c_size_t)
declare("pim_load", c_uint64, c_void_p)
declare("pim_store", None, c_void_p, c_uint64)
declare("syncron_create", c_void_p, c_void_p, c_uint)
declare("syncron_lock_acquire", c_int, c_void_p)
declare("syncron_lock_release", c_int, c_void_p)
declare("pim_list_new", c_void_p, c_void_p)
declare("pim_set_add", c_int, c_void_p, c_uint64)
declare("pim_set_size", c_int64, c_void_p)


@contextlib.contextmanager
def core(machine, side):
    """Makes the calling thread a core. Thread.join() may return before an exit would detach it."""
    pim.pim_attach(machine, side)
    try:
        yield
    finally:
        pim.pim_detach()


def take_tickets(machine, lock, counter, tickets):
    with core(machine, PIM_NDP):
        for _ in range(ROUNDS):
            pim.syncron_lock_acquire(lock)
            ticket = pim.pim_load(counter)
            pim.pim_store(counter, ticket + 1)
            pim.syncron_lock_release(lock)
            pim.pim_set_add(tickets, ticket)


def main():
    machine = pim.pim_open(b"clock=native")
    lock = pim.syncron_create(machine, 0)
    counter = pim.pim_alloc(machine, 0, ctypes.sizeof(c_uint64))
    tickets = pim.pim_list_new(machine)

    shared = (machine, lock, counter, tickets)
    threads = [threading.Thread(target=take_tickets, args=shared) for _ in range(CORES)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    count = c_uint64.from_address(counter).value
    print(f"counter = {count}")
    print(f"different tickets = {pim.pim_set_size(tickets)}")

    with core(machine, PIM_NDP):
        try:
            pim.syncron_lock_release(lock)
        except PimError as error:
            print(f"a mistake gives: {error}")
    pim.pim_close(machine)
    return 0 if count == CORES * ROUNDS else 1


if __name__ == "__main__":
    sys.exit(main())
