// Binomial coefficients and long products.

#include "arithmetic/binomial.hpp"
#include "bindings/calls.hpp"

namespace christol {

void bind_binomials(nb::module_& m) {
  m.def("binomials", [](Modulus modulus, In<u64> n, In<u64> k, Limits limits) {
    Call call(limits);
    return filled(n.size(), call,
                  [&](i64* out) { binomials(ring_of(modulus), view(n), view(k), out, call); });
  });
  m.def("range_product", [](Modulus modulus, u64 first, u64 last, Limits limits) {
    Call call(limits);
    return call([&] { return range_product(ring_of(modulus), first, last, call); });
  });
}

}  // namespace christol
