#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "experiments/runner/row.hpp"
#include "experiments/runner/timing.hpp"
#include "experiments/support/geometry.hpp"
#include "factor/elimination/packed_factors.hpp"
#include "factor/runtime/context.hpp"

namespace zturbo::experiments {

inline constexpr std::size_t paper_tile = 32;

/// For "default", "aligned" or "tuned".
factor::Context context_for(Field field, const std::string& variant, unsigned threads = 1);

/// How a workload's matrices are stored.
struct Arrangement {
  /// The rows of a row-major matrix start on cache lines. Padded ones are an odd number apart.
  enum class Order { morton, row_major, padded_rows };

  /// A zero matrix of at least this shape.
  [[nodiscard]] Matrix make(Field field, std::size_t rows, std::size_t cols) const;

  /// 0 is the library's choice.
  std::size_t tile = 0;
  Order order = Order::morton;
};

/// A computation on seeded matrices that can be repeated and checked.
class Workload {
 public:
  Workload() = default;
  Workload(const Workload&) = delete;
  Workload& operator=(const Workload&) = delete;
  virtual ~Workload() = default;

  /// The context's counters and meter start from zero in each repetition. `after_each` may read
  /// them.
  std::vector<double> time(
      const factor::Context& context, Repetitions repetitions,
      const std::function<void()>& after_each = [] {});

  /// Discards the last result, so that it cannot pass for the next one.
  virtual void prepare() = 0;
  virtual void compute(const factor::Context& context) = 0;
  /// Checks the last result by Freivalds' method.
  [[nodiscard]] virtual bool is_right() const = 0;
};

/// One of the things that a row compares, and the name of its timing.
struct Competitor {
  std::string column;
  Workload* workload;
  factor::Context context;
  std::function<void()> after_each = [] {};
  std::function<void()> after_turn = [] {};
};

/// A shared machine's speed drifts, so the competitors take turns: `repetitions.least` of them, and
/// at least three. A turn gives one time, the median of the runs that fit its share of the budget.
/// Returns whether every last result was right.
bool time_in_turns(const std::vector<Competitor>& competitors, Repetitions repetitions, Row& row);

/// A product of random windows of three square parents.
class WindowProduct : public Workload {
 public:
  WindowProduct(Field field, std::size_t side, Arrangement arrangement, const Geometry& geometry,
                std::uint64_t seed);

  void prepare() override;
  void compute(const factor::Context& context) override;
  [[nodiscard]] bool is_right() const override;

 protected:
  Geometry geometry_;
  Matrix out_;
  Matrix left_;
  Matrix right_;
};

/// The same over GF(2) with one entry to a byte, for the paper's two variants alone.
class ByteProduct final : public WindowProduct {
 public:
  ByteProduct(std::size_t side, std::size_t tile, const Geometry& geometry, std::uint64_t seed);

  /// Compares every entry with the library's product of bits.
  [[nodiscard]] bool is_right() const override;
};

/// The factorisation of a window whose corner is at (row, col).
class Elimination : public Workload {
 public:
  Elimination(const ConstView& input, std::optional<std::size_t> known_rank,
              Arrangement arrangement, std::size_t row = 0, std::size_t col = 0);

  void prepare() override;
  void compute(const factor::Context& context) override;
  [[nodiscard]] bool is_right() const override;

 private:
  std::optional<std::size_t> known_rank_;
  Window window_;
  Matrix input_;
  Matrix copy_;
  std::optional<factor::Pivots> pivots_;
};

/// "multiply" or "factor", on whole n by n matrices. The latter has a random rank profile.
std::unique_ptr<Workload> square_workload(const std::string& operation, Field field, std::size_t n,
                                          std::size_t tile, std::uint64_t seed);

}  // namespace zturbo::experiments
