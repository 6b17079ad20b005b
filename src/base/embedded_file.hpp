// A text file built into the program by lumen_embed, in cmake/Targets.cmake.
#pragma once

#include <span>
#include <string_view>

namespace lumen {

struct EmbeddedFile {
  std::string_view name;
  std::string_view text;
};

}  // namespace lumen
