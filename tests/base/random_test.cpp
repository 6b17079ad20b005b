#include "base/random.hpp"

#include <gtest/gtest.h>

namespace lumen {
namespace {

TEST(Random, GivesTheSplitMix64Sequence) {
  Random random(0);
  EXPECT_EQ(random.next(), 0xE220A8397B1DCDAF);
  EXPECT_EQ(random.next(), 0x6E789E6AA1B965F4U);
}

TEST(Random, StaysBelowTheBound) {
  Random random(1);
  for (std::uint64_t bound = 1; bound < 1000; ++bound) EXPECT_LT(random.below(bound), bound);
}

TEST(Random, IsUnbiasedForAHugeBound) {
  // A plain remainder would put half of the draws in the lowest third.
  constexpr std::uint64_t third = std::uint64_t{1} << 62;
  Random random(2);
  int low = 0;
  for (int i = 0; i < 9000; ++i) low += random.below(3 * third) < third ? 1 : 0;
  EXPECT_NEAR(low, 3000, 200);
}

}  // namespace
}  // namespace lumen
