// `explore` and `check`.
#include <unistd.h>

#include <cinttypes>
#include <cstdio>

#include "cli/terminal.hpp"

namespace lumen::cli {
namespace {

/// Shows a search's progress on a terminal, and leaves no trace of it.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() {
    if (is_shown_) std::fputs("\r\033[K", stderr);
  }

  SearchOptions watch(SearchOptions options) {
    options.interrupt = &catch_interrupts();
    options.warn = [](const Message& message) { report(std::vector{message}); };
    if (isatty(STDERR_FILENO) != 0)
      options.progress = [this](const SearchProgress& now) { show(now); };
    return options;
  }

 private:
  void show(const SearchProgress& now) {
    is_shown_ = true;
    std::fprintf(stderr, "\r%" PRIu64 " states, %.0f a second, %" PRIu64 " waiting, %zu MB\033[K",
                 now.states, now.states_per_second, now.queue, now.memory_bytes >> 20);
  }

  bool is_shown_ = false;
};

ExitStatus report_limit(const SearchSummary& summary) {
  using Limit = SearchSummary::Limit;
  if (summary.limit == Limit::unreached) return success;
  const char* why = summary.limit == Limit::states      ? "stopped by --max-states"
                    : summary.limit == Limit::interrupt ? "interrupted"
                                                        : "stopped by the memory limit";
  report(why + (" after " + std::to_string(summary.states)) +
         (summary.states == 1 ? " state" : " states"));
  return limit_reached;
}

}  // namespace

ExitStatus explore_command(const ExploreFlags& flags) {
  const Model model = load(flags.model);
  const bool is_picture = flags.write.format == Format::dot || flags.write.format == Format::svg;
  const Exploration exploration(model, ProgressLine().watch(flags.search),
                                {flags.finals, flags.graph || is_picture});
  exploration.write(flags.write);
  return report_limit(exploration.summary());
}

ExitStatus check_command(const CheckFlags& flags) {
  const Model model = load(flags.model);
  const Check check(model, flags.property, ProgressLine().watch(flags.search));
  check.write(flags.write);
  return check.holds() == false ? violated : report_limit(check.summary());
}

}  // namespace lumen::cli
