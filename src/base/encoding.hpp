// From the bytes of a file to text.
#pragma once

#include <string>

namespace lumen {

/// Gives well-formed UTF-8 with LF line ends. The bytes may be UTF-8, UTF-16 with a byte order
/// mark, EUC-JP or Shift_JIS; anything else is taken as Latin-1.
std::string decode_text(std::string bytes);

}  // namespace lumen
