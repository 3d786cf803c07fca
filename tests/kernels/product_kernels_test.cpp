#include "kernels/dispatch.hpp"
#include "tests/kernels/avx512/models.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/kernel_checks.hpp"

namespace zturbo::testing {
namespace {

TEST(ProductKernels, MatchTheReferenceOnRandomShapes) {
  for (const Isa isa : available_isas()) {
    for (const auto* kernel : kernels::product_kernels(isa)) check_on_random_shapes(*kernel);
  }
}

TEST(ProductKernels, AreExactAtTheExtremes) {
  for (const Isa isa : available_isas()) {
    for (const auto* kernel : kernels::product_kernels(isa)) check_at_the_extremes(*kernel);
  }
}

#ifdef __x86_64__
TEST(ProductKernels, VnniAndGfniAreRightOnAModelOfTheirInstructions) {
  if (!kernels::cpu_has(Isa::avx512)) GTEST_SKIP() << "the models need AVX-512";
  for (const auto* kernel :
       {&models::vnni_bytes, &models::vnni_words, &models::vnni_lifted, &models::gfni_bits}) {
    check_on_random_shapes(*kernel);
    check_at_the_extremes(*kernel);
  }
}
#endif

TEST(ProductKernels, EveryBitLengthHasAPackedKernel) {
  for (const Isa isa : available_isas()) {
    for (unsigned bits = 2; bits <= 64; ++bits) {
      const Field field(prime_at_most(~std::uint64_t{0} >> (64 - bits)));
      const factor::Context context(field, {.isa = isa});
      EXPECT_TRUE(std::any_of(context.plans->begin(), context.plans->end(),
                              [](const kernels::Plan& plan) {
                                return plan.kernel->arithmetic != kernels::Arithmetic::residues;
                              }))
          << field.modulus();
    }
  }
}

}  // namespace
}  // namespace zturbo::testing
