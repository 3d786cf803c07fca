#include "experiments/peers/problem.hpp"

#include <cmath>

#include "experiments/peers/workers/wire.hpp"
#include "layout/transfer.hpp"
#include "zturbo/zturbo.hpp"

namespace zturbo::experiments::peers {
namespace {

Matrix first_operand(const Case& c, std::uint64_t seed) {
  const Field field(c.modulus);
  if (c.input == "trefethen") return trefethen(field, c.n);
  // The side q^2 + q + 1 lies between q^2 and (q + 1)^2.
  if (c.input == "plane") return projective_plane(field, static_cast<std::size_t>(std::sqrt(c.n)));
  if (c.input == "rank") {
    return random_matrix_of_rank(field, c.m, c.n, std::min(c.m, c.n) / c.rank_divisor, seed);
  }
  return random_matrix(field, c.m, c.is_product() ? c.k : c.n, seed);
}

Matrix second_operand(const Case& c, std::uint64_t seed) {
  return c.is_product() ? random_matrix(Field(c.modulus), c.k, c.n, seed)
                        : random_matrix(Field(c.modulus), c.m, c.k, seed);
}

kernels::Block block_of(PackedMatrix& matrix) {
  return {reinterpret_cast<std::byte*>(matrix.words.data()), 8 * matrix.row_words(), matrix.rows,
          matrix.cols};
}

Matrix unpack(PackedMatrix packed, Field field) {
  Matrix matrix(field, packed.rows, packed.cols);
  layout::scatter(block_of(packed), matrix.view());
  return matrix;
}

bool same_row_space(const Matrix& a, const Matrix& b) {
  return Factorisation(a).rref() == Factorisation(b).rref();
}

}  // namespace

Matrix trefethen(Field field, std::size_t n) {
  Matrix matrix(field, n, n);
  std::uint64_t prime = 1;
  for (std::size_t i = 0; i < n; ++i) {
    while (!kernels::is_prime(++prime)) continue;
    matrix.set(i, i, prime);
    for (std::size_t distance = 1; distance <= i; distance *= 2) {
      matrix.set(i, i - distance, 1);
      matrix.set(i - distance, i, 1);
    }
  }
  return matrix;
}

PackedMatrix pack(const ConstView& matrix) {
  PackedMatrix packed(matrix.rows(), matrix.cols(), layout::bits_of(matrix));
  layout::read(matrix, block_of(packed));
  return packed;
}

Problem::Problem(Case what, std::uint64_t seed)
    : case_(std::move(what)), a_(first_operand(case_, seed)), b_(second_operand(case_, seed + 1)) {}

Solution Problem::solve(const Options& options, Repetitions repetitions) const {
  const Matrix nothing(a_.field(), 0, 0);
  Solution solution{{}, 0, nothing};
  Matrix copy = nothing;
  const auto prepare = [&] {
    solution.matrix = nothing;
    if (case_.has_output) solution.matrix = random_matrix(a_.field(), case_.m, case_.n, 0);
    if (!case_.is_product()) copy = a_;
  };
  solution.seconds = repetitions.time(prepare, [&] {
    if (case_.has_output)
      return multiply(solution.matrix.view(), Update::overwrite, a_, b_, options);
    if (case_.is_product()) {
      solution.matrix = multiply(a_, b_, options);
      return;
    }
    const Factorisation factored(std::move(copy), options);
    solution.rank = factored.rank();
    if (case_.operation == "rref") solution.matrix = factored.rref();
    if (case_.operation == "nullspace") solution.matrix = factored.nullspace();
    if (case_.operation == "solve") solution.matrix = factored.solve(b_).value();
    if (case_.operation == "inverse") solution.matrix = factored.inverse().value();
  });
  return solution;
}

UnnamedFile Problem::job_file(Repetitions repetitions) const {
  Job job{case_.modulus, repetitions.least, repetitions.budget_seconds, pack(a_), pack(b_)};
  UnnamedFile file = unnamed_file();
  Wire(file.get(), Wire::Direction::write).carry(job);
  return file;
}

bool Problem::agree(const Solution& ours, const Answer& theirs) const {
  if (case_.operation == "rank") return ours.rank == theirs.rank;
  const Matrix matrix = unpack(theirs.matrix, a_.field());
  // The peers' bases are not canonical.
  if (case_.operation == "nullspace") return same_row_space(ours.matrix, transpose(matrix));
  return ours.matrix == matrix;
}

}  // namespace zturbo::experiments::peers
