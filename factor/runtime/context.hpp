#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "factor/runtime/meter.hpp"
#include "kernels/index.hpp"
#include "kernels/plan.hpp"
#include "kernels/row_kernels.hpp"
#include "zturbo/matrix.hpp"
#include "zturbo/options.hpp"

namespace zturbo::factor {

class BufferPool;
class Progress;

/// From this many threads on, a chain of short loops costs more than a little extra work.
inline constexpr unsigned many_threads = 8;

/// Where the recursions stop. The tests lower these, so that small matrices recurse deeply.
struct Cutoffs {
  /// The largest side of a block that is eliminated directly. For an odd prime, this and the next
  /// may not exceed kernels::most_direct_pivots.
  std::size_t elimination;
  /// The largest triangle that is inverted directly.
  std::size_t inversion;
  /// The smallest product that takes a Strassen-Winograd step. 0 leaves it to the kernel's costs.
  std::size_t strassen = 0;
  /// The largest side of a tuned base case. 0 leaves it to the kernel's blocking.
  std::size_t leaf = 0;
  /// The least work, in estimated cycles, that is worth a task.
  double task_cycles = 60'000;
  /// The largest diagonal block that a solve inverts. 0 leaves it to the kernel's costs.
  std::size_t solve_block = 0;
  /// The north half of a block gets this many more rows. NW then seldom lacks a pivot, which would
  /// shift all that follows off the lines and tiles.
  std::size_t spare_rows = 0;
  /// A block whose sides both exceed `panel` eliminates from its border as it goes, if one panel's
  /// update of both takes at most `panel_cycles`. The next block is factored during that update.
  std::size_t panel = 0;
  double panel_cycles = 0;
};

struct Counters {
  std::atomic<std::uint64_t> base_cases = 0;
  /// Non-empty calls of multiply, and those with an operand that is not aligned.
  std::atomic<std::uint64_t> products = 0;
  std::atomic<std::uint64_t> unaligned_products = 0;
};

/// out = left * right, or += or -=.
struct Product;

/// All that a computation over one field runs with.
struct Context {
  Context(Field field, const Options& options);

  /// Tells the progress, if any, of work that is done. It throws what the listener threw.
  void report(double multiply_adds) const;

  kernels::Modulus modulus;
  unsigned threads;
  Isa isa;
  Variant variant;
  Schedule schedule;
  /// Encodes the entries' indices in the paper's default variant.
  kernels::IndexKernel index_kernel;
  /// For comparing the layouts: it leaves no Morton-hybrid matrix in a computation.
  bool has_row_major_temporaries = false;
  const kernels::RowKernels* rows;
  std::shared_ptr<const std::vector<kernels::Plan>> plans;
  Cutoffs cutoffs;
  std::shared_ptr<BufferPool> pool;

  // Observers, all optional.
  Counters* counters = nullptr;
  Meter* meter = nullptr;
  Progress* progress = nullptr;
  /// More than 1 where an entry is a block of the caller's entries.
  double multiply_add_worth = 1;
  /// Sees each base case of a product, on the thread that is about to run it.
  std::function<void(const Product&)> on_base_case = nullptr;
};

/// An estimate for a tuned m by k times k by n product.
inline double product_cycles(const Context& context, std::size_t m, std::size_t n, std::size_t k) {
  return kernels::cheapest(*context.plans, m, n, k).cycles(m, n, k);
}

/// Work is cut at multiples of this many columns, which fill the widest vector at any entry width.
inline std::size_t vector_unit(const Context& context) {
  return context.modulus.bits == 1 ? 512 : 64;
}

}  // namespace zturbo::factor
