#include "base/system_memory.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <string_view>

namespace lumen {
namespace {

/// Where one version of control groups keeps its figures.
struct CgroupLayout {
  std::string_view line_mark;  ///< before the group's path in /proc/self/cgroup
  const char* mount;
  const char* limit_file;
  const char* usage_file;
  std::string_view cache_field;  ///< in memory.stat: usage that the kernel would give back
};

constexpr std::array<CgroupLayout, 2> cgroup_layouts{{
    {"0::", "/sys/fs/cgroup", "/memory.max", "/memory.current", "\ninactive_file"},
    {":memory:", "/sys/fs/cgroup/memory", "/memory.limit_in_bytes", "/memory.usage_in_bytes",
     "\ntotal_inactive_file"},
}};

std::string read_small_file(const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return {};
  std::array<char, 8192> buffer{};
  const ssize_t length = read(file, buffer.data(), buffer.size());
  close(file);
  return {buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(length, 0))};
}

std::optional<std::size_t> number_after(std::string_view text, std::string_view field) {
  const std::size_t found = text.find(field);
  if (found == std::string_view::npos) return std::nullopt;
  text.remove_prefix(std::min(text.find_first_not_of(' ', found + field.size()), text.size()));
  std::size_t number = 0;
  const auto result = std::from_chars(text.data(), text.data() + text.size(), number);
  if (result.ec != std::errc()) return std::nullopt;
  return number;
}

std::optional<std::size_t> left_in_group(const std::string& folder, const CgroupLayout& layout) {
  const auto limit = number_after(read_small_file(folder + layout.limit_file), "");
  if (!limit) return std::nullopt;
  std::size_t used = number_after(read_small_file(folder + layout.usage_file), "").value_or(0);
  const auto cache = number_after(read_small_file(folder + "/memory.stat"), layout.cache_field);
  used -= std::min(used, cache.value_or(0));
  return *limit - std::min(*limit, used);
}

}  // namespace

std::optional<std::size_t> available_memory(const std::string& root) {
  auto least = number_after(read_small_file(root + "/proc/meminfo"), "MemAvailable:");
  if (least) *least *= 1024;

  const std::string groups = read_small_file(root + "/proc/self/cgroup");
  for (const CgroupLayout& layout : cgroup_layouts) {
    const std::size_t mark = groups.find(layout.line_mark);
    if (mark == std::string::npos) continue;
    const std::size_t begin = mark + layout.line_mark.size();
    std::string group = groups.substr(begin, groups.find('\n', begin) - begin);
    const std::string mount = root + layout.mount;
    while (true) {  // a limit on any ancestor binds too
      const auto left = left_in_group(mount + group, layout);
      if (left && (!least || *left < *least)) least = left;
      const std::size_t slash = group.rfind('/');
      if (slash == std::string::npos) break;
      group.resize(slash);
    }
  }
  return least;
}

std::size_t resident_memory() {
  const std::size_t pages = number_after(read_small_file("/proc/self/statm"), " ").value_or(0);
  return pages * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

}  // namespace lumen
