#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "factor/runtime/context.hpp"

// With team.cpp, all of zturbo's OpenMP. Exceptions that tasks throw are carried to the caller.

namespace zturbo::factor {

/// Runs a whole computation, in the one parallel region that its tasks share. Outside of this,
/// parallel_for runs its tasks one after another.
void run(const Context& context, const std::function<void()>& computation);

/// The same for a public call of about this many multiply-adds: it reports progress, and starts
/// no threads for a small job.
void run(Field field, const Options& options, double multiply_adds,
         const std::function<void(const Context&)>& computation);

/// Runs task(0) to task(count - 1), and waits for them. They may start tasks of their own.
void parallel_for(const Context& context, std::size_t count,
                  const std::function<void(std::size_t)>& task);

/// Two tasks whose costs are not known, so each may use every thread of any kind of context.
template <class C, class First, class Second>
void run_both(const C& context, bool at_once, const First& first, const Second& second) {
  if (at_once) return parallel_for(context, 2, [&](std::size_t t) { t == 0 ? first() : second(); });
  first();
  second();
}

/// Shares [0, length) out as task(first, count), in multiples of `unit`. `cycles` estimates the
/// whole work.
void parallel_ranges(const Context& context, std::size_t length, std::size_t unit, double cycles,
                     const std::function<void(std::size_t, std::size_t)>& task);

/// Work with parallelism of its own, on some kind of context. It is skipped if its estimate is 0.
template <class C>
struct BranchOf {
  double cycles;
  std::function<void(const C&)> run;
};

/// Runs independent branches: at once if the threads can be divided fairly between them, and
/// otherwise one after the other.
void side_by_side(const Context& context, std::vector<BranchOf<Context>> branches);

/// Work of up to so many cycles is never cut, since its halves would not be worth a task.
inline double longest_uncut(const Context& context) { return 2 * context.cutoffs.task_cycles; }

/// How long the tasks of a product of so many cycles may be, to keep the threads busy.
double longest_task(const Context& context, double cycles);

}  // namespace zturbo::factor
