#include "base/pages.hpp"

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <new>
#include <utility>

namespace lumen {
namespace {

constexpr std::size_t smallest_mapping = std::size_t{64} << 10;

}  // namespace

Pages::Pages(std::size_t bytes) {
  if (bytes < smallest_mapping) {
    data_ = block_ = std::calloc(bytes + 1, 1);
    if (block_ == nullptr) throw std::bad_alloc();
    return;
  }
  const bool huge = bytes >= huge_page;
  std::size_t room = huge ? bytes + huge_page : bytes;
  void* block = mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();
  data_ = block_ = block;
  mapped_bytes_ = room;
  if (huge) {
    std::align(huge_page, bytes, data_, room);
#ifdef MADV_HUGEPAGE
    madvise(data_, bytes, MADV_HUGEPAGE);
#endif
  }
}

Pages::Pages(Pages&& other) noexcept { *this = std::move(other); }

Pages& Pages::operator=(Pages&& other) noexcept {
  std::swap(data_, other.data_);
  std::swap(block_, other.block_);
  std::swap(mapped_bytes_, other.mapped_bytes_);
  return *this;
}

Pages::~Pages() {
  if (mapped_bytes_ != 0) {
    munmap(block_, mapped_bytes_);
  } else {
    std::free(block_);
  }
}

}  // namespace lumen
