#include "factor/runtime/tasks.hpp"

#include <algorithm>
#include <atomic>
#include <cfenv>
#include <cmath>
#include <exception>
#include <optional>
#include <span>

#include "factor/runtime/progress.hpp"
#include "factor/runtime/team.hpp"

namespace zturbo::factor {
namespace {

/// The kernels round to nearest, whatever mode the calling program works in.
class NearestRounding {
 public:
  NearestRounding() {
    if (callers_mode_ != FE_TONEAREST) std::fesetround(FE_TONEAREST);
  }
  NearestRounding(const NearestRounding&) = delete;
  NearestRounding& operator=(const NearestRounding&) = delete;
  ~NearestRounding() {
    if (callers_mode_ != FE_TONEAREST) std::fesetround(callers_mode_);
  }

 private:
  int callers_mode_ = std::fegetround();
};

/// Keeps the first exception, since none may leave an OpenMP construct.
class Failure {
 public:
  template <class Work>
  void attempt(const Work& work) noexcept {
    try {
      const NearestRounding rounding;
      work();
    } catch (...) {
      if (!failed_.exchange(true)) first_ = std::current_exception();
    }
  }

  [[nodiscard]] bool occurred() const { return failed_; }

  void rethrow() const {
    if (first_) std::rethrow_exception(first_);
  }

 private:
  std::atomic<bool> failed_ = false;
  std::exception_ptr first_;
};

/// How many equal tasks keep the threads busy with so much work. Fewer tasks pack less, but the
/// threads wait for the last one. So two threads get slack only where its cost is negligible, and
/// many threads get more of it while the tasks stay long.
std::size_t tasks_wanted(const Context& context, double cycles) {
  if (context.threads <= 2) return context.threads == 2 && cycles > 1e8 ? 8 : context.threads;
  constexpr double long_task_cycles = 1.5e6;
  const double each = std::clamp(cycles / long_task_cycles / context.threads, 4.0, 16.0);
  return context.threads * static_cast<std::size_t>(each);
}

/// The threads of each branch, or nothing if they had better take turns.
std::vector<unsigned> shares_of(const Context& context,
                                std::span<const BranchOf<Context>> branches) {
  if (context.threads == 1 || branches.size() < 2) return {};
  double total = 0;
  for (const auto& branch : branches) total += branch.cycles;
  const double fair = total / context.threads;
  std::vector<unsigned> shares;
  if (context.threads >= many_threads) {
    // A share only sets how finely a branch is cut, and so many threads even out short tasks.
    if (total < context.cutoffs.task_cycles) return {};
    for (const auto& branch : branches)
      shares.push_back(std::max(many_threads, static_cast<unsigned>(branch.cycles / fair)));
    return shares;
  }
  constexpr double tolerated_excess = 1.15;
  for (const auto& branch : branches) {
    shares.push_back(std::max(1U, static_cast<unsigned>(std::lround(branch.cycles / fair))));
    if (branch.cycles < context.cutoffs.task_cycles ||
        branch.cycles / shares.back() > tolerated_excess * fair)
      return {};
  }
  return shares;
}

}  // namespace

void run(const Context& context, const std::function<void()>& computation) {
  Failure failure;
  if (context.meter != nullptr) {
    failure.attempt([&] { context.meter->run_whole(computation); });
  } else if (context.threads == 1) {
    failure.attempt(computation);
  } else {
    run_in_team(context.threads, [&] { failure.attempt(computation); });
  }
  failure.rethrow();
}

void run(Field field, const Options& options, double multiply_adds,
         const std::function<void(const Context&)>& computation) {
  std::optional<Context> context;
  {
    const NearestRounding rounding;  // Plans hold rounded constants.
    context.emplace(field, options);
  }
  // Each thread should get at least a 64 by 64 by 64 product of the widest entries.
  const double shares = multiply_adds * context->modulus.bits / 0x1p24;
  context->threads = static_cast<unsigned>(std::clamp<double>(shares, 1, context->threads));
  Progress progress(options.progress, multiply_adds);
  if (options.progress) context->progress = &progress;
  run(*context, [&] { computation(*context); });
  if (options.progress) progress.finish();
}

void parallel_for(const Context& context, std::size_t count,
                  const std::function<void(std::size_t)>& task) {
  if (count <= 1 || context.threads == 1) {
    for (std::size_t i = 0; i < count; ++i) task(i);
    return;
  }
  if (context.meter != nullptr) return context.meter->run_tasks(count, task);

  // The runtime's queue has one lock, so it gets one task a thread, and they share a counter.
  Failure failure;
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    failure.attempt([&] {
      for (std::size_t i = next++; i < count && !failure.occurred(); i = next++) task(i);
    });
  };
  const std::size_t helpers = std::min<std::size_t>(count, context.threads) - 1;
#pragma omp taskgroup
  {
    for (std::size_t i = 0; i < helpers; ++i) {
#pragma omp task default(none) shared(work)
      work();
    }
    work();
  }
  failure.rethrow();
}

double longest_task(const Context& context, double cycles) {
  // Halves are not quite equal, and each repeats some packing; hence the margin.
  return std::max(longest_uncut(context),
                  1.5 * cycles / static_cast<double>(tasks_wanted(context, cycles)));
}

void side_by_side(const Context& context, std::vector<BranchOf<Context>> branches) {
  std::erase_if(branches, [](const auto& branch) { return branch.cycles == 0; });
  const std::vector<unsigned> shares = shares_of(context, branches);
  if (shares.empty()) {
    for (const auto& branch : branches) branch.run(context);
    return;
  }
  parallel_for(context, branches.size(), [&](std::size_t b) {
    Context share = context;
    share.threads = shares[b];
    branches[b].run(share);
  });
}

void parallel_ranges(const Context& context, std::size_t length, std::size_t unit, double cycles,
                     const std::function<void(std::size_t, std::size_t)>& task) {
  if (length == 0) return;
  const double worthwhile = cycles / context.cutoffs.task_cycles;
  // A listener can cancel only between parts.
  constexpr double longest_part_cycles = 2e8;
  const double wanted = std::max(static_cast<double>(tasks_wanted(context, cycles)),
                                 context.progress != nullptr ? cycles / longest_part_cycles : 0);
  const auto parts = static_cast<std::size_t>(std::clamp(worthwhile, 1.0, wanted));
  if (parts == 1 && context.progress == nullptr) return task(0, length);
  const std::size_t share = kernels::round_up(kernels::divide_up(length, parts), unit);
  parallel_for(context, kernels::divide_up(length, share), [&](std::size_t part) {
    task(part * share, std::min(share, length - part * share));
    context.report(0);
  });
}

}  // namespace zturbo::factor
