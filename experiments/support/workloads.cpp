#include "experiments/support/workloads.hpp"

#include "factor/elimination/verification.hpp"
#include "factor/product/freivalds.hpp"
#include "factor/product/multiply.hpp"
#include "factor/runtime/tasks.hpp"
#include "layout/transfer.hpp"
#include "zturbo/errors.hpp"
#include "zturbo/generate.hpp"

namespace zturbo::experiments {

factor::Context context_for(Field field, const std::string& variant, unsigned threads) {
  return {field,
          {.threads = threads,
           .variant = variant == "default"   ? Variant::paper_default
                      : variant == "aligned" ? Variant::aligned
                                             : Variant::tuned}};
}

Matrix Arrangement::make(Field field, std::size_t rows, std::size_t cols) const {
  if (order == Order::morton) return {field, rows, cols, tile};
  const unsigned bits = kernels::Modulus(field.modulus()).bits;
  const std::size_t width = order == Order::padded_rows ? layout::odd_lines_width(cols, bits)
                                                        : kernels::padded_cols(cols, bits);
  return layout::Storage::make_matrix(field, rows, width, layout::choose_tile(field, tile),
                                      layout::single_tile(rows, width));
}

std::vector<double> Workload::time(const factor::Context& context, Repetitions repetitions,
                                   const std::function<void()>& after_each) {
  const auto reset = [&] {
    prepare();
    if (context.meter != nullptr) *context.meter = {};
    if (factor::Counters* counters = context.counters) {
      counters->base_cases = counters->products = counters->unaligned_products = 0;
    }
  };
  return repetitions.time(reset, [&] {
    factor::run(context, [&] { compute(context); });
    after_each();
  });
}

bool time_in_turns(const std::vector<Competitor>& competitors, Repetitions repetitions, Row& row) {
  const std::size_t turns = std::max<std::size_t>(repetitions.least, 3);
  const Repetitions one_turn{1, repetitions.budget_seconds / static_cast<double>(turns)};
  std::vector<std::vector<double>> seconds(competitors.size());
  bool is_right = true;
  for (std::size_t turn = 1; turn <= turns; ++turn) {
    for (std::size_t c = 0; c < competitors.size(); ++c) {
      const auto& [column, workload, context, after_each, after_turn] = competitors[c];
      seconds[c].push_back(median(workload->time(context, one_turn, after_each)));
      after_turn();
      if (turn < turns) continue;
      row.set_timing(column, seconds[c]);
      is_right &= workload->is_right();
    }
  }
  return is_right;
}

WindowProduct::WindowProduct(Field field, std::size_t side, Arrangement arrangement,
                             const Geometry& geometry, std::uint64_t seed)
    : geometry_(geometry),
      out_(arrangement.make(field, side, side)),
      left_(arrangement.make(field, side, side)),
      right_(arrangement.make(field, side, side)) {
  left_.window(geometry.left()).copy_from(random_matrix(field, geometry.m, geometry.k, seed));
  right_.window(geometry.right()).copy_from(random_matrix(field, geometry.k, geometry.n, seed + 1));
}

void WindowProduct::prepare() { layout::clear(out_.window(geometry_.out())); }

void WindowProduct::compute(const factor::Context& context) {
  factor::multiply(context, {out_.window(geometry_.out()), Update::overwrite,
                             left_.window(geometry_.left()), right_.window(geometry_.right())});
}

bool WindowProduct::is_right() const {
  const Matrix probe = factor::random_columns(out_.field(), geometry_.n);
  return multiply(out_.window(geometry_.out()), probe) ==
         multiply(left_.window(geometry_.left()),
                  multiply(right_.window(geometry_.right()), probe));
}

namespace {

/// The lowest bit of each entry, over another field.
Matrix parities(const ConstView& source, Field field) {
  std::vector<std::uint64_t> entries(source.rows() * source.cols());
  source.copy_to(entries, source.cols());
  for (std::uint64_t& entry : entries) entry &= 1;
  Matrix result(field, source.rows(), source.cols());
  result.view().copy_from(entries, source.cols());
  return result;
}

}  // namespace

// Any prime whose entries take a byte lends its storage. The arithmetic is the context's.
ByteProduct::ByteProduct(std::size_t side, std::size_t tile, const Geometry& geometry,
                         std::uint64_t seed)
    : WindowProduct(Field(251), side, {tile}, geometry, seed) {
  for (const View& operand : {left_.window(geometry.left()), right_.window(geometry.right())})
    operand.copy_from(parities(operand, operand.field()));
}

bool ByteProduct::is_right() const {
  const Matrix bits = multiply(parities(left_.window(geometry_.left()), Field(2)),
                               parities(right_.window(geometry_.right()), Field(2)));
  return out_.window(geometry_.out()) == parities(bits, out_.field());
}

Elimination::Elimination(const ConstView& input, std::optional<std::size_t> known_rank,
                         Arrangement arrangement, std::size_t row, std::size_t col)
    : known_rank_(known_rank),
      window_{row, col, input.rows(), input.cols()},
      input_(arrangement.make(input.field(), row + input.rows(), col + input.cols())),
      copy_(input.field(), 0, 0) {
  input_.window(window_).copy_from(input);
}

void Elimination::prepare() {
  pivots_.reset();
  copy_ = input_;
}

void Elimination::compute(const factor::Context& context) {
  pivots_ = factor::eliminate(context, copy_.window(window_));
}

bool Elimination::is_right() const {
  if (!pivots_ || pivots_->rank != known_rank_.value_or(pivots_->rank)) return false;
  try {
    const factor::Context context = context_for(input_.field(), "tuned");
    const factor::PackedFactors factors{Matrix(copy_.window(window_)), *pivots_};
    factor::verify_factors(context, factors, factor::Fingerprint(context, input_.window(window_)));
    return true;
  } catch (const VerificationFailed&) {
    return false;
  }
}

std::unique_ptr<Workload> square_workload(const std::string& operation, Field field, std::size_t n,
                                          std::size_t tile, std::uint64_t seed) {
  if (operation == "factor")
    return std::make_unique<Elimination>(random_matrix_of_rank(field, n, n, n, seed), n,
                                         Arrangement{tile});
  return std::make_unique<WindowProduct>(field, n, Arrangement{tile}, Geometry{n, n, n}, seed);
}

}  // namespace zturbo::experiments
