// Between file formats.
#pragma once

#include <string>
#include <vector>

#include "lumen/model.hpp"

namespace lumen {

struct Converted {
  std::string text;
  std::vector<Message> warnings;  ///< of what could only be kept as a comment
};

/// A PORGY project as `.pgr`; or the start graph of either as `.graphml`, `.json`, `.dot` or
/// `.svg`. The extension of `target`, which is not touched, tells which. Throws Error.
Converted convert(const Input& input, const std::string& target);

}  // namespace lumen
