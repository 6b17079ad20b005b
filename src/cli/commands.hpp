// The commands, as what their flags ask for. Only command_line.cpp knows how flags are spelt,
// which keeps its heavy header out of the other files.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "lumen/derive.hpp"
#include "lumen/run.hpp"
#include "lumen/search.hpp"

namespace lumen::cli {

enum ExitStatus : std::uint8_t { success = 0, violated = 1, bad_input = 2, limit_reached = 3 };

struct ModelFlags {
  std::vector<std::string> files;
  LoadOptions load;
};

struct RunFlags {
  ModelFlags model;
  RunOptions run;
  WriteOptions write;
  std::uint64_t max_steps = UINT64_MAX;
  bool trace = false;
};

struct ExploreFlags {
  ModelFlags model;
  SearchOptions search;
  WriteOptions write;
  bool finals = false;
  bool graph = false;
};

struct CheckFlags {
  ModelFlags model;
  SearchOptions search;
  WriteOptions write;
  Property property;
};

struct DeriveFlags {
  ModelFlags model;
  DeriveOptions derive;
};

struct ConvertFlags {
  std::string from;
  std::string to;
};

struct CodeFlags {
  ModelFlags model;
  Purpose purpose = Purpose::run;
  bool as_cpp = false;
};

ExitStatus run_command(const RunFlags& flags);
ExitStatus explore_command(const ExploreFlags& flags);
ExitStatus check_command(const CheckFlags& flags);
ExitStatus derive_command(const DeriveFlags& flags);
ExitStatus convert_command(const ConvertFlags& flags);
ExitStatus code_command(const CodeFlags& flags);

/// Parses the arguments and carries out the command. Throws Error.
ExitStatus execute(int count, const char* const* arguments);

}  // namespace lumen::cli
