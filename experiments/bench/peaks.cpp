#include "experiments/bench/peaks.hpp"

#include <chrono>
#include <cstddef>

namespace zturbo::bench {

#ifdef __x86_64__
namespace {

constexpr std::size_t rounds = 20'000;
constexpr double steps_per_round = 12;
alignas(64) const char zeros[1024]{};

// Twelve independent copies of STEP, in which \r is the accumulator's number. Registers 12 and 13
// are the operands, 14 is spare, and %1 points to zeros.
#define PEAK_LOOP(CLEAR, STEP, LEAVE)                                                            \
  [] {                                                                                           \
    std::size_t left = rounds;                                                                   \
    asm volatile(".irp r,0,1,2,3,4,5,6,7,8,9,10,11,12,13\n" CLEAR                                \
                 "\n.endr\n"                                                                     \
                 "1:\n.irp r,0,1,2,3,4,5,6,7,8,9,10,11\n" STEP                                   \
                 "\n.endr\n"                                                                     \
                 "dec %0\njnz 1b\n" LEAVE                                                        \
                 : "+r"(left)                                                                    \
                 : "r"(zeros)                                                                    \
                 : "cc", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8", \
                   "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14");                         \
  }
#define SSE_LOOP(STEP) PEAK_LOOP("pxor %%xmm\\r, %%xmm\\r", STEP, "")
#define AVX_LOOP(STEP) PEAK_LOOP("vpxor %%xmm\\r, %%xmm\\r, %%xmm\\r", STEP, "vzeroupper")

struct Peak {
  std::string_view kernel;
  double multiply_adds_per_step;
  void (*loop)();
};

/// Over GF(2) a table look-up is one load, and stands for 32 / 7 bits of k. Over GF(3) it stands
/// for three values of k, and takes seven logical operations, or four with AVX-512.
constexpr double lookup = 32.0 / 7;

const Peak peaks[] = {
    {"portable-trit-tables", 128 * 3, SSE_LOOP(".rept 7\npxor %%xmm12, %%xmm\\r\n.endr")},
    {"avx2-trit-tables", 256 * 3, AVX_LOOP(".rept 7\nvpxor %%ymm12, %%ymm\\r, %%ymm\\r\n.endr")},
    {"avx512-trit-tables", 512 * 3, AVX_LOOP(".rept 4\nvpxord %%zmm12, %%zmm\\r, %%zmm\\r\n.endr")},
    {"portable-doubles", 2,
     SSE_LOOP("movapd %%xmm12, %%xmm14\nmulpd %%xmm13, %%xmm14\naddpd %%xmm14, %%xmm\\r")},
    {"portable-bit-tables", 128 * lookup, SSE_LOOP("pxor 64*\\r(%1), %%xmm\\r")},
    {"avx2-doubles", 4, AVX_LOOP("vfmadd231pd %%ymm12, %%ymm13, %%ymm\\r")},
    {"avx2-words", 16,
     AVX_LOOP("vpmaddwd %%ymm12, %%ymm13, %%ymm14\nvpaddd %%ymm14, %%ymm\\r, %%ymm\\r")},
    {"avx2-bytes", 32,
     AVX_LOOP("vpmaddubsw %%ymm12, %%ymm13, %%ymm14\nvpaddw %%ymm14, %%ymm\\r, %%ymm\\r")},
    {"avx2-bit-tables", 256 * lookup, AVX_LOOP("vpxor 64*\\r(%1), %%ymm\\r, %%ymm\\r")},
    {"avx512-doubles", 8, AVX_LOOP("vfmadd231pd %%zmm12, %%zmm13, %%zmm\\r")},
    {"avx512-words", 32,
     AVX_LOOP("vpmaddwd %%zmm12, %%zmm13, %%zmm14\nvpaddd %%zmm14, %%zmm\\r, %%zmm\\r")},
    {"avx512-bytes", 64,
     AVX_LOOP("vpmaddubsw %%zmm12, %%zmm13, %%zmm14\nvpaddw %%zmm14, %%zmm\\r, %%zmm\\r")},
    {"avx512-bit-tables", 512 * lookup, AVX_LOOP("vpxord 64*\\r(%1), %%zmm\\r, %%zmm\\r")},
    {"avx512-vnni-words", 32, AVX_LOOP("vpdpwssd %%zmm12, %%zmm13, %%zmm\\r")},
    {"avx512-vnni-bytes", 64, AVX_LOOP("vpdpbusd %%zmm12, %%zmm13, %%zmm\\r")},
    {"avx512-gfni-bits", 4096, AVX_LOOP("vgf2p8affineqb $0, %%zmm12, %%zmm13, %%zmm\\r")},
};

/// A lifted kernel has the instructions of a direct one.
std::string_view direct_kernel(std::string_view kernel) {
  if (kernel == "avx2-lifted") return "avx2-words";
  if (kernel == "avx512-lifted") return "avx512-words";
  return kernel == "avx512-vnni-lifted" ? "avx512-vnni-bytes" : kernel;
}

}  // namespace

double measure_peak(std::string_view kernel) {
  using Clock = std::chrono::steady_clock;
  for (const Peak& peak : peaks) {
    if (peak.kernel != direct_kernel(kernel)) continue;
    const Clock::time_point start = Clock::now();
    double loops = 0;
    std::chrono::duration<double> elapsed{};
    for (; elapsed < std::chrono::milliseconds(100); elapsed = Clock::now() - start, ++loops)
      peak.loop();
    return loops * rounds * steps_per_round * peak.multiply_adds_per_step / elapsed.count();
  }
  return 0;
}
#else
double measure_peak(std::string_view /*kernel*/) { return 0; }
#endif

}  // namespace zturbo::bench
