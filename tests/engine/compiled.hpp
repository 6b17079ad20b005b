// A program from text, with no modules or callbacks, ready to make machines from.
#pragma once

#include <array>
#include <string>

#include "engine/machine.hpp"

namespace lumen::test {

struct Compiled {
  explicit Compiled(const std::string& text) {
    const std::array files{&program.sources.add("test.lmn", text)};
    read_program(program, files, {}, diagnostics);
  }

  [[nodiscard]] std::string errors() const {
    std::string text;
    for (const Diagnostic& diagnostic : diagnostics.sorted())
      if (diagnostics.failed()) text += format_diagnostic(diagnostic, program.sources);
    return text;
  }
  Setting setting(const Executable& executable) { return {executable, callbacks, world}; }

  Program program;
  Diagnostics diagnostics;
  Callbacks callbacks;
  World world;
};

/// How many seeds a property test tries; LUMEN_TEST_SCALE multiplies it, for a longer soak.
inline std::uint64_t rounds(std::uint64_t usual) {
  const char* scale = std::getenv("LUMEN_TEST_SCALE");
  return scale == nullptr ? usual : usual * std::stoul(scale);
}

}  // namespace lumen::test
