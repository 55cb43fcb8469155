// What concerns the whole process: ways to end it from inside a library, and its heap.
#pragma once

#include <string>

namespace christol {

// Unless cancel_exit() or another call comes first, writes the message to stderr and exits with the status.
void exit_after(double seconds, int status, std::string message);

void cancel_exit();

void exit_soon_after_interrupt();

// FLINT and GMP abort when they are denied memory. This makes that a limit, with its message and status.
void exit_on_abort();

// glibc would reserve 64 MiB of addresses for the heap of each thread.
void share_one_heap();

}  // namespace christol
