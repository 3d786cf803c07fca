#include <m4ri/m4ri.h>

#include <algorithm>
#include <memory>

#include "experiments/peers/workers/protocol.hpp"

namespace zturbo::experiments::peers {
namespace {

using Bits = std::unique_ptr<mzd_t, decltype(&mzd_free)>;
using Permutation = std::unique_ptr<mzp_t, decltype(&mzp_free)>;

Bits own(mzd_t* matrix) { return {matrix, mzd_free}; }

Bits zeros(std::size_t rows, std::size_t cols) {
  return own(mzd_init(static_cast<rci_t>(rows), static_cast<rci_t>(cols)));
}

Bits unpack(const PackedMatrix& source) {
  Bits matrix = zeros(source.rows, source.cols);
  const std::size_t width = source.row_words();
  for (rci_t i = 0; i < matrix->nrows; ++i) {
    std::copy_n(&source.words[i * width], width, mzd_row(matrix.get(), i));
  }
  return matrix;
}

PackedMatrix pack(const Bits& matrix) {
  PackedMatrix result(matrix->nrows, matrix->ncols, 1);
  const std::size_t width = result.row_words();
  for (rci_t i = 0; i < matrix->nrows; ++i) {
    std::copy_n(mzd_row(matrix.get(), i), width, &result.words[i * width]);
  }
  return result;
}

/// Times `run` on a copy of the job's first matrix, and leaves what it made of it in `a`.
template <class Run>
std::vector<double> time_in_place(const Job& job, Bits& a, Run run) {
  return job.time([&] { a = unpack(job.a); }, run);
}

template <auto method>
Answer multiply(const Job& job) {
  const Bits a = unpack(job.a);
  const Bits b = unpack(job.b);
  const Bits out = zeros(job.a.rows, job.b.cols);
  const auto seconds =
      job.time([&] { mzd_set_ui(out.get(), 0); }, [&] { method(out.get(), a.get(), b.get(), 0); });
  return {seconds, 0, pack(out)};
}

Answer rank_by_ple(const Job& job) {
  Bits a = own(nullptr);
  const Permutation p(mzp_init(static_cast<rci_t>(job.a.rows)), mzp_free);
  const Permutation q(mzp_init(static_cast<rci_t>(job.a.cols)), mzp_free);
  Answer answer;
  answer.seconds =
      time_in_place(job, a, [&] { answer.rank = mzd_ple(a.get(), p.get(), q.get(), 0); });
  return answer;
}

rci_t four_russians(mzd_t* a, int reduced) { return mzd_echelonize_m4ri(a, reduced, 0); }

template <auto method, bool reduced>
Answer echelon(const Job& job) {
  Bits a = own(nullptr);
  Answer answer;
  answer.seconds = time_in_place(job, a, [&] { answer.rank = method(a.get(), reduced); });
  if (reduced) answer.matrix = pack(a);
  return answer;
}

Answer nullspace(const Job& job) {
  Bits a = own(nullptr);
  Bits basis = own(nullptr);
  const auto seconds =
      time_in_place(job, a, [&] { basis = own(mzd_kernel_left_pluq(a.get(), 0)); });
  return {seconds, 0, basis ? pack(basis) : PackedMatrix(job.a.cols, 0, 1)};
}

Answer solve(const Job& job) {
  Bits a = own(nullptr);
  Bits x = own(nullptr);
  const auto restore = [&] {
    a = unpack(job.a);
    x = unpack(job.b);
  };
  const auto seconds = job.time(restore, [&] { mzd_solve_left(a.get(), x.get(), 0, 0); });
  return {seconds, 0, pack(x)};
}

Answer inverse(const Job& job) {
  const Bits a = unpack(job.a);
  const Bits out = zeros(job.a.rows, job.a.cols);
  const auto seconds = job.time([] {}, [&] { mzd_inv_m4ri(out.get(), a.get(), 0); });
  return {seconds, 0, pack(out)};
}

}  // namespace

Peer peer_for(std::uint64_t modulus) {
  const std::string library = "M4RI " M4RI_VERSION;
  if (modulus != 2) return {library, {}};
  return {library,
          {
              {"multiply", "mzd_mul", multiply<mzd_mul>},
              {"multiply", "mzd_mul_m4rm", multiply<mzd_mul_m4rm>},
              {"matvec", "mzd_mul", multiply<mzd_mul>},
              {"rank", "mzd_ple", rank_by_ple},
              {"rank", "mzd_echelonize_m4ri", echelon<four_russians, false>},
              {"rref", "mzd_echelonize_pluq", echelon<mzd_echelonize_pluq, true>},
              {"rref", "mzd_echelonize_m4ri", echelon<four_russians, true>},
              {"nullspace", "mzd_kernel_left_pluq", nullspace},
              {"solve", "mzd_solve_left", solve},
              {"inverse", "mzd_inv_m4ri", inverse},
          }};
}

}  // namespace zturbo::experiments::peers
