#include <flint/flint.h>
#include <flint/nmod_mat.h>

#include "experiments/peers/workers/protocol.hpp"

namespace zturbo::experiments::peers {
namespace {

class Residues {
 public:
  Residues(std::size_t rows, std::size_t cols, std::uint64_t modulus) {
    nmod_mat_init(matrix_, static_cast<slong>(rows), static_cast<slong>(cols), modulus);
  }

  Residues(const PackedMatrix& source, std::uint64_t modulus)
      : Residues(source.rows, source.cols, modulus) {
    assign(source);
  }

  Residues(const Residues&) = delete;
  Residues& operator=(const Residues&) = delete;
  ~Residues() { nmod_mat_clear(matrix_); }

  nmod_mat_struct* get() { return matrix_; }

  void assign(const PackedMatrix& source) {
    for (std::size_t i = 0; i < source.rows; ++i) {
      for (std::size_t j = 0; j < source.cols; ++j)
        nmod_mat_entry(matrix_, i, j) = source.get(i, j);
    }
  }

  /// The first `cols` columns.
  [[nodiscard]] PackedMatrix packed(const Job& job, std::size_t cols) const {
    PackedMatrix result(matrix_->r, cols, job.a.bits);
    for (std::size_t i = 0; i < result.rows; ++i) {
      for (std::size_t j = 0; j < cols; ++j) result.set(i, j, nmod_mat_entry(matrix_, i, j));
    }
    return result;
  }

 private:
  nmod_mat_t matrix_;
};

/// Times `method(out, a, b)`, for an output as high as `a` and as wide as `b`.
template <auto method>
Answer binary(const Job& job) {
  Residues a(job.a, job.modulus);
  Residues b(job.b, job.modulus);
  Residues out(job.a.rows, job.b.cols, job.modulus);
  const auto seconds =
      job.time([&] { nmod_mat_zero(out.get()); }, [&] { method(out.get(), a.get(), b.get()); });
  return {seconds, 0, out.packed(job, job.b.cols)};
}

Answer rank(const Job& job) {
  Residues a(job.a.rows, job.a.cols, job.modulus);
  std::vector<slong> permutation(job.a.rows);
  Answer answer;
  answer.seconds = job.time([&] { a.assign(job.a); },
                            [&] { answer.rank = nmod_mat_lu(permutation.data(), a.get(), 0); });
  return answer;
}

Answer rref(const Job& job) {
  Residues a(job.a.rows, job.a.cols, job.modulus);
  const auto seconds = job.time([&] { a.assign(job.a); }, [&] { nmod_mat_rref(a.get()); });
  return {seconds, 0, a.packed(job, job.a.cols)};
}

Answer nullspace(const Job& job) {
  Residues a(job.a, job.modulus);
  Residues basis(job.a.cols, job.a.cols, job.modulus);
  std::size_t nullity = 0;
  const auto seconds = job.time([&] { nmod_mat_zero(basis.get()); },
                                [&] { nullity = nmod_mat_nullspace(basis.get(), a.get()); });
  return {seconds, 0, basis.packed(job, nullity)};
}

Answer inverse(const Job& job) {
  Residues a(job.a, job.modulus);
  Residues out(job.a.rows, job.a.cols, job.modulus);
  const auto seconds =
      job.time([&] { nmod_mat_zero(out.get()); }, [&] { nmod_mat_inv(out.get(), a.get()); });
  return {seconds, 0, out.packed(job, job.a.cols)};
}

}  // namespace

Peer peer_for(std::uint64_t /*modulus*/) {
  return {"FLINT " FLINT_VERSION,
          {
              {"multiply", "nmod_mat_mul", binary<nmod_mat_mul>},
              {"matvec", "nmod_mat_mul", binary<nmod_mat_mul>},
              {"rank", "nmod_mat_lu", rank},
              {"rref", "nmod_mat_rref", rref},
              {"nullspace", "nmod_mat_nullspace", nullspace},
              {"solve", "nmod_mat_solve", binary<nmod_mat_solve>},
              {"inverse", "nmod_mat_inv", inverse},
          }};
}

}  // namespace zturbo::experiments::peers
