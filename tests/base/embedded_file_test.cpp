#include "base/embedded_file.hpp"

#include <gtest/gtest.h>

namespace lumen {

std::span<const EmbeddedFile> sample_files();

namespace {

TEST(EmbeddedFile, KeepsWhatIsSpecialToCMakeOrCpp) {
  ASSERT_EQ(sample_files().size(), 1U);
  EXPECT_EQ(sample_files()[0].name, "samples/awkward.txt");
  EXPECT_EQ(sample_files()[0].text, "a; \"b\" \\n ${c} [d )\" @e@\né\n");
}

}  // namespace
}  // namespace lumen
