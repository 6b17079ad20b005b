#include <cstdio>

#include "cli/terminal.hpp"

namespace lumen::cli {
namespace {

Run::Status trace(Run& run, const RunFlags& flags) {
  Run::Status status = Run::Status::paused;
  run.write_step(flags.write);
  while (status == Run::Status::paused && run.steps() < flags.max_steps) {
    const std::uint64_t before = run.steps();
    status = run.advance(1);
    if (run.steps() != before) run.write_step(flags.write);
  }
  return status;
}

}  // namespace

ExitStatus run_command(const RunFlags& flags) {
  const Model model = load(flags.model);
  RunOptions options = flags.run;
  options.interrupt = &catch_interrupts();
  Run run(model, options);
  if (!run.native_failure().empty()) report("warning: interpreting, since " + run.native_failure());

  Run::Status status = flags.trace ? trace(run, flags) : run.advance(flags.max_steps);
  if (status == Run::Status::paused) status = run.look_ahead();
  run.write(flags.write);
  if (status == Run::Status::finished) return success;
  const char* why = status == Run::Status::paused        ? "stopped by --max-steps"
                    : status == Run::Status::interrupted ? "interrupted"
                                                         : "stopped by the memory limit";
  report(why + (" after " + std::to_string(run.steps())) + (run.steps() == 1 ? " step" : " steps"));
  return limit_reached;
}

ExitStatus code_command(const CodeFlags& flags) {
  const Model model = load(flags.model);
  const std::string text =
      flags.as_cpp ? model.native_source(flags.purpose) : model.intermediate_code(flags.purpose);
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0)
    return success;
  report("error: cannot write the output");
  return bad_input;
}

}  // namespace lumen::cli
