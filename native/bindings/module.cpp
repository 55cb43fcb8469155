// The module `christol.support.native`, and the translation of its errors.
#include <nanobind/stl/string.h>

#include <system_error>

#include "arithmetic/combine.hpp"
#include "bindings/calls.hpp"
#include "runtime/process.hpp"

using namespace christol;

static void translate(const std::exception_ptr& error, void*) {
  const auto raise = [](const char* message) {
    PyErr_SetString(nb::module_::import_("christol.errors").attr("LimitExceeded").ptr(), message);
  };
  try {
    std::rethrow_exception(error);
  } catch (const LimitExceeded& limit) {
    raise(limit.what());
  } catch (const std::bad_alloc&) {
    raise("the system has no more memory to give");
  } catch (const std::system_error&) {
    raise("the system has no memory or no leave for another thread");
  }
}

NB_MODULE(native, m) {
  Block::let_heap_keep_pages();
  nb::register_exception_translator(translate);
  m.def("instruction_set", instruction_set);
  m.def("exit_soon_after_interrupt", exit_soon_after_interrupt);
  m.def("exit_on_abort", exit_on_abort);
  m.def("share_one_heap", share_one_heap);
  m.def("exit_after", exit_after);
  m.def("cancel_exit", cancel_exit);
  bind_series(m);
  bind_schemes(m);
  bind_recurrences(m);
  bind_automata(m);
  bind_binomials(m);
}
