#include "factor/runtime/context.hpp"

#include "factor/runtime/progress.hpp"
#include "factor/runtime/team.hpp"
#include "factor/runtime/temporary.hpp"
#include "kernels/dispatch.hpp"

namespace zturbo::factor {
namespace {

using Plans = std::shared_ptr<const std::vector<kernels::Plan>>;

/// Planning takes longer than a small product, so each thread remembers its last field.
Plans plans_for(const kernels::Modulus& modulus, Isa isa) {
  thread_local std::pair<std::uint64_t, Isa> key;
  thread_local Plans plans;
  if (key != std::pair(modulus.p, isa)) {
    plans = std::make_shared<const std::vector<kernels::Plan>>(
        kernels::make_plans(modulus, kernels::product_kernels(isa)));
    key = {modulus.p, isa};
  }
  return plans;
}

/// It outlives the call, since a caller's next temporaries are often of the same sizes.
const std::shared_ptr<BufferPool>& callers_pool() {
  thread_local const auto pool = std::make_shared<BufferPool>();
  return pool;
}

Cutoffs cutoffs_for(unsigned bits) {
  if (bits == 1) return {.elimination = 1024, .inversion = 512};
  if (bits == 64) return {.elimination = 48, .inversion = 32};
  if (bits <= 16) return {.elimination = 128, .inversion = 128};
  return {.elimination = 80, .inversion = 64};
}

/// A random block with s more rows than columns lacks a pivot about once in p^(s + 1) times.
std::size_t spare_rows_for(std::uint64_t p) {
  constexpr std::uint64_t rarely = 1 << 13;
  std::size_t rows = 0;
  for (std::uint64_t odds = p; odds < rarely; odds *= p) ++rows;
  return rows;
}

}  // namespace

Context::Context(Field field, const Options& options)
    : modulus(field.modulus()),
      threads(team_size(options.threads)),
      isa(kernels::choose_isa(options.isa)),
      variant(options.variant),
      schedule(options.schedule),
      index_kernel(kernels::fastest_index_kernel(isa)),
      rows(&kernels::row_kernels(isa)),
      plans(plans_for(modulus, isa)),
      cutoffs(cutoffs_for(modulus.bits)),
      pool(callers_pool()) {
  cutoffs.spare_rows = spare_rows_for(modulus.p);
  if (threads >= many_threads) {
    // Tables need deeper products than register tiles do. The waits that a panel saves are worth a
    // small part of an update that takes each thread up to about ten milliseconds.
    cutoffs.panel = modulus.p <= 3 ? 1024 : 256;
    cutoffs.panel_cycles = 32e6 * threads;
  }
}

void Context::report(double multiply_adds) const {
  if (progress != nullptr) progress->advance(multiply_adds * multiply_add_worth);
}

}  // namespace zturbo::factor
