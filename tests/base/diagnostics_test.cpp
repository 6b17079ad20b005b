#include "base/diagnostics.hpp"

#include <gtest/gtest.h>

namespace lumen {
namespace {

/// An error that underlines the first `part` of `text`.
std::string error_at(const std::string& text, std::string_view part, bool colour = false) {
  Sources sources;
  const Place place = sources.add("f.lmn", text).at(text.find(part));
  const auto length = static_cast<std::uint32_t>(part.size());
  return format_diagnostic({Severity::error, place, length, "oops"}, sources, colour);
}

TEST(Diagnostics, ShowTheLineAndUnderlineThePlace) {
  EXPECT_EQ(error_at("a.\nb(Lost).\nc.", "Lost"),
            "f.lmn:2:3: error: oops\n"
            "b(Lost).\n"
            "  ^~~~\n");
}

TEST(Diagnostics, AlignUnderTabsAndWideCharacters) {
  EXPECT_EQ(error_at("a\t'あ', 'い'", "'い'"),
            "f.lmn:1:8: error: oops\n"
            "a       'あ', 'い'\n"
            "              ^~~~\n");
}

TEST(Diagnostics, StopUnderliningAtTheEndOfTheLine) {
  EXPECT_EQ(error_at("ab\ncd", "b\ncd"), "f.lmn:1:2: error: oops\nab\n ^\n");
  EXPECT_EQ(error_at("ab\n", "\n"), "f.lmn:1:3: error: oops\nab\n  ^\n");
}

TEST(Diagnostics, NameControlCharacters) {
  EXPECT_EQ(error_at("\x1b x", "x"), "f.lmn:1:3: error: oops\n<U+001B> x\n         ^\n");
}

TEST(Diagnostics, CutALongLineToAWindow) {
  EXPECT_EQ(error_at(std::string(1000, 'a') + "X" + std::string(1000, 'b'), "X"),
            "f.lmn:1:1001: error: oops\n..." + std::string(80, 'a') + "X" + std::string(79, 'b') +
                "...\n" + std::string(83, ' ') + "^\n");
}

TEST(Diagnostics, CanBeColoured) {
  EXPECT_EQ(error_at("x", "x", true),
            "\x1b[1mf.lmn:1:1:\x1b[0m \x1b[1;31merror:\x1b[0m \x1b[1moops\x1b[0m\n"
            "x\n\x1b[1;32m^\x1b[0m\n");
}

TEST(Diagnostics, NameTheProgramWhenThereIsNoPlace) {
  EXPECT_EQ(format_diagnostic({Severity::warning, {}, 1, "oops"}, Sources()),
            "lumen: warning: oops\n");
}

TEST(Diagnostics, AreSortedWithTheirNotes) {
  Diagnostics diagnostics;
  diagnostics.warning({1}, "w");
  EXPECT_FALSE(diagnostics.failed());
  diagnostics.error({}, "z");
  diagnostics.error({9}, "b");
  diagnostics.note({2}, "n");
  diagnostics.error({5}, "a");
  std::string order;
  for (const Diagnostic& diagnostic : diagnostics.sorted()) order += diagnostic.message;
  EXPECT_EQ(order, "abnzw");
  EXPECT_EQ(diagnostics.error_count(), 3U);
}

TEST(NearestName, ForgivesSmallSlipsOnly) {
  const std::string_view names[] = {"int", "integer", "list", "ground", "hlground"};
  EXPECT_EQ(nearest_name("lsit", names), "list");
  EXPECT_EQ(nearest_name("intger", names), "integer");
  EXPECT_EQ(nearest_name("GROUND", names), "ground");
  EXPECT_EQ(nearest_name("shop", names), std::nullopt);
  EXPECT_EQ(nearest_name("x", names), std::nullopt);
}

}  // namespace
}  // namespace lumen
