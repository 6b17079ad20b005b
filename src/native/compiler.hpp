// The system's C++ compiler, as a child process.
#pragma once

#include <sys/types.h>

#include <mutex>
#include <string>

#include "native/cache.hpp"

namespace lumen::native {

class Compiler {
 public:
  /// Builds a shared library with `$LUMEN_CXX`, or else `c++`. Throws Unavailable.
  void build(const std::string& folder, std::string_view source, const ScratchFile& library);
  /// Makes a `build` on another thread fail at once, now or whenever it starts.
  void cancel();

 private:
  std::mutex mutex_;
  pid_t child_ = 0;
  bool is_cancelled_ = false;
};

}  // namespace lumen::native
