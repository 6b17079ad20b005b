// Small LMNtal programs whose rules get in each other's way.
#pragma once

#include <string>

#include "base/random.hpp"

namespace lumen::test {

std::string random_program(Random& random);

}  // namespace lumen::test
