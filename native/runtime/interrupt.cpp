// Makes Ctrl-C end the process even inside a library that never returns to look for signals.
//
// Python's own handler still gets the signal first. If the process is alive a moment later, it exits.

#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "runtime/process.hpp"

namespace christol {

void exit_soon_after_interrupt() {
  static struct sigaction before;
  if (before.sa_handler) return;
  sigaction(SIGINT, nullptr, &before);
  if (before.sa_handler == SIG_IGN || before.sa_handler == SIG_DFL || before.sa_flags & SA_SIGINFO) return;
  struct sigaction action = before;
  action.sa_handler = [](int number) {
    signal(SIGALRM, [](int) {
      constexpr char message[] = "\nchristol: interrupted\n";
      [[maybe_unused]] const auto written = write(STDERR_FILENO, message, sizeof message - 1);
      _exit(130);
    });
    const itimerval soon{{0, 0}, {0, 700'000}};
    setitimer(ITIMER_REAL, &soon, nullptr);
    before.sa_handler(number);
  };
  sigaction(SIGINT, &action, nullptr);
}

}  // namespace christol
