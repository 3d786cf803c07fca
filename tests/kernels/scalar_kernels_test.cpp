// The index kernels and the scalar arithmetic.

#include "kernels/arithmetic.hpp"
#include "kernels/dispatch.hpp"
#include "tests/support/cases.hpp"

namespace zturbo::testing {
namespace {

using kernels::IndexKernel;
using kernels::TileShape;

template <class Check>
void for_each_interleaver(Check check) {
  for (const IndexKernel kernel : {IndexKernel::shifts, IndexKernel::table, IndexKernel::pdep}) {
    if (kernels::cpu_has(kernel)) kernels::with_interleaver(kernel, check);
  }
}

std::uint64_t encode_bit_by_bit(TileShape tile, std::uint64_t i, std::uint64_t j) {
  std::uint64_t number = 0;
  for (int bit = 31; bit >= 0; --bit) {
    number = number * 4 + (i / tile.rows() >> bit & 1) * 2 + (j / tile.cols() >> bit & 1);
  }
  return (number * tile.rows() + i % tile.rows()) * tile.cols() + j % tile.cols();
}

TEST(Index, ThePapersExamples) {
  for_each_interleaver([]<class Bits>(Bits) {
    const TileShape four{2, 2};
    EXPECT_EQ(kernels::encode<Bits>(four, 1, 1), 5U);
    EXPECT_EQ(kernels::encode<Bits>(four, 2, 1), 9U);
    EXPECT_EQ(kernels::encode<Bits>(four, 2, 3), 11U);
    EXPECT_EQ(kernels::encode<Bits>(four, 4, 12), 112U);
  });
}

TEST(Index, EveryKernelAgreesOnAll64Bits) {
  for_each_interleaver([]<class Bits>(Bits) {
    Random random(1);
    for (int trial = 0; trial < 20000; ++trial) {
      const TileShape tile{static_cast<unsigned>(random.between(0, 12)),
                           static_cast<unsigned>(random.between(0, 12))};
      const unsigned levels = (64 - tile.area_bits()) / 2;
      const std::uint64_t i = random.word() >> (64 - levels - tile.row_bits);
      const std::uint64_t j = random.word() >> (64 - levels - tile.col_bits);
      const std::uint64_t z = kernels::encode<Bits>(tile, i, j);
      ASSERT_TRUE(z == encode_bit_by_bit(tile, i, j) && kernels::extract_i<Bits>(tile, z) == i &&
                  kernels::extract_j<Bits>(tile, z) == j)
          << i << ", " << j;
    }
  });
}

TEST(Arithmetic, PrimalityAgreesWithASieve) {
  std::vector<bool> is_composite(70000);
  for (std::size_t n = 2; n < is_composite.size(); ++n) {
    ASSERT_EQ(kernels::is_prime(n), !is_composite[n]) << n;
    for (std::size_t multiple = 2 * n; multiple < is_composite.size(); multiple += n)
      is_composite[multiple] = true;
  }
}

TEST(Arithmetic, PseudoprimesAreRefused) {
  // 3215031751 passes the first four bases, and 3825123056546413051 the first eleven.
  for (const std::uint64_t n : {0UL, 1UL, 4UL, 561UL, 3215031751UL, 3825123056546413051UL,
                                4294967291UL * 4294967291UL, ~0UL}) {
    EXPECT_THROW(Field{n}, std::invalid_argument) << n;
  }
  EXPECT_EQ(prime_at_most(~0UL), 0UL - 59);
}

TEST(Arithmetic, MatchesTheReferenceUpToTheLargestPrime) {
  Random random(2);
  for (const std::uint64_t p : primes) {
    for (int trial = 0; trial < 500; ++trial) {
      const std::uint64_t a = trial < 2 ? p - 1 : random.between(1, p - 1);
      const std::uint64_t b = trial % 2 == 0 ? p - 1 : random.between(0, p - 1);
      ASSERT_TRUE(kernels::add_mod(a, b, p) == reference::add(a, b, p) &&
                  kernels::subtract_mod(a, b, p) == reference::subtract(a, b, p) &&
                  reference::multiply(a, kernels::inverse_mod(a, p), p) == 1)
          << a << ", " << b << " mod " << p;
    }
  }
}

}  // namespace
}  // namespace zturbo::testing
