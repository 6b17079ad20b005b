// What the operating system says about memory.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace lumen {

/// What this process could still take: the least that the machine or one of its control groups
/// has left. Nothing, if the system does not say. `root` is put before /proc and /sys.
std::optional<std::size_t> available_memory(const std::string& root = "");

/// The process's resident size, or 0 if the system does not say.
std::size_t resident_memory();

}  // namespace lumen
