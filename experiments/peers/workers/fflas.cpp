// FFLAS-FFPACK on one element type, which the build names in FFLAS_FIELD.

#include <fflas-ffpack/fflas-ffpack-config.h>
#include <givaro/modular-balanced.h>
#include <givaro/modular-integer.h>
#include <givaro/modular.h>

#include <fflas-ffpack/fflas-ffpack.h>

#include <memory>
#include <type_traits>

#include "experiments/peers/workers/protocol.hpp"

extern "C" char* openblas_get_corename();

#ifdef __clang__
// FFLAS's TRSMBound<Field> names this meaningless type in an overload that is never chosen. Clang
// instantiates its constructor, which does not compile.
namespace Givaro {
template <>
class Modular<FFLAS_FIELD> {};
}  // namespace Givaro
#endif

namespace zturbo::experiments::peers {
namespace {

using Givaro::Integer;          // NOLINT(misc-unused-using-decls): FFLAS_FIELD may name it
using Givaro::Modular;          // NOLINT(misc-unused-using-decls): FFLAS_FIELD may name it
using Givaro::ModularBalanced;  // NOLINT(misc-unused-using-decls): FFLAS_FIELD may name it
using Field = FFLAS_FIELD;
using Element = Field::Element;

/// Memory from FFLAS's own allocator, which aligns it for its vector code.
class Array {
 public:
  Array(const Field& field, std::size_t height, std::size_t width)
      : rows(height), cols(width), entries_(FFLAS::fflas_new(field, height, width)) {}
  Array(Element* owned, std::size_t height, std::size_t width)
      : rows(height), cols(width), entries_(owned) {}

  Array(const Field& field, const PackedMatrix& source) : Array(field, source.rows, source.cols) {
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t j = 0; j < cols; ++j) field.init(data()[i * cols + j], source.get(i, j));
    }
  }

  [[nodiscard]] Element* data() const { return entries_.get(); }

  void assign(const Array& source) { std::copy_n(source.data(), rows * cols, data()); }

  [[nodiscard]] PackedMatrix packed(const Job& job) const {
    PackedMatrix result(rows, cols, job.a.bits);
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t j = 0; j < cols; ++j) {
        const Element& entry = data()[i * cols + j];
        result.set(i, j,
                   entry < 0 ? job.modulus - static_cast<std::uint64_t>(-entry)
                             : static_cast<std::uint64_t>(entry));
      }
    }
    return result;
  }

  std::size_t rows;
  std::size_t cols;

 private:
  struct Release {
    void operator()(Element* entries) const { FFLAS::fflas_delete(entries); }
  };
  std::unique_ptr<Element, Release> entries_;
};

/// A job in FFLAS's types. Eliminations work in place, on a copy that is restored off the clock.
struct Operands {
  explicit Operands(const Job& request)
      // NOLINTNEXTLINE(bugprone-narrowing-conversions): suits() admits only primes that fit.
      : job(request), field(job.modulus), a(field, job.a), b(field, job.b) {}

  template <class Run>
  std::vector<double> time_on(Array& copy, Run run) const {
    return job.time([&] { copy.assign(a); }, run);
  }

  const Job& job;
  Field field;
  Array a;
  Array b;
};

Answer multiply(const Job& job) {
  const Operands in(job);
  const Array out(in.field, in.a.rows, in.b.cols);
  const auto seconds =
      job.time([&] { FFLAS::fzero(in.field, out.rows * out.cols, out.data(), 1); },
               [&] {
                 FFLAS::fgemm(in.field, FFLAS::FflasNoTrans, FFLAS::FflasNoTrans, out.rows,
                              out.cols, in.a.cols, in.field.one, in.a.data(), in.a.cols,
                              in.b.data(), in.b.cols, in.field.zero, out.data(), out.cols);
               });
  return {seconds, 0, out.packed(job)};
}

Answer times_vector(const Job& job) {
  const Operands in(job);
  const Array out(in.field, in.a.rows, 1);
  const auto run = [&] {
    FFLAS::fgemv(in.field, FFLAS::FflasNoTrans, in.a.rows, in.a.cols, in.field.one, in.a.data(),
                 in.a.cols, in.b.data(), 1, in.field.zero, out.data(), 1);
  };
  const auto seconds = job.time([&] { FFLAS::fzero(in.field, out.rows, out.data(), 1); }, run);
  return {seconds, 0, out.packed(job)};
}

Answer rank(const Job& job) {
  const Operands in(job);
  Array a(in.field, in.a.rows, in.a.cols);
  std::vector<std::size_t> p(a.rows);
  std::vector<std::size_t> q(a.cols);
  Answer answer;
  answer.seconds = in.time_on(a, [&] {
    answer.rank = FFPACK::PLUQ(in.field, FFLAS::FflasNonUnit, a.rows, a.cols, a.data(), a.cols,
                               p.data(), q.data());
  });
  return answer;
}

