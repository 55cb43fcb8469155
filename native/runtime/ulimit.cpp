// For a process whose memory is bounded by ulimit.

#include <signal.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "runtime/process.hpp"

namespace christol {

void exit_on_abort() {
  signal(SIGABRT, [](int) {
    constexpr char message[] =
        "christol: a library stopped the work, most likely since ulimit left it no memory\n";
    [[maybe_unused]] const auto written = write(STDERR_FILENO, message, sizeof message - 1);
    _exit(3);
  });
}

void share_one_heap() {
#ifdef __GLIBC__
  mallopt(M_ARENA_MAX, 1);
#endif
}

}  // namespace christol
