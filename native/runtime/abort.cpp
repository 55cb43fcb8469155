// Turns the abort of a library that was denied memory into the exit status of a limit.

#include <signal.h>
#include <unistd.h>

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

}  // namespace christol
