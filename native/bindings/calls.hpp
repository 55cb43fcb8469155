// What all bindings share. Each call runs without the GIL, under the limits it is given.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <span>

#include "arithmetic/ring.hpp"
#include "runtime/buffer.hpp"

namespace christol {

namespace nb = nanobind;

template <class T, size_t N = 1>
using In = nb::ndarray<const T, nb::ndim<N>, nb::c_contig, nb::device::cpu>;
using Limits = std::tuple<u64, u64, int, nb::object>;  // memory, states, threads, report
using Modulus = std::pair<u64, int>;

// A Control whose callback checks for Ctrl-C and reports progress.
struct Call : Control {
  explicit Call(const Limits& limits)
      : Control(std::get<0>(limits), std::get<1>(limits), std::get<2>(limits),
                [report = nb::handle(std::get<3>(limits))](const char* stage, u64 done, u64 total) {
                  const nb::gil_scoped_acquire gil;
                  if (PyErr_CheckSignals() != 0) throw nb::python_error();
                  report(stage, done, total);
                }) {}

  template <class F>
  auto operator()(F&& f) {
    const nb::gil_scoped_release released;
    return f();
  }
};

template <class Array>
auto view(const Array& array) {
  return std::span(array.data(), array.size());
}

template <class T>
nb::object to_numpy(Buffer<T>& buffer, std::initializer_list<size_t> shape) {
  auto* block = new Block(buffer.release());
  const nb::capsule owner(block, [](void* held) noexcept { delete static_cast<Block*>(held); });
  return nb::cast(nb::ndarray<nb::numpy, T>(block->data(), shape, owner));
}

template <class T>
nb::object to_numpy(Buffer<T>&& buffer) {
  return to_numpy(buffer, {buffer.size()});
}

template <class T>
nb::object to_table(Buffer<T>& buffer, size_t columns) {
  return to_numpy(buffer, {buffer.size() / columns, columns});
}

inline Ring ring_of(const Modulus& modulus) { return {modulus.first, modulus.second}; }

// An array of `count` values that fill(values) writes without the GIL.
template <class Fill>
nb::object filled(size_t count, Call& call, Fill&& fill) {
  Buffer<i64> values(call, double(count));
  call([&] { fill(values.data()); });
  return to_numpy(std::move(values));
}

void bind_automata(nb::module_&);
void bind_binomials(nb::module_&);
void bind_recurrences(nb::module_&);
void bind_schemes(nb::module_&);
void bind_series(nb::module_&);

}  // namespace christol
