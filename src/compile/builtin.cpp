#include "compile/builtin.hpp"

#include "base/embedded_file.hpp"

namespace lumen {

std::span<const EmbeddedFile> builtin_files();

std::string_view builtin_rules() { return builtin_files()[0].text; }

}  // namespace lumen