#ifndef FFLAS_MULTIPRECISION
template <FFPACK::FFPACK_LU_TAG method>
Answer rref(const Job& job) {
  const Operands in(job);
  Array a(in.field, in.a.rows, in.a.cols);
  std::vector<std::size_t> p(a.rows);
  std::vector<std::size_t> q(a.cols);
  const auto seconds = in.time_on(a, [&] {
    const std::size_t r = FFPACK::ReducedRowEchelonForm(in.field, a.rows, a.cols, a.data(), a.cols,
                                                        p.data(), q.data(), false, method);
    FFPACK::getReducedEchelonForm(in.field, FFLAS::FflasUpper, a.rows, a.cols, r, q.data(),
                                  a.data(), a.cols, method);
  });
  return {seconds, 0, a.packed(job)};
}

Answer nullspace(const Job& job) {
  const Operands in(job);
  Array a(in.field, in.a.rows, in.a.cols);
  Array basis(nullptr, 0, 0);
  const auto seconds = in.time_on(a, [&] {
    Element* entries = nullptr;
    std::size_t stride = 0;
    std::size_t nullity = 0;
    FFPACK::NullSpaceBasis(in.field, FFLAS::FflasRight, a.rows, a.cols, a.data(), a.cols, entries,
                           stride, nullity);
    basis = Array(entries, a.cols, nullity);
  });
  return {seconds, 0, basis.packed(job)};
}

Answer solve(const Job& job) {
  const Operands in(job);
  Array a(in.field, in.a.rows, in.a.cols);
  Array x(in.field, in.b.rows, in.b.cols);
  const auto restore = [&] {
    a.assign(in.a);
    x.assign(in.b);
  };
  const auto seconds = job.time(restore, [&] {
    int inconsistent = 0;
    FFPACK::fgesv(in.field, FFLAS::FflasLeft, x.rows, x.cols, a.data(), a.cols, x.data(), x.cols,
                  &inconsistent);
  });
  return {seconds, 0, x.packed(job)};
}

/// FFPACK::Invert's steps and one more: in 2.5.0 it leaves out the permutation q, and so is wrong
/// when the pivots are not on the diagonal.
Answer inverse_in_place(const Job& job) {
  const Operands in(job);
  const std::size_t n = in.a.rows;
  Array a(in.field, n, n);
  std::vector<std::size_t> p(n);
  std::vector<std::size_t> q(n);
  const auto seconds = in.time_on(a, [&] {
    FFPACK::ReducedRowEchelonForm(in.field, n, n, a.data(), n, p.data(), q.data(), true,
                                  FFPACK::FfpackGaussJordanTile);
    FFPACK::applyP(in.field, FFLAS::FflasRight, FFLAS::FflasNoTrans, n, 0, n, a.data(), n,
                   p.data());
    FFPACK::applyP(in.field, FFLAS::FflasLeft, FFLAS::FflasTrans, n, 0, n, a.data(), n, q.data());
  });
  return {seconds, 0, a.packed(job)};
}

Answer inverse_by_lu(const Job& job) {
  const Operands in(job);
  const std::size_t n = in.a.rows;
  Array a(in.field, n, n);
  const Array out(in.field, n, n);
  const auto seconds = in.time_on(a, [&] {
    int nullity = 0;
    FFPACK::Invert2(in.field, n, a.data(), n, out.data(), n, nullity);
  });
  return {seconds, 0, out.packed(job)};
}
#endif

bool suits(std::uint64_t modulus) {
#ifdef FFLAS_MULTIPRECISION
  return modulus >> 26 != 0;  // Below that, a single double is one residue already.
#else
  return modulus >= static_cast<std::uint64_t>(Field::minCardinality()) &&
         modulus <= static_cast<std::uint64_t>(Field::maxCardinality());
#endif
}

}  // namespace

Peer peer_for(std::uint64_t modulus) {
  const std::string library =
      std::string("FFLAS-FFPACK " __FFLASFFPACK_VERSION ", OpenBLAS ") + openblas_get_corename();
  if (!suits(modulus)) return {library, {}};
  const std::string on = " on " FFLAS_FIELD_NAME;
  return {library,
          {
              {"multiply", "fgemm" + on, multiply},
              {"matvec", "fgemm" + on, multiply},
              {"matvec", "fgemv" + on, times_vector},
              {"rank", "PLUQ" + on, rank},
#ifndef FFLAS_MULTIPRECISION
              {"rref", "slab echelon form" + on, rref<FFPACK::FfpackSlabRecursive>},
              {"rref", "tile echelon form" + on, rref<FFPACK::FfpackTileRecursive>},
              {"nullspace", "NullSpaceBasis" + on, nullspace},
              {"solve", "fgesv" + on, solve},
              {"inverse", "Gauss-Jordan" + on, inverse_in_place},
              {"inverse", "Invert2" + on, inverse_by_lu},
#endif
          }};
}

}  // namespace zturbo::experiments::peers
