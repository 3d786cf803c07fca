#pragma once

#include <array>

#include "kernels/index.hpp"

namespace zturbo::experiments {

struct NamedIndexKernel {
  kernels::IndexKernel kernel;
  const char* name;
};

inline constexpr std::array<NamedIndexKernel, 3> index_kernels{{
    {kernels::IndexKernel::shifts, "shifts"},
    {kernels::IndexKernel::table, "table"},
    {kernels::IndexKernel::pdep, "pdep"},
}};

inline bool runs_here(kernels::IndexKernel kernel) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("bmi2")) return true;
#endif
  return kernel != kernels::IndexKernel::pdep;
}

}  // namespace zturbo::experiments
