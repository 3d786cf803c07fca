// What cachegrind runs: one product, or only its set-up, whose counts are then subtracted.

#include <cstdio>
#include <cstdlib>
#include <exception>
#include <stdexcept>

#include "experiments/locality/subject.hpp"

int main(int argc, char** argv) {
  try {
    if (argc != 7) throw std::invalid_argument("usage: PROBE P VARIANT WINDOWS N SEED PRODUCTS");
    unsetenv("ZTURBO_ISA");  // The simulated CPU has no AVX-512.
    zturbo::experiments::LocalitySubject subject(zturbo::Field(std::stoull(argv[1])), argv[2],
                                                 argv[3], std::stoull(argv[4]),
                                                 std::stoull(argv[5]));
    subject.product.prepare();
    for (int left = std::stoi(argv[6]); left > 0; --left) subject.product.compute(subject.context);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
