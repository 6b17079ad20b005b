// Small LMNtal programs that mix every feature, over so few names that their rules apply.
#pragma once

#include <cstdint>
#include <string>

namespace lumen::test {

std::string random_program(std::uint64_t seed);

}  // namespace lumen::test
