#include "base/output.hpp"

#include <cerrno>

namespace lumen {

Output::~Output() { try_flush(); }

void Output::flush() {
  if (!try_flush()) throw OutputError(errno);
}

bool Output::try_flush() {
  if (!buffer_.empty()) last_flushed_ = buffer_.back();
  if (!file_) return true;
  const bool written = std::fwrite(buffer_.data(), 1, buffer_.size(), file_) == buffer_.size();
  buffer_.clear();
  return written && std::fflush(file_) == 0;
}

}  // namespace lumen
