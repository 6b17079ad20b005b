// `derive` and `convert`.
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "cli/terminal.hpp"
#include "lumen/convert.hpp"

namespace lumen::cli {

ExitStatus derive_command(const DeriveFlags& flags) {
  using Limit = DeriveSummary::Limit;
  const Model model = load(flags.model);
  DeriveOptions options = flags.derive;
  options.interrupt = &catch_interrupts();
  options.warn = [](const Message& message) { report(std::vector{message}); };
  const DeriveSummary summary = derive(model, options);
  if (summary.limit == Limit::unreached) return summary.successes > 0 ? success : violated;
  const char* why = summary.limit == Limit::steps       ? "stopped by --max-steps"
                    : summary.limit == Limit::interrupt ? "interrupted"
                                                        : "stopped by the memory limit";
  report(why + (" after " + std::to_string(summary.steps)) +
         (summary.steps == 1 ? " rewrite" : " rewrites"));
  return limit_reached;
}

ExitStatus convert_command(const ConvertFlags& flags) {
  const auto [text, warnings] = convert({flags.from}, flags.to);
  report(warnings);
  std::FILE* file = std::fopen(flags.to.c_str(), "wb");
  if (file != nullptr) {
    const bool is_written = std::fwrite(text.data(), 1, text.size(), file) == text.size();
    if (std::fclose(file) == 0 && is_written) return success;
  }
  report("error: cannot write '" + flags.to + "': " + std::strerror(errno));
  return bad_input;
}

}  // namespace lumen::cli
